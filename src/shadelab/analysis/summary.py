"""Final errors in brief."""

import numpy as np
import pandas as pd

from shadelab.analysis.trials import PROBLEM, SOLVED, final_results

_HUGE = 1e300  # stands for infinity, which cannot be interpolated


def error_summary(runs: pd.DataFrame) -> pd.DataFrame:
    """Best, worst, median, mean and sample standard deviation, by algorithm and problem."""
    errors = final_results(runs).groupby([runs[key] for key in ["algorithm", *PROBLEM]])
    return errors.agg(best="min", worst="max", median="median", mean="mean", std="std")


def success(runs: pd.DataFrame) -> pd.DataFrame:
    """By algorithm and problem: the share of solved runs, and the expected running time to solve.

    That is all evaluations used, over the number of solved runs. Both are NaN where the optimum is unknown.
    """
    groups = runs.assign(solved=runs["error"] <= SOLVED).groupby(["algorithm", *PROBLEM])
    used = groups["evaluations_used"].sum(skipna=False).astype(float)
    table = pd.DataFrame({"success": groups["solved"].mean(), "ert": used / groups["solved"].sum()})
    return table.where(groups["has_optimum"].all(), axis=0)


def quartiles(curves: pd.DataFrame, floors: pd.Series) -> dict[float, pd.DataFrame]:
    """Of the best error over the runs: (function, algorithm) × evaluations. NaN until errors are finite.

    `floors` has the least error that counts on each function.
    """
    lowest = floors[curves.index.get_level_values("function")].to_numpy()[:, None]
    floored = np.maximum(curves, lowest).clip(upper=_HUGE).groupby(["function", "algorithm"])
    return {q: (errors := floored.quantile(q)).where(errors < _HUGE / 1e3) for q in (0.25, 0.5, 0.75)}
