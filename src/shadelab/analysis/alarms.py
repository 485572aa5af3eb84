"""Signs that stored runs are not what their user takes them for."""

import numpy as np
import pandas as pd

from shadelab.analysis.trials import PROBLEM, SOLVED

_SHORT = 0.9  # of the budget


def alarms(runs: pd.DataFrame) -> list[str]:
    """One sentence for each algorithm and kind of alarm, from our own runs with their unrounded errors."""
    found = []
    for algorithm, own in runs.groupby("algorithm", sort=False):
        has_failed = ~np.isfinite(own["error"])
        is_solved = own["has_optimum"] & (own["error"] <= SOLVED)
        is_short = ~is_solved & (own["evaluations_used"] < _SHORT * own["budget"])
        share = (own["evaluations_used"] / own["budget"])[is_short].median()
        could_differ = ~has_failed & ~(is_solved & (own["evaluations"] == 1))  # a fixed start may be the optimum
        # The competition's list gives some runs the same seed.
        is_copy = could_differ & (own.groupby([*PROBLEM, "course"])["seed"].transform("nunique") > 1)
        kinds = [
            (has_failed, "failed", "They found no finite value, so they rank last and their error is shown as ∞."),
            (is_short, "stopped early", f"They were unsolved, and had used {share:.0%} of the budget in the median."),
            (is_copy, "gave identical results", "Their seeds differ. If the code sets its own seed, remove that."),
            (
                own["was_ended"],
                "had to be ended",
                "The code caught the signal to stop, as a bare `except:` does. The runs are valid.",
            ),
            (
                own["error"] < -SOLVED,
                "went slightly below the optimum",
                "They count as solved. Give `optimum` more digits.",
            ),
        ]
        for chosen, what, advice in kinds:
            if chosen.any():
                found.append(
                    f"{algorithm} {what} in {chosen.sum():,} of {len(own):,} runs, on {_where(own[chosen])}. {advice}"
                )
    return found


def _where(runs: pd.DataFrame) -> str:
    problems = runs[PROBLEM].drop_duplicates().itertuples(index=False)
    names = [
        f"{function if isinstance(function, str) else f'F{function}'} at D = {dimension}"
        for dimension, function in problems
    ]
    return ", ".join(names) if len(names) <= 3 else f"{names[0]} and {len(names) - 1} other problems"
