"""Make sure that runs from different sources can be ranked together."""

import pandas as pd

from shadelab.errors import InputError
from shadelab.exchange.names import Warn
from shadelab.store.results import KEYS, Results


def problem_name(function: object, dimension: object) -> str:
    return f"{function if isinstance(function, str) else f'F{function}'} at D = {dimension}"


def check_distinct_runs(runs: pd.DataFrame) -> None:
    repeated = runs[runs.duplicated(KEYS)]
    if not repeated.empty:
        run = repeated.iloc[0]
        problem = problem_name(run["function"], run["dimension"])
        raise InputError(f"{run['source']}: run {run['run']} of {run['algorithm']} on {problem} comes twice")


def warn_of_missing_ends(runs: pd.DataFrame, warn: Warn) -> None:
    for algorithm in runs.loc[runs["evaluations"].isna(), "algorithm"].unique():
        warn(f"{algorithm}: does not say when its runs ended, so equal errors tie, for all algorithms alike")


def rankable(runs: pd.DataFrame, warn: Warn) -> pd.DataFrame:
    """Make sure that all algorithms have as many runs on the same problems.

    A dimension that some algorithm lacks altogether is left out with a warning; any other gap is an error.
    """
    sources = runs.groupby("algorithm")["source"].first()
    check_distinct_runs(runs)
    for dimension, budgets in runs.dropna(subset="budget").groupby("dimension")["budget"].unique().items():
        if len(budgets) > 1:
            warn(f"the budgets at D = {dimension} differ: {', '.join(f'{b:,.0f}' for b in sorted(budgets))}")
    if runs["evaluations"].notna().any():
        warn_of_missing_ends(runs, warn)
    counts = runs.groupby(["dimension", "function", "algorithm"]).size().unstack(fill_value=0)
    present = counts.groupby("dimension").sum() > 0
    complete = present.index[present.all(axis=1)]
    if complete.empty:
        raise InputError(f"{', '.join(sources.unique())}: the algorithms have no dimension in common")
    for dimension in present.index.difference(complete):
        lacking = ", ".join(present.columns[~present.loc[dimension]])
        warn(f"D = {dimension} is left out, since there are no such runs of {lacking}")
    for (dimension, function), row in counts.loc[complete].iterrows():
        if row.min() < row.max():
            raise InputError(
                f"{sources[row.idxmin()]}: {row.idxmin()} has {row.min() or 'no'} runs on "
                f"{problem_name(function, dimension)}, and {row.idxmax()} has {row.max()}; "
                "a ranking needs equal numbers"
            )
    return runs[runs["dimension"].isin(complete)]


def check_rows(results: Results, score: str) -> None:
    """For a score that follows the runs over time."""
    for (algorithm, dimension), runs in results.runs.groupby(["algorithm", "dimension"]):
        rows = results.rows.get(dimension)
        wanted = pd.MultiIndex.from_frame(runs[["algorithm", "function", "run"]])
        if rows is None or not wanted.isin(rows.index).all():
            raise InputError(
                f"the score of {score} needs files of 1000 rows, and {algorithm} has none at D = {dimension}"
            )
