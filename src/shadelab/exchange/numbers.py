"""Read the numbers of a table, whose decimal mark may be a point or a comma."""

import math
from decimal import Decimal

import numpy as np
import pandas as pd

from shadelab.errors import InputError
from shadelab.exchange.delimited import to_number

_COUNTS = ("dimension", "run", "evaluations", "runs")
_MAY_BE_EMPTY = ("evaluations", "runs", "std", "optimum")
_THREE_DECIMALS = r"[+-]?[1-9]\d{0,2}\.\d{3}"


def read_numbers(where: str, cells: pd.DataFrame, separator: str | None) -> pd.DataFrame:
    """Try both decimal marks. Exactly one reading must make sense, or both must agree. The index holds the lines."""
    readings, faults = [], []
    for mark in _marks(cells, separator):
        numbers = pd.DataFrame({name: _column(cells[name], mark) for name in cells}, cells.index)
        wrong = np.column_stack([_is_wrong(numbers[name], cells[name]) for name in cells])
        if wrong.any():
            faults.append((wrong.sum(), *np.argwhere(wrong)[0]))
        else:
            readings.append(numbers)
    if not readings:
        _, row, column = min(faults)
        name = cells.columns[column]
        kind = "a whole number" if name in _COUNTS else "a number"
        name = "the result" if name == "result" else name
        raise InputError(f"{where}: line {cells.index[row]}: {name} must be {kind}; got {cells.iat[row, column]!r}")
    if len(readings) == 1 and (name := _grouped_count(cells)) and readings[0][name].max() < 1000:
        cause = f"{name} such as {cells[name].iloc[0]!r} may be a decimal or thousands; write them as whole numbers"
        raise InputError(f"{where}: line {cells.index[0]}: {cause}")
    if (differ := (readings[0] != readings[-1]) & readings[0].notna()).any(axis=None):
        row, column = np.argwhere(differ.to_numpy())[0]
        cause = f"{cells.iat[row, column]!r} may be a decimal or thousands; write it as 1.234e+00"
        raise InputError(f"{where}: line {cells.index[row]}: {cause}")
    return readings[0]


def _column(cells: pd.Series, mark: str) -> np.ndarray:
    numbers = {cell: to_number(cell, mark) for cell in cells.unique()}
    return np.array([numbers[cell] for cell in cells], float)


def _is_wrong(numbers: pd.Series, cells: pd.Series) -> np.ndarray:
    if numbers.name in _COUNTS:
        is_right = (numbers % 1 == 0) & numbers.between(0, 2**64)
    else:
        is_right = numbers >= 0 if numbers.name == "std" else numbers > -math.inf
    return ~(is_right | ((cells == "") & (numbers.name in _MAY_BE_EMPTY))).to_numpy()


def _grouped_count(cells: pd.DataFrame) -> str | None:
    """A column of counts like `200.000`, unless all of them have three decimals."""
    counts = [name for name in cells if name in _COUNTS]
    grouped = [name for name in counts if cells[name].str.fullmatch(_THREE_DECIMALS).any()]
    return grouped[0] if grouped and grouped != counts else None


def _marks(cells: pd.DataFrame, separator: str | None) -> str:
    """`12.345` may be thousands only where commas may be decimal marks, or beside a count such as `200.000`."""
    if separator == ";" or any(cells[name].str.contains(",", regex=False).any() for name in cells):
        return ".,"
    if _grouped_count(cells) is not None:
        return ".,"
    results = pd.concat([cells[name] for name in cells if name not in _COUNTS])
    return "." if separator in (",", None) or results[results != ""].str.contains(".", regex=False).all() else ".,"


def last_digits(cells: pd.Series, numbers: pd.Series) -> pd.Series:
    """The size of the last digit to which one algorithm's means were rounded. Spreadsheets drop zeros at the end."""
    mantissas = cells.str.replace(r"[eE].*", "", regex=True)
    decimals = mantissas.str.extract(r"[.,](\d*)$")[0].fillna("").str.len()
    if not cells.str.contains("[eE]").any() and decimals.min() == decimals.max() > 0:
        return pd.Series(10.0 ** -decimals.max(), cells.index)
    digits = mantissas.str.replace(r"\D", "", regex=True).str.lstrip("0").str.len().max()

    def last_digit(number: float) -> float:
        return 10.0 ** (Decimal(repr(number)).adjusted() - digits + 1) if 0 < abs(number) < math.inf else 0.0

    return numbers.map(last_digit)
