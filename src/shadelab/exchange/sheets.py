"""Find the tables in a text file or a workbook: the header, and the rows of results below it."""

import csv
import itertools
import re
from pathlib import Path
from typing import NamedTuple

from shadelab.errors import InputError
from shadelab.exchange import headers
from shadelab.exchange.delimited import MAX_BYTES, SEPARATORS, Row, split_rows
from shadelab.exchange.names import Warn
from shadelab.files import read_any_text

_HEAD_LETTERS, _HEAD_ROWS = 200_000, 50  # in which the header is sought
_EXPECTED = "expected a header with columns such as algorithm, function, dimension, run and error"
_UNNAMED_SHEET = re.compile(r"(sheet|tabelle|feuil|hoja|foglio|planilha|arkusz|лист|results?|data)?\s*\d*", re.I)


class NoTable(InputError):
    """A file without a header that we know."""


class Sheet(NamedTuple):
    where: str  # for messages
    titles: list[str]  # that may name the dimension: the sheet's, the lines above the header, and the file's
    name: str  # of its algorithm, if no column gives one
    separator: str | None  # None in a workbook
    header: Row
    rows: list[Row]


def read_sheets(path: Path, warn: Warn) -> list[Sheet]:
    from shadelab.exchange.workbook import is_workbook, read_workbook

    if not is_workbook(path):
        return [_text_sheet(path, warn)]
    sheets, book = [], read_workbook(path)
    for title, rows in book.items():
        where = f"{path}, sheet {title}" if len(book) > 1 else str(path)
        if (found := _find_header(rows[:_HEAD_ROWS])) is not None:
            name = headers.without_dimension(title)
            sheet = _sheet(path, where, None, rows, found[1], warn)
            is_named = len(book) > 1 and not _UNNAMED_SHEET.fullmatch(name)
            sheets.append(sheet._replace(titles=[title, *sheet.titles], name=name if is_named else sheet.name))
        elif rows and len(book) > 1:
            warn(f"{where}: skipped, since it has no header with a column for the function")
    if not sheets:
        raise NoTable(f"{path}: {_EXPECTED}")
    return sheets


def _text_sheet(path: Path, warn: Warn) -> Sheet:
    text, is_legacy = read_any_text(path, MAX_BYTES)
    found: dict[str, tuple[int, int]] = {}
    try:
        for separator in SEPARATORS:
            head = list(itertools.islice(split_rows(text[:_HEAD_LETTERS], separator), _HEAD_ROWS))
            # Blanks come last, since a title in words may look like a header.
            if (separator != " " or not found) and (header := _find_header(head)):
                found[separator] = header
        if not found:
            raise NoTable(f"{path}: {_EXPECTED}")
        separator = max(found, key=lambda separator: found[separator][0])
        sheet = _sheet(path, str(path), separator, list(split_rows(text, separator)), found[separator][1], warn)
    except csv.Error as error:
        raise NoTable(f"{path}: not a table: {error}") from None
    cells = (cell for row in [sheet.header, *sheet.rows] for cell in row.cells if not cell.isascii())
    if is_legacy and (name := next((cell for cell in cells if "±" not in cell), None)):
        warn(f"{path}: is not Unicode, and is read as Windows-1252, which gives {name!r}; if that is wrong, use UTF-8")
    return sheet


def _find_header(rows: list[Row]) -> tuple[int, int] | None:
    """How many roles the likeliest header has, and its place."""
    candidates = []
    for place, row in enumerate(rows):
        roles = headers.columns_by_role(row.cells).keys()
        has_functions = "function" in roles or any(headers.function_number(cell) != cell for cell in row.cells[1:])
        has_rows = any(2 * len(below.cells) > len(row.cells) for below in rows[place + 1 : place + 4])
        if roles and has_functions and len(row.cells) > 1 and (has_rows or len(roles) > 3):
            candidates.append((len(roles), -place))
        if candidates and sum(bool(re.fullmatch(r"[-+]?[\d.,]+([eE].*)?", cell)) for cell in row.cells) > 1:
            break  # the results have begun
    return (max(candidates)[0], -max(candidates)[1]) if candidates else None


def _sheet(path: Path, where: str, separator: str | None, rows: list[Row], place: int, warn: Warn) -> Sheet:
    above, header, below = rows[:place], rows[place], rows[place + 1 :]
    repeats = [header.cells]
    if below and _has_moments(below[0]) and not any(letter.isdigit() for letter in "".join(below[0].cells)):
        repeats.append(below[0].cells)
        header = _joined_header(header, below.pop(0))
    elif above and len(headers.columns_by_role(header.cells).get("mean", [])) > 1:
        header = _joined_header(above.pop(), header)
    body = [row for row in below if row.cells not in repeats and not _is_comment(row, header)]
    body = _without_footer(where, header, body, warn)
    titles = [*(" ".join(row.cells) for row in reversed(above)), path.stem]
    return Sheet(where, titles, headers.without_dimension(path.stem) or path.stem, separator, header, body)


def _has_moments(row: Row) -> bool:
    return {"mean", "std"} <= headers.columns_by_role(row.cells).keys()


def _joined_header(upper: Row, lower: Row) -> Row:
    """Algorithms, with Mean and Std below each."""
    cells, name = [], ""
    for top, bottom in itertools.zip_longest(upper.cells, lower.cells, fillvalue=""):
        name = top or name
        role = headers.role_of(bottom)
        is_key = role in ("function", "dimension") or not bottom
        cells.append(f"{name} {role}" if role in ("mean", "std") else (bottom or top) if is_key else "")
    return Row(lower.line, cells)


def _is_comment(row: Row, header: Row) -> bool:
    return row.cells[0].startswith("#") and len(row.cells) < len(header.cells) and not row.cells[0][1:].isupper()


def _without_footer(where: str, header: Row, rows: list[Row], warn: Warn) -> list[Row]:
    """Leave out rows of totals wherever they are, and lines of words at the end."""
    roles = headers.columns_by_role(header.cells)
    keys: dict[str, int] = {
        role: roles[role][0] for role in ("algorithm", "function", "dimension", "run") if role in roles
    }
    while rows and len(rows[-1].cells) == 1 and " " in rows[-1].cells[0] and len(header.cells) > 2:
        warn(f"{where}: line {rows.pop().line} is skipped as a remark")
    kept = []
    for row in rows:
        labels = {role: row.cells[place] if place < len(row.cells) else "" for role, place in keys.items()}
        first = next(filter(None, row.cells))
        if _sums_up(labels, first, is_last=row is rows[-1]):
            warn(f"{where}: line {row.line} is skipped as a row of totals")
        else:
            kept.append(row)
    return kept


def _sums_up(labels: dict[str, str], first: str, is_last: bool) -> bool:
    """An algorithm or a problem may be called Mean or Sum too, but its rows then have all their labels."""
    if is_last and first.casefold().rstrip(":") in ("total", "totals", "grand total"):
        return True
    if "run" in labels:
        run = labels["run"]
        if run[-1:].isdigit() and all(labels.values()):
            return False
        is_statistic = bool(run) and headers.role_of(run) in ("result", "other")  # such as Best or Worst
        return is_statistic or any(map(headers.is_total, labels.values()))
    if headers.is_total(labels.get("function", "")):
        return True
    is_moment = headers.role_of(first) in ("mean", "std")  # as in a table with a row for each of the two
    return not labels.get("function") and headers.is_total(first) and not is_moment
