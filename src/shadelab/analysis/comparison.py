"""The comparison that papers print: every algorithm's mean on every problem, tested against one of them."""

from collections.abc import Collection
from functools import cached_property

import numpy as np
import pandas as pd

from shadelab.analysis.significance import across_problems, holm, pairwise_tests, welch
from shadelab.analysis.trials import PROBLEM, SOLVED, final_results

_MOMENTS = ["mean", "std", "runs", "last_digit"]


class Comparison:
    """`runs` are comparable ones. `typed` holds means from a paper, each with the size of its last digit.

    `mean`, `std` and the like are tables of problem × algorithm. An algorithm may lack some problems.
    """

    def __init__(self, runs: pd.DataFrame, typed: pd.DataFrame, focus: str, paired: Collection[str] = ()) -> None:
        self.runs, self.focus, self.paired = runs, focus, set(paired)
        self.typed: list[str] = typed["algorithm"].unique().tolist()
        self.algorithms: list[str] = [*runs["algorithm"].unique(), *self.typed]
        groups = final_results(runs).groupby([runs[key] for key in ["algorithm", *PROBLEM]])
        measured = groups.agg(mean="mean", std="std", runs="size").assign(last_digit=0.0).reset_index()
        typed = typed.assign(mean=typed["mean"].mask(typed["has_optimum"] & (typed["mean"] < SOLVED), SOLVED))
        moments = pd.concat([part for part in (measured, typed) if len(part)])
        self.mean, self.std, self.count, self.last_digit = (
            moments.pivot(index=PROBLEM, columns="algorithm", values=key)[self.algorithms].astype(float)
            for key in _MOMENTS
        )
        self.has_optimum = (
            pd.concat([part for part in (runs, typed) if len(part)])
            .groupby(PROBLEM)["has_optimum"]
            .first()
            .astype(bool)
        )

    @property
    def rivals(self) -> list[str]:
        return [name for name in self.algorithms if name != self.focus]

    def comparable_means(self, algorithms: list[str]) -> pd.DataFrame:
        """Means are equal if only the order of summing parts them, or if a paper would have printed them alike."""
        means = self.mean[algorithms].map(lambda mean: float(f"{mean:.13g}"))
        for problem in means.index if set(algorithms) & set(self.typed) else []:
            row, last_digits = means.loc[problem].copy(), self.last_digit.loc[problem, algorithms]
            for name, last_digit in last_digits[last_digits > 0].sort_values().items():
                row[(row - row[name]).abs() <= last_digit / 2] = row[name]
            means.loc[problem] = row
        return means

    @cached_property
    def ranks(self) -> pd.DataFrame:
        """By mean, 1 for the best, on the problems for which every algorithm has one."""
        return self.comparable_means(self.algorithms).dropna().rank(axis=1)

    @cached_property
    def tests(self) -> dict[str, pd.DataFrame]:
        """For each rival, the outcome and p on each problem. The outcome is + where the rival beats the focus."""
        return {name: self._against_focus(name).reindex(self.mean.index) for name in self.rivals}

    def test_name(self, rival: str) -> str:
        if {rival, self.focus} & set(self.typed):
            return "Welch"
        return "Wilcoxon signed-rank" if {rival, self.focus} <= self.paired else "Mann-Whitney"

    def _against_focus(self, rival: str) -> pd.DataFrame:
        if self.test_name(rival) != "Welch":
            return pairwise_tests(self.runs, rival, self.focus, {rival, self.focus} <= self.paired)[["outcome", "p"]]
        pair, rows = [rival, self.focus], []
        for problem in self.mean.index:
            mean, std, count, last_digit = (
                table.loc[problem, pair].to_numpy() for table in (self.mean, self.std, self.count, self.last_digit)
            )
            rows.append(welch(mean, std, count, last_digit.sum() / 2))
        return pd.DataFrame(rows, self.mean.index, ["p", "outcome"])[["outcome", "p"]]

    def across(self, dimension: int | None = None) -> pd.DataFrame:
        """Wilcoxon's test on the means of the problems, of the focus against each rival."""
        rows = {}
        for rival in self.rivals:
            means = self.comparable_means([self.focus, rival]).dropna()
            if dimension:
                means = means[means.index.get_level_values("dimension") == dimension]
            rows[rival] = across_problems(*means.to_numpy().T)._asdict()
        table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("rival")
        return table.assign(p_holm=holm(table["p"]) if rows else np.nan)
