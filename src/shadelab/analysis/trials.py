"""How the competition orders trials."""

import numpy as np
import pandas as pd
from scipy.stats import rankdata

SOLVED = 1e-8
_NOISE = 1e-12  # of a value
PROBLEM = ["dimension", "function"]


def floors(runs: pd.DataFrame) -> pd.Series:
    """The error below which runs tie. Without an optimum it is rounding noise, since the values may be tiny."""
    if "has_optimum" not in runs or runs["has_optimum"].all():
        return pd.Series(SOLVED, runs.index)
    best = runs.groupby(PROBLEM)["best_value"].transform("min")
    return (_NOISE * best.abs()).clip(np.finfo(float).tiny, SOLVED).mask(runs["has_optimum"], SOLVED)


def comparable(runs: pd.DataFrame, digits: int | str = 6) -> pd.DataFrame:
    """Floor errors at 1e-8 and round them, so that runs in one local optimum tie despite rounding noise."""
    errors = runs["error"].clip(lower=floors(runs))
    if digits != "exact":
        errors = errors.map(lambda error: float(f"{error:.{digits}g}"))
    return runs.assign(error=errors)


def final_results(runs: pd.DataFrame) -> pd.Series:
    """What tables show: the error, or the objective value where the optimum is unknown."""
    if "has_optimum" not in runs or runs["has_optimum"].all():
        return runs["error"]
    return runs["error"].where(runs["has_optimum"], runs["best_value"])


def trial_ranks(trials: pd.DataFrame) -> np.ndarray:
    """1 for the worst trial. The smaller error is better, then the earlier end; ties share their mean rank.

    If some trials do not say when they ended, that counts for none of them.
    """
    ends = trials["evaluations"].to_numpy(float, na_value=np.nan)
    by_end = 0 if np.isnan(ends).any() else rankdata(-ends, "dense")
    return rankdata(rankdata(-trials["error"].to_numpy(float), "dense") * (len(trials) + 1) + by_end)
