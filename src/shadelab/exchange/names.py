"""Find result files, and read what their names say."""

import re
import unicodedata
from collections.abc import Callable
from pathlib import Path
from urllib.parse import unquote

Warn = Callable[[str], None]
_SUFFIXES = (".txt", ".dat", ".csv", ".tsv", ".mat")
_NAME = re.compile(r"(?P<name>.+)_[Ff]?(?P<function>\d{1,4})_[Dd]?(?P<dimension>[1-9]\d{0,3})[Dd]?")
_UNNAMED = re.compile(r"\w-(?P<function>\d{1,4})-D-(?P<dimension>[1-9]\d{0,3})")  # the folder has the name
# Since 2024: Name_F5_Min_EV, Name_F#5_D#30 and Name_D30_S5. The name may be missing, or be a paper's number.
_LATER = [
    re.compile(rf"(?:#\d+_|(?P<name>.+)_)?{pattern}", re.IGNORECASE)
    for pattern in (
        r"F#?(?P<function>\d{1,2})(?:_D#?(?P<dimension>[1-9]\d{0,2}))?_Min_EV",
        r"F#?(?P<function>\d{1,2})_D#?(?P<dimension>[1-9]\d{0,2})",
        r"D#?(?P<dimension>[1-9]\d{0,2})_[FS]#?(?P<function>\d{1,2})",
    )
]
_LATER_DIMENSION = 30


def find_files(path: Path, warn: Warn) -> list[Path]:
    """The result files in a folder and below it. Other text files beside them are named in a warning."""
    texts = [
        file
        for file in sorted(path.rglob("*"))
        if file.suffix.lower() in _SUFFIXES and file.is_file() and not is_hidden(file)
    ]
    # Entrants often leave MATLAB's copy of each text file beside it.
    as_text = {file.with_suffix("") for file in texts if file.suffix.lower() != ".mat"}
    files = [
        file
        for file in texts
        if identify(file) and not (file.suffix.lower() == ".mat" and file.with_suffix("") in as_text)
    ]
    folders = {file.parent for file in files}
    for file in texts:
        if file.parent in folders and not identify(file) and file.suffix.lower() != ".mat":
            warn(f"{file}: skipped, since it is not named like Name_F_D.txt")
    return files


def is_hidden(file: Path) -> bool:
    """Also Excel's lock on an open workbook."""
    return file.name.startswith((".", "~$"))


def identify(file: Path) -> tuple[str, int, int] | None:
    """The algorithm, function and dimension that a file's name gives."""
    match = next(filter(None, (pattern.fullmatch(file.stem) for pattern in [*_LATER, _NAME, _UNNAMED])), None)
    if match is None:
        return None
    name = unquote(match.groupdict().get("name") or file.absolute().parent.name)
    return unicodedata.normalize("NFC", name), int(match["function"]), int(match["dimension"] or _LATER_DIMENSION)
