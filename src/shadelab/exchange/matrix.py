"""One result file of a competition: checkpoints by runs."""

import csv
import re
from collections import Counter
from contextlib import suppress
from pathlib import Path

import numpy as np

from shadelab.errors import InputError
from shadelab.exchange.delimited import SEPARATORS, Row, split_rows, to_number
from shadelab.exchange.headers import is_total
from shadelab.exchange.mat_file import is_mat_file, read_mat_file
from shadelab.files import read_text
from shadelab.problems.protocol import CHECKPOINTS

MAX_BYTES = 2_000_000
MAX_PLAIN_BYTES = 30_000_000
_LONG = (1000, 1001)
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?]|#+)")
ROWS = CHECKPOINTS + 1


class NotAResult(InputError):
    """A table of numbers with another shape, such as a summary."""


def read_matrix(path: Path) -> np.ndarray:
    """Row × run: 14, 16 or 1000 checkpoints, and perhaps one more row."""
    try:
        if path.stat().st_size > MAX_PLAIN_BYTES:
            raise InputError(f"{path}: larger than the limit of {MAX_PLAIN_BYTES:,} bytes")
        if is_mat_file(path):
            return _oriented(path, read_mat_file(path))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    text = read_text(path, MAX_PLAIN_BYTES, errors="replace")  # only the numbers matter
    if (table := _long_plain_table(text)) is not None:
        return _oriented(path, table)
    if len(text) > MAX_BYTES:
        raise InputError(f"{path}: larger than the limit of {MAX_BYTES:,} bytes for a file that is not plain numbers")
    readings = []
    for separator in SEPARATORS:
        # Without a comma that could be a decimal mark, 12.345 is no thousands.
        has_commas = separator == ";" or ("," in text and (separator != "," or re.search(r'"[^",]*\d,\d', text)))
        for mark in ".," if has_commas or (re.search(r"\d\.000\b", text) and separator != ",") else ".":
            with suppress(csv.Error):
                if separator == " " or separator in text:
                    readings.append(_numeric_rows(list(split_rows(text, separator)), mark))
    tables, faults = [], []
    for rows in sorted(readings, key=lambda rows: -sum(cell is not None for _, row in rows for cell in row)):
        try:
            tables.append(_oriented(path, _rectangle(path, rows)))
        except InputError as fault:
            faults.append(fault)
    if not tables:
        raise faults[0] if faults else InputError(f"{path}: not a table of numbers")
    # A wrong separator or decimal mark leaves cells unread, or cuts numbers in two.
    whole = [table for table in tables if len(table) == ROWS and (table[-1] % 1 == 0).all()] or tables
    for other in whole[1:]:
        if other.size >= whole[0].size and not np.array_equal(whole[0], other, equal_nan=True):
            raise InputError(f"{path}: the decimal mark is ambiguous; write numbers as 1.234e+00")
    return whole[0]


def _long_plain_table(text: str) -> np.ndarray | None:
    """The usual file of 1000 rows, with nothing to guess, is read fifty times as fast."""
    lines = text.strip().split("\n")
    if len(lines) in _LONG and "." in text:
        with suppress(ValueError):
            table = np.loadtxt(lines, delimiter="," if "," in lines[0] else None, comments=None, ndmin=2)
            is_header = table.shape[1] > 2 and _counts_up(table[0].tolist())
            return table[1:] if is_header else table
    return None


def _numeric_rows(rows: list[Row], mark: str) -> list[tuple[Row, list[float | None]]]:
    """Each row with its numbers, without titles and footers, and without a first column of labels."""
    parsed = [(row, [to_number(cell, mark) for cell in row.cells]) for row in rows if not _is_remark(row)]
    numeric = [i for i, (_, values) in enumerate(parsed) if _is_numeric(values)]
    if not numeric:
        return []
    # A last row as wide as the table is damaged data, not a footer.
    width = len(parsed[numeric[-1]][1])
    last = max(i for i, (_, values) in enumerate(parsed) if len(values) == width and values.count(None) < width)
    parsed = parsed[numeric[0] : last + 1]
    # A number with the other decimal mark is no label.
    is_label = [values[0] is None and to_number(row.cells[0].replace(",", "."), ".") is None for row, values in parsed]
    if sum(is_label) > len(parsed) / 2:
        return [(Row(row.line, row.cells[1:]), values[1:]) for row, values in parsed]
    return parsed


def _is_remark(row: Row) -> bool:
    is_comment = row.cells[0].startswith("#") and not _SPREADSHEET_ERROR.fullmatch(row.cells[0])
    return is_comment or is_total(row.cells[0])


def _is_numeric(values: list[float | None]) -> bool:
    """Whether the row is numbers, but for a label or a few damaged cells."""
    unread = values.count(None)
    return unread == 0 or (values[-1] is not None and len(values) == 2) or unread < len(values) / 3


def _rectangle(path: Path, rows: list[tuple[Row, list[float | None]]]) -> np.ndarray:
    if not rows:
        raise InputError(f"{path}: not a table of numbers")
    width = Counter(len(values) for _, values in rows).most_common(1)[0][0]
    header = rows[0][1]
    if len(rows) > 1 and width > 2 and len(header) >= width - 1 and _counts_up([v for v in header if v is not None]):
        rows = rows[1:]
    for (line, cells), values in rows:
        if None in values:
            raise InputError(f"{path}: line {line}: {cells[values.index(None)]!r} is not a number")
        if len(values) != width:
            raise InputError(f"{path}: line {line} has {len(values)} values, and the others have {width}")
    table = np.array([values for _, values in rows])
    return table[:, 1:] if width > 1 and len(table) > 2 and _counts_up(table[:, 0].tolist()) else table


def _counts_up(values: list[float]) -> bool:
    """Whether these number the runs or the checkpoints."""
    return bool(values) and values[0] in (0, 1) and values == [values[0] + i for i in range(len(values))]


def _oriented(path: Path, table: np.ndarray) -> np.ndarray:
    """Put the runs in columns. Where the shape allows both ways, errors fall along the checkpoints."""
    fitting = [t for t in (table, table.T) if len(t) in (CHECKPOINTS, ROWS)]
    for other in (table, table.T):
        if len(other) in (14, *_LONG) and other.size:
            # A first column that rises all the way counts the evaluations.
            other = other[:, 1:] if other.shape[1] > 1 and (other[1:, 0] > other[:-1, 0]).all() else other
            if len(other) in _LONG or not (_rising(other) > 0.2 or (other[-1] > other[-2]).mean() > 0.5):
                fitting.append(other)
    if not fitting:
        shapes = f"{ROWS} for each run, nor 14, 1000 or 1001"
        raise NotAResult(f"{path}: has {len(table)} × {table.shape[1]} numbers, not {shapes}")
    return min(fitting, key=_rising)


def _rising(table: np.ndarray) -> float:
    """The share of steps at which an error rises, apart from a last row that may be no errors."""
    errors = table[:-1] if len(table) in (ROWS, 1001) else table
    return float((errors[1:] > errors[:-1]).mean()) if errors.size else 1.0
