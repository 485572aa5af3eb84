"""Tell errors from objective values, and notice errors that cannot be any."""

import pandas as pd

from shadelab.errors import InputError
from shadelab.exchange.layouts import ERROR, VALUE, Reading
from shadelab.exchange.names import Warn
from shadelab.problems.catalog import SUITES
from shadelab.problems.protocol import SOLVED

_CLEARLY_NEGATIVE = -1e-3  # more than a bias loses in single precision
_NEAR = 1.1  # times the bias
_TOO_MANY = 5  # functions, for their errors to be above their biases by chance


def settled(table: pd.DataFrame, column: str, without_optimum: set[int | str], warn: Warn) -> pd.DataFrame:
    """With `has_optimum`. Where that is false, `column` holds objective values."""
    has_optimum = ~table["function"].isin(list(without_optimum))
    if len(wrong := table[~has_optimum & (table["kind"] == ERROR)]):
        row = wrong.iloc[0]
        cause = f"gives an error on {row['function']}, whose optimum is unknown"
        raise InputError(f"{row['place']}: {cause}; give the objective values, in a column called best_value")
    if len(wrong := table[has_optimum & (table["kind"] == VALUE)]):
        row = wrong.iloc[0]
        raise InputError(f"{row['place']}: was run without the optimum of {row['function']}, which this study has")
    errors = table.loc[has_optimum, column]
    if (errors <= _CLEARLY_NEGATIVE).any():
        row = table.loc[errors.idxmin()]
        advice = "If the optimum was taken off twice, correct that. For objective values, `rank` has --values"
        raise InputError(f"{row['place']}: the error of {row['algorithm']} is negative, {row[column]:g}. {advice}")
    for algorithm, own in table.loc[errors.index[errors < -SOLVED]].groupby("algorithm"):
        warn(f"{algorithm}: has errors slightly below 0, down to {own[column].min():.2g}; they count as solved")
    return table.assign(has_optimum=has_optimum)


def warn_of_bias(table: pd.DataFrame, column: str, reading: Reading, warn: Warn) -> None:
    """An algorithm that is nowhere below the optimal value has probably not had it taken off."""
    if reading.optima:
        candidates = {"the study": {name: optimum for name, optimum in reading.optima.items() if optimum}}
    else:
        suites = [reading.suite] if reading.is_suite_stated else [reading.suite, *SUITES]
        candidates = {
            suite: {function: recipe.bias for function, recipe in SUITES[suite].recipes.items() if recipe.bias}  # type: ignore[misc]
            for suite in suites
            if suite in SUITES
        }
    for algorithm, own in table[table["has_optimum"]].groupby("algorithm", sort=False):
        least = own.groupby("function")[column].min()
        for suite, biases in candidates.items():
            ratios = (least / least.index.map(biases).astype(float)).dropna()
            is_stated = reading.is_suite_stated or suite == reading.suite
            is_telling = (ratios < _NEAR).sum() >= (1 if is_stated else 2) or len(ratios) >= _TOO_MANY
            if is_telling and (ratios >= 1 - 1e-6).all():
                function = ratios.idxmin()
                example = (
                    f"on function {function} the least is {least[function]:g}, and {suite} has {biases[function]:g}"
                )
                warn(f"{algorithm}: its errors seem still to hold the bias, which is the optimal value: {example}")
                break
