"""What result files leave unsaid: how they number the functions of CEC 2017, and what a 1001st row holds."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from shadelab.errors import InputError, unknown
from shadelab.exchange.names import Warn
from shadelab.problems.competitions import COMPETITIONS, DEFAULT

NUMBERINGS = {"1-30": "as in the organisers' code, where F2 is withdrawn", "1-29": "as in the competitions since 2024"}
EVERYONE = "*"
# What a source says that a result is. Either is an error, unless the optimum is unknown.
ERROR, VALUE, EITHER = "error", "value", "either"


class Reading(NamedTuple):
    """What the user has said about the files."""

    score: str = DEFAULT
    suite: str = DEFAULT
    numbering: Mapping[str, str] = {}  # by algorithm, or for EVERYONE
    extra_row: str | None = None  # "first" or "last"
    is_suite_stated: bool = False  # and not just that of the score
    are_values: bool = False  # all results are objective values
    dimensions: Sequence[int] = ()  # that are asked for
    # What a study knows.
    problems: Sequence[tuple[int | str, int]] = ()
    budgets: Mapping[int, int] = {}
    optima: Mapping[str, float | None] = {}  # of its own problems
    without_optimum: Collection[int | str] = ()


class ResultFile(NamedTuple):
    path: Path
    algorithm: str
    function: int
    dimension: int
    matrix: np.ndarray  # row × run


def is_of_2017(file: ResultFile, reading: Reading) -> bool:
    """Files of 14 rows may be of CEC 2014 too."""
    return len(file.matrix) >= 1000 or (len(file.matrix) == 14 and reading.suite == "cec2017")


def check_numbering(algorithms: list[str], reading: Reading) -> None:
    for name in reading.numbering:
        if name not in [*algorithms, EVERYONE]:
            raise InputError(f"numbering: {unknown('algorithm', name, algorithms)}")


def renumbered_table(table: pd.DataFrame, reading: Reading, warn: Warn) -> pd.DataFrame:
    """With the numbers of the organisers' code. Many papers on CEC 2017 close the gap of F2, and count to 29."""
    if reading.suite != "cec2017" or table["function"].dtype.kind != "i":
        return table
    table = table.copy()
    for algorithm, own in table.groupby("algorithm")["function"]:
        numbering, numbers = reading.numbering.get(algorithm, reading.numbering.get(EVERYONE)), set(own)
        if numbering is None and 2 in numbers and 30 not in numbers:
            numbering = "1-29" if numbers == set(range(1, 30)) else "1-30"
            warn(f"{algorithm}: its functions are taken to be numbered {numbering}, {NUMBERINGS[numbering]}")
        if numbering == "1-29":
            if max(numbers) > 29:
                raise InputError(f"{table['place'][own.idxmax()]}: there is no function {max(numbers)} in 1-29")
            table.loc[own.index, "function"] += own > 1
    return table


def renumbered(files: list[ResultFile], reading: Reading, warn: Warn) -> list[ResultFile]:
    """With the numbers of the organisers' code, and without the withdrawn F2."""
    algorithms = list(dict.fromkeys(file.algorithm for file in files))
    kept = [file for file in files if not is_of_2017(file, reading)]
    for algorithm in algorithms:
        own = [file for file in files if file.algorithm == algorithm and is_of_2017(file, reading)]
        if not own:
            continue
        numbering = reading.numbering.get(algorithm, reading.numbering.get(EVERYONE))
        if numbering is None:
            numbering = _likely_numbering(own)
            warn(f"{algorithm}: its files are taken to be numbered {numbering}, {NUMBERINGS[numbering]}")
        for file in own:
            if file.function > int(numbering[2:]):
                raise InputError(f"{file.path}: there is no function {file.function} in the numbering {numbering}")
            if numbering == "1-29" and file.function > 1:
                kept.append(file._replace(function=file.function + 1))
            elif file.function != 2:
                kept.append(file)
    return kept


def _likely_numbering(files: list[ResultFile]) -> str:
    numbers, rules = {file.function for file in files}, _written_for(files[0])
    if 30 in numbers:
        return "1-30"
    if rules:
        return "1-29" if COMPETITIONS[rules].counts_to_29 else "1-30"
    if len(files[0].matrix) < 1000:
        return "1-29" if numbers == set(range(1, 30)) else "1-30"
    return "1-30" if 2 not in numbers and {1, 3} <= numbers else "1-29"


def _written_for(file: ResultFile) -> str | None:
    """Our own files lie in a folder that is named after their competition."""
    folder = file.path.absolute().parent.name
    return folder if folder in COMPETITIONS else None


def _ends_in_counts(matrix: np.ndarray) -> bool:
    return bool((matrix[-1] % 1 == 0).all() and (matrix[-1] > matrix[-2]).mean() > 0.5)


def without_extra_rows(files: list[ResultFile], reading: Reading, warn: Warn) -> list[ResultFile]:
    """In 2026 the first of 1001 rows is the first population. In 2024 some entrants added a last row."""
    others = [file.matrix for file in files if len(file.matrix) >= 1000 and not _written_for(file)]
    is_of_2024 = reading.score != "cec2026" or any(len(matrix) == 1000 or _ends_in_counts(matrix) for matrix in others)
    kept, notes = [], {}
    for file in files:
        if len(file.matrix) == 1001:
            if _ends_in_counts(file.matrix):
                extra = "last"
            elif rules := _written_for(file):
                extra = "first" if COMPETITIONS[rules].has_first_population else "last"
            elif not (extra := reading.extra_row or ""):
                extra = notes[file.algorithm] = "last" if is_of_2024 else "first"
            file = file._replace(matrix=file.matrix[1:] if extra == "first" else file.matrix[:-1])
        kept.append(file)
    for algorithm, extra in notes.items():
        warn(f"{algorithm}: its files have 1001 rows, and the {extra} is left out")
    return kept
