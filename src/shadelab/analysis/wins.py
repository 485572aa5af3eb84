"""The share of pairs of runs that an algorithm wins against others, which may have made more runs or fewer."""

import numpy as np
import pandas as pd

from shadelab.analysis.scoring import SCORINGS, Rows, pair_points_2026, places_2024, zeroed
from shadelab.analysis.trials import PROBLEM, comparable, trial_ranks


def win_share(runs: pd.DataFrame, rows: Rows, algorithm: str, score: str) -> float:
    """The mean over the problems, with ties as halves. Runs are compared as that score compares them."""
    shares = []
    for (dimension, _), trials in comparable(runs, SCORINGS[score].digits).groupby(PROBLEM):
        if SCORINGS[score].needs_rows:
            index = pd.MultiIndex.from_frame(trials[["algorithm", "function", "run"]])
            errors = zeroed(rows[dimension].loc[index].to_numpy())
            wins = pair_points_2026(errors) / 2 if score == "cec2026" else _wins_2024(errors, trials["algorithm"])
        else:
            wins = pair_wins(trial_ranks(trials))
        is_own = (trials["algorithm"] == algorithm).to_numpy()
        shares.append(wins[is_own][:, ~is_own].mean())
    return float(np.mean(shares))


def pair_wins(merits: np.ndarray) -> np.ndarray:
    """Trial × trial: 1 where the first has the higher merit, and a half for a tie."""
    return (1 + np.sign(merits[:, None] - merits)) / 2


def _wins_2024(errors: np.ndarray, algorithms: pd.Series) -> np.ndarray:
    """Each algorithm has the same weight in the target, as it would with equal numbers of runs."""
    finals = pd.Series(errors[:, -1], algorithms.to_numpy()).replace(np.inf, np.nan)
    target = finals.groupby(level=0).mean().mean()
    return pair_wins(-places_2024(errors, np.array([np.nan_to_num(target)]))[0])
