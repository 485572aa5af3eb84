"""Which files a path stands for. The Snakefile reads this, so it opens no results and imports nothing heavy."""

from pathlib import Path

from shadelab.errors import InputError
from shadelab.exchange.names import Warn, find_files, identify, is_hidden
from shadelab.problems.competitions import COMPETITIONS
from shadelab.store.runs import is_intact, read_run, run_files
from shadelab.store.staleness import task_folders

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls")


def source_files(path: Path, score: str, suite: str | None, warn: Warn) -> list[Path]:
    """A file stands for itself. Without a `suite`, a folder of ours gives the competition's files if it has any."""
    if not path.is_dir():
        path.stat()
        return [path]
    if path.name == "cec" and _other_competitions(path):
        if files := _competition_files(path, score, warn):
            return files
        others = " and ".join(_other_competitions(path))
        raise InputError(f"{path}: holds the files of {others}; give one as --score, or name its folder")
    is_ours = (path / "cec").is_dir() or (path / "studies").is_dir()
    if is_ours and (files := _own_files(path, score, suite, warn)):
        return files
    everything = sorted(file for file in path.rglob("*") if not is_hidden(file) and file.is_file())
    indexes = list(filter(is_iohprofiler, everything))
    if files := [*indexes, *find_files(path, warn)]:
        return files
    if any(file.suffix == ".info" for file in everything):
        raise InputError(f"{path}: is in the old format of IOHprofiler or COCO, with .info files, which is not read")
    if files := [file for file in everything if file.suffix.lower() in _TABLES and file.parent == path]:
        return files
    raise InputError(f"{path}: holds no files named like Name_F_D.txt, no tables, and no IOHprofiler data")


def _own_files(folder: Path, score: str, suite: str | None, warn: Warn) -> list[Path]:
    """A result folder of the workflow holds further ones, such as quick/, which are other experiments."""
    files = []
    if suite in (None, COMPETITIONS[score].suite):
        files = _competition_files(folder / "cec", score, warn) + sorted(filter(identify, folder.glob("*.txt")))
    return files or sorted(folder.glob("studies/*.json"))


def _other_competitions(cec: Path) -> list[str]:
    return [name for name in COMPETITIONS if (cec / name).is_dir()]


def _competition_files(cec: Path, score: str, warn: Warn) -> list[Path]:
    """Our folder `cec` has the files of CEC 2022, and a folder for each other competition."""
    if (cec / score).is_dir():
        return find_files(cec / score, warn)
    return sorted(filter(identify, cec.glob("*.txt")))


def is_iohprofiler(file: Path) -> bool:
    return file.suffix == ".json" and file.name.startswith("IOHprofiler_")


def is_manifest(file: Path) -> bool:
    return file.suffix == ".json" and file.absolute().parent.name == "studies"


def is_matrix(file: Path) -> bool:
    """Whether it is a competition's file. One with a name like runs_1_10.csv may be a table all the same."""
    if not identify(file) or is_iohprofiler(file) or is_manifest(file) or file.suffix.lower().startswith(".xls"):
        return False
    with file.open("rb") as content:
        head = content.read(4000).replace(b"\0", b"").lower()
    return not any(
        b"alg" in line and b"func" in line and b"dim" in line and _is_header(line) for line in head.splitlines()
    )


def _is_header(line: bytes) -> bool:
    """And not a title, which would give the function's number."""
    return not any(letter in b"0123456789" for letter in line)


def suite_beside(folder: Path) -> str | None:
    """The suite of the competition's files in a folder, if it is one of ours and tells."""
    if folder.name == "cec":
        return "cec2022" if (folder.parent / "studies").is_dir() else None
    if folder.name in COMPETITIONS and folder.absolute().parent.name == "cec":
        return COMPETITIONS[folder.name].suite
    samples = [files[0] for task in task_folders(folder / "runs") if (files := run_files(task))]
    suites = {read_run(path)["suite"] for path in samples if is_intact(path)}
    return suites.pop() if len(suites) == 1 else None
