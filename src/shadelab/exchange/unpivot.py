"""Bring a table of any layout into the long one, still as text: a row for each run, or for each mean.

The columns are algorithm, function and dimension, with run, result and perhaps evaluations, or with mean, std and
perhaps runs. The index is the line in the file.
"""

import re
from collections.abc import Iterable

import pandas as pd

from shadelab.errors import InputError
from shadelab.exchange import headers
from shadelab.exchange.names import Warn
from shadelab.exchange.sheets import Sheet

_KEYS = ["algorithm", "function", "dimension"]
# As in `1.2e+01 ± 3.4e+00 (+)`, where the last sign is the paper's own test.
_MEAN_AND_STD = re.compile(
    r"(?P<mean>.*?\d)\s*(?:(?:±|\+/?-|\\pm|\()\s*(?P<std>[\d.,][^()]*?\d|\d)\)?)?[\s()+=≈~−–†‡*-]*"
)


def unpivot(sheet: Sheet, warn: Warn) -> pd.DataFrame:
    """A result that its heading calls an error is in the column `error` instead."""
    header, cells = _rectangle(sheet)
    roles = _roles(sheet, header)
    keys = cells[[roles[key] for key in _KEYS if key in roles]].set_axis([key for key in _KEYS if key in roles], axis=1)
    others = {place: heading for place, heading in enumerate(header) if headers.role_of(heading) is None}
    for place in [place for place in others if not cells[place].str.contains(r"(?i)\d|^inf").any()]:
        if not _names_moments(cells[place]):
            warn(f"{sheet.where}: the column {others.pop(place)} is skipped, since it holds no numbers")
    functions = _numbered(others, headers.function_number)
    if "function" not in roles:
        if "run" not in roles or not functions:
            raise _missing(sheet, "run" if functions else "function")
        return _stacked(keys.assign(run=cells[roles["run"]]), cells, "function", functions)
    if "run" in roles:
        return _runs(sheet, keys.assign(run=cells[roles["run"]]), cells, roles, others, warn)
    runs = _numbered(others, headers.run_number) or {place: name for place, name in others.items() if name.isdecimal()}
    if runs:
        return _stacked(keys, cells, "run", runs)
    return _means(sheet, keys, cells, roles, others)


def _rectangle(sheet: Sheet) -> tuple[list[str], pd.DataFrame]:
    header, rows = sheet.header.cells, sheet.rows
    if not rows:
        raise InputError(f"{sheet.where}: there are no runs below the header")
    # R writes row numbers without a heading for them. With commas, the extra value may be half a decimal.
    if sheet.separator != "," and all(len(row.cells) == len(header) + 1 and row.cells[0].isdigit() for row in rows):
        header = ["", *header]
    for line, cells in rows:
        if len(cells) > len(header) and sheet.separator:  # a workbook may have remarks beside its table
            raise InputError(f"{sheet.where}: line {line} has {len(cells)} values, and the header has {len(header)}")
    table = pd.DataFrame([row.cells for row in rows], [row.line for row in rows], dtype=object)
    return header, table.reindex(columns=range(len(header))).astype(object).fillna("")


def _roles(sheet: Sheet, header: list[str]) -> dict[str, int]:
    """The place of the column that has each role."""
    named = [heading.casefold() for heading in header if headers.role_of(heading) != "other"]
    if twice := [heading for heading in named if named.count(heading) > 1]:
        raise InputError(f"{sheet.where}: line {sheet.header.line}: the column {twice[0]} comes twice")
    roles = headers.columns_by_role(header)
    if "run" in roles and "error" not in roles and len(roles.get("result", [])) > 1:
        first, second = (header[place] for place in roles["result"][:2])
        raise InputError(f"{sheet.where}: both {first} and {second} may hold the results; call the right one error")
    return {role: places[0] for role, places in roles.items()}


def _missing(sheet: Sheet, column: str) -> InputError:
    expected = "algorithm, function, dimension, run and error, or a column for each algorithm, run or function"
    return InputError(f"{sheet.where}: expected a header with {expected}; missing: {column}")


def _numbered(columns: dict[int, str], number_of: headers.Reader) -> dict[int, str]:
    return {place: heading for place, heading in columns.items() if number_of(heading) != heading}


