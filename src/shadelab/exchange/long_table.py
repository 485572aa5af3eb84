"""Tables of results, in a text file or a workbook, as long tables: a row a run, or a row a mean."""

import math
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from shadelab.errors import InputError
from shadelab.exchange import headers
from shadelab.exchange.delimited import as_text, from_text, to_number
from shadelab.exchange.layouts import EITHER, ERROR, VALUE, Reading
from shadelab.exchange.names import Warn
from shadelab.exchange.numbers import last_digits, read_numbers
from shadelab.exchange.sheets import Sheet, read_sheets
from shadelab.exchange.unpivot import unpivot

COLUMNS = ["algorithm", "function", "dimension", "run", "error", "evaluations"]
MEAN_COLUMNS = ["algorithm", "function", "dimension", "mean", "std", "runs", "last_digit"]


class Tables(NamedTuple):
    """Besides their columns, both have the `kind` of each number, and the `place` where it stands."""

    runs: list[pd.DataFrame]
    means: list[pd.DataFrame]


def to_csv(table: pd.DataFrame) -> str:
    """CSV in which no name is a formula."""
    safe = table.rename(columns=as_text)
    for place, kind in enumerate(table.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            safe.isetitem(place, table.iloc[:, place].map(as_text))
    return safe.to_csv(index=False, lineterminator="\n")


def read_long_table(path: Path) -> pd.DataFrame:
    """The runs in one file."""
    return pd.concat(read_tables(path, lambda _: None, Reading()).runs, ignore_index=True)[COLUMNS]


def read_tables(path: Path, warn: Warn, reading: Reading) -> Tables:
    tables = Tables([], [])
    for sheet in read_sheets(path, warn):
        cells = _labelled(sheet, unpivot(sheet, warn), reading)
        labels = cells[["algorithm", "function"]]
        numbers = read_numbers(sheet.where, cells.drop(columns=labels.columns), sheet.separator)
        table = pd.concat([labels.reset_index(drop=True), numbers.reset_index(drop=True)], axis=1)
        table = table.astype({"dimension": "int64"}).assign(place=[f"{sheet.where}: line {n}" for n in cells.index])
        if "mean" in table:
            tables.means.append(_means(table, cells["mean"].reset_index(drop=True)))
        else:
            tables.runs.append(_runs(table))
    return tables


def _labelled(sheet: Sheet, cells: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """With the algorithm, the function and the dimension of every row, as plain names and numbers."""
    if cells.empty:
        raise InputError(f"{sheet.where}: there are no results below the header")
    if "algorithm" not in cells:
        cells = cells.assign(algorithm=sheet.name)
    for name in ("algorithm", "function"):
        if (is_empty := cells[name] == "").any():
            raise InputError(f"{sheet.where}: line {is_empty.idxmax()}: {name} is empty")
        cells[name] = _each(cells[name], lambda cell: unicodedata.normalize("NFC", from_text(cell)))
    cells["function"] = _functions(cells["function"], reading)
    if "dimension" not in cells:
        cells["dimension"] = _dimensions(sheet, cells["function"], reading)
    cells["dimension"] = _each(cells["dimension"], headers.dimension_number)
    if "run" in cells:
        cells["run"] = _each(cells["run"], headers.run_number)
    return _in_one_spelling(cells)


def _in_one_spelling(cells: pd.DataFrame) -> pd.DataFrame:
    """jSO and JSO are one algorithm, unless both have a result for the same run."""
    spellings = {name.casefold(): name for name in reversed(cells["algorithm"].value_counts().index)}
    merged = cells.assign(algorithm=_each(cells["algorithm"], lambda name: spellings[name.casefold()]))
    return cells if merged.duplicated([key for key in COLUMNS[:4] if key in cells]).any() else merged


def _each(labels: pd.Series, change: Callable[[str], object]) -> pd.Series:
    return labels.map({label: change(label) for label in labels.unique()})


def _functions(labels: pd.Series, reading: Reading) -> pd.Series:
    """Numbers, if all of them are. A study's own problems keep their names, even one such as f1."""
    if names := {name.casefold(): name for name, _ in reading.problems if isinstance(name, str)}:
        return _each(labels, lambda label: names.get(label.casefold(), label))
    numbers = _each(labels, lambda label: to_number(headers.function_number(label).replace(",", "."), "."))
    numbers = numbers.astype(float)
    return numbers.astype(int) if (numbers.between(0, 1e9) & (numbers % 1 == 0)).all() else labels


def _dimensions(sheet: Sheet, functions: pd.Series, reading: Reading) -> pd.Series | str:
    """For a table without that column: what its title says, or else the only one that is asked for."""
    if dimension := next(filter(None, map(headers.dimension_in, sheet.titles)), None):
        return dimension
    if len(reading.dimensions) == 1:
        return str(reading.dimensions[0])
    only = dict(reading.problems)
    if only and len(only) == len(reading.problems):
        return functions.map(lambda function: str(only.get(function, 0)))
    advice = "add that column, or put it into the name of the file or sheet, as in results_D10"
    raise InputError(f"{sheet.where}: missing: dimension; {advice}")


def _runs(table: pd.DataFrame) -> pd.DataFrame:
    kind = ERROR if "error" in table else EITHER
    table = table.assign(kind=kind, error=table["error" if "error" in table else "result"])
    if "optimum" in table:
        is_value = table["optimum"].isna()
        table["error"] = table["error"].mask(is_value, table["result"])
        table["kind"] = table["kind"].mask(is_value, VALUE)
    if (table["run"] < 2**53).all():  # beyond that they are seeds, which only have to differ
        table = table.astype({"run": "int64"})
    return table.reindex(columns=[*COLUMNS, "kind", "place"], fill_value=math.nan)


def _means(table: pd.DataFrame, typed: pd.Series) -> pd.DataFrame:
    parts = [last_digits(typed[own.index], own["mean"]) for _, own in table.groupby("algorithm")]
    table = table.assign(last_digit=pd.concat(parts), kind=EITHER)
    return table.reindex(columns=[*MEAN_COLUMNS, "kind", "place"], fill_value=math.nan)
