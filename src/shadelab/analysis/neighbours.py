"""Whether neighbours in a ranking can be told apart, and how many runs that would take."""

import itertools
import math

import pandas as pd

from shadelab.analysis.bootstrap import estimate

MARGIN = 0.02  # a lead of fewer of the pairs of runs than this is too small to matter
_Z_INTERVAL = 1.96
_Z_POWER = 0.84  # for a chance of 80%


def neighbours(scores: pd.Series, resampled: pd.DataFrame, runs: int, margin: float) -> pd.DataFrame:
    """A row for each algorithm but the last: its lead over the next. `margin` is in points, and may be NaN.

    The deviation of a lead, as a share of all pairs, falls with the square root of the runs.
    """
    rows = {}
    for first, second in itertools.pairwise(scores.sort_values(ascending=False, kind="stable").index):
        leads = resampled[first] - resampled[second]
        lead = estimate(scores[first] - scores[second], leads)
        to_decide = to_settle = math.nan
        if runs > 1 and lead.low <= 0:
            variance = leads.var() * runs / (runs - 1)  # the bootstrap's own is too small by that factor
            to_decide = _runs_for(lead.value / (_Z_INTERVAL + _Z_POWER), variance, runs)
            to_settle = _runs_for(margin / (2 * _Z_INTERVAL), variance, runs)
        rows[first] = second, *lead, to_decide, to_settle
    columns = ["next", "lead", "lead_low", "lead_high", "runs_to_decide", "runs_to_settle"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("algorithm")


def _runs_for(deviation: float, variance: float, runs: int) -> float:
    """The runs with which the lead has that deviation, to two digits and no fewer than there are."""
    if math.isnan(deviation) or deviation == 0:
        return math.inf if deviation == 0 else math.nan
    return max(runs, float(f"{math.ceil(runs * variance / deviation**2):.2g}"))