def _stacked(keys: pd.DataFrame, cells: pd.DataFrame, key: str, columns: dict[int, str]) -> pd.DataFrame:
    """Each of `columns` holds the results for one value of `key`. An empty cell is a run that was not made."""
    long = pd.concat([keys.assign(**{key: heading}, result=cells[place]) for place, heading in columns.items()])
    return long[long["result"] != ""]


def _runs(
    sheet: Sheet, keys: pd.DataFrame, cells: pd.DataFrame, roles: dict[str, int], others: dict[int, str], warn: Warn
) -> pd.DataFrame:
    if not roles.keys() & {"error", "result"}:
        if "algorithm" in roles or not others:
            raise _missing(sheet, "error")
        return _stacked(keys, cells, "algorithm", others)
    if "algorithm" not in roles and others:
        ignored = ", ".join(others.values())
        warn(f"{sheet.where}: is read as the runs of one algorithm, {sheet.name}, without the columns {ignored}")
    wanted = ["error" if "error" in roles else "result", "evaluations"]
    if "optimum" in roles and "result" in roles:  # ours, for problems without an optimum
        wanted += ["result", "optimum"]
    return keys.assign(**{role: cells[roles[role]] for role in wanted if role in roles})


def _means(
    sheet: Sheet, keys: pd.DataFrame, cells: pd.DataFrame, roles: dict[str, int], others: dict[int, str]
) -> pd.DataFrame:
    counts = {"runs": cells[roles["runs"]]} if "runs" in roles else {}
    by_heading = {place: moment for place, heading in others.items() if (moment := headers.moment_of(heading))}
    statistics = next((place for place in cells if _names_moments(cells[place])), None)
    if statistics is not None:
        others.pop(statistics, None)
        long = _means_in_rows(sheet, keys, cells, statistics, others)
    elif "mean" in roles:
        long = keys.assign(mean=cells[roles["mean"]], std=cells[roles["std"]] if "std" in roles else "", **counts)
    elif by_heading and "algorithm" not in roles:
        parts: dict[str, pd.DataFrame] = {}
        for place, (name, role) in by_heading.items():
            parts.setdefault(name, keys.assign(algorithm=name, mean="", std="", **counts))[role] = cells[place]
        long = pd.concat(parts.values())
    elif others and not roles.keys() & {"algorithm", "error", "result"} and not keys.duplicated().any():
        long = _stacked(keys.assign(std="", **counts), cells, "algorithm", others).rename(columns={"result": "mean"})
    elif len(others) == 1 and cells[min(others)].str.contains("±").any():
        long = keys.assign(mean=cells[min(others)], std="", **counts)
    else:
        raise _missing(sheet, "run")
    long = long[~long["mean"].str.fullmatch(r"(?i)[-–—]*|n/?a")]
    matches = [_MEAN_AND_STD.fullmatch(cell) for cell in long["mean"]]
    means = [match["mean"] if match else cell for match, cell in zip(matches, long["mean"], strict=True)]
    deviations = [cell or (match and match["std"]) or "" for match, cell in zip(matches, long["std"], strict=True)]
    return long.assign(mean=means, std=deviations)


def _names_moments(labels: Iterable[str]) -> bool:
    return {"mean", "std"} <= set(map(headers.role_of, set(labels)))


def _means_in_rows(
    sheet: Sheet, keys: pd.DataFrame, cells: pd.DataFrame, statistics: int, others: dict[int, str]
) -> pd.DataFrame:
    """A row for the means and one for the deviations, of which only the first may name the function."""
    keys, roles = keys.mask(keys == "").ffill().fillna(""), cells[statistics].map(headers.role_of)
    if not others or "algorithm" in keys:
        raise _missing(sheet, "a column for each algorithm")
    means, deviations = (_stacked(keys[roles == role], cells, "algorithm", others) for role in ("mean", "std"))
    known = deviations.drop_duplicates([*keys, "algorithm"]).rename(columns={"result": "std"})
    joined = means.rename(columns={"result": "mean"}).merge(known, how="left", on=[*keys, "algorithm"])
    return joined.set_axis(means.index).fillna("")
