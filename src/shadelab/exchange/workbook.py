"""The cells of an Excel workbook, as text."""

import io
import re
import zipfile
import zlib
from pathlib import Path

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from shadelab.errors import InputError
from shadelab.exchange.delimited import Row
from shadelab.files import read_bytes

MAX_BYTES = 30_000_000
MAX_UNPACKED = 200_000_000
MAX_CELLS = 10_000_000  # in the rectangle that holds a sheet's cells, which is what its reader allocates
_MOST_GROWTH = 100  # when it is unpacked; tables of numbers grow about tenfold
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c\s(?:[^>]*?\s)?r=[\"']([A-Za-z]{1,9})(\d{1,12})[\"'][^>]*(?<!/)>")


def is_workbook(path: Path) -> bool:
    """By its content, whatever it is called."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4) in (_ZIP, _OLD_EXCEL)


def read_workbook(path: Path) -> dict[str, list[Row]]:
    """The rows of each visible sheet. Numbers keep every digit."""
    content = read_bytes(path, MAX_BYTES)
    try:
        if content.startswith(_ZIP):
            _check_size(path, content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return {
            sheet.name: _rows(book.get_sheet_by_name(sheet.name))
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        }
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
        raise InputError(f"{path}: this workbook is damaged or has a password: {error}") from None


def _check_size(path: Path, content: bytes) -> None:
    archive = zipfile.ZipFile(io.BytesIO(content))
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > min(MAX_UNPACKED, max(10_000_000, _MOST_GROWTH * len(content))):
        limit = f"{MAX_UNPACKED:,} bytes, or {_MOST_GROWTH} times its size"
        raise InputError(f"{path}: unpacks to {unpacked:,} bytes, past the limit of {limit}")
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError(f"{path}: is not a workbook that can be read; save it as .xlsx or CSV")
    cells = longest_text = 0
    for member in archive.infolist():
        xml = archive.read(member)  # which fails if the member is larger than it says
        if member.filename.lower().endswith("sharedstrings.xml"):
            longest_text = max(map(len, xml.split(b"si>")))
        elif places := _FILLED_CELL.findall(xml):
            cells += len(places)
            width = max(map(_column_number, {column for column, _ in places}))
            if width * max(int(row) for _, row in places) > MAX_CELLS:
                raise InputError(f"{path}: a sheet spans more than the limit of {MAX_CELLS:,} cells")
    if cells * longest_text > 10 * MAX_UNPACKED:  # each cell gets its own copy of a shared text
        raise InputError(f"{path}: its texts may unpack past the limit of {MAX_UNPACKED:,} bytes; save it as CSV")


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def _rows(sheet: CalamineSheet) -> list[Row]:
    grid = [list(map(_text, cells)) for cells in sheet.to_python(skip_empty_area=False)]
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or []:  # a label that stands for several rows
        if top < len(grid) and left < len(grid[top]):
            for cells in grid[top + 1 : bottom + 1]:
                cells[left] = grid[top][left]
    for cells in grid:
        while cells and not cells[-1]:
            cells.pop()
    return [Row(line, cells) for line, cells in enumerate(grid, 1) if cells]


def _text(cell: object) -> str:
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell).strip()
