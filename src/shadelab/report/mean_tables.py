"""The tables that compare algorithms by their means over many problems."""

import pandas as pd

from shadelab.analysis.comparison import Comparison
from shadelab.problems.families import family_of
from shadelab.report.comparison_table import TYPED, marked_labels
from shadelab.report.table import Table

_ALL = "all"
_MOST_DIMENSIONS = 4  # that get rows of their own; with more, each has only a problem or two
_HEADINGS = {"r_plus": "R+", "r_minus": "R−", "p_holm": "Holm's p"}


def _dimensions(comparison: Comparison) -> list[int]:
    dimensions = comparison.mean.index.unique("dimension").tolist()
    return dimensions if 1 < len(dimensions) <= _MOST_DIMENSIONS else []


def _typed_note(comparison: Comparison) -> str:
    return f" {TYPED} Means from a paper." if comparison.typed else ""


def across_table(comparison: Comparison, labels: dict[str, str]) -> Table:
    parts = {dimension or _ALL: comparison.across(dimension) for dimension in [*_dimensions(comparison), None]}
    table = pd.concat(parts, names=["dimension"]).reset_index("dimension")
    table = table.reindex(
        columns=["dimension", "better", "equal", "worse", "r_plus", "r_minus", "p", "p_holm", "outcome"]
    )
    labels = marked_labels(comparison, labels)
    shown = table.rename(index=labels, columns=_HEADINGS).astype({"dimension": str}).replace({"outcome": {"-": "−"}})
    focus = labels[comparison.focus]
    caption = (
        f"{focus} against each rival, by Wilcoxon's signed-rank test across the problems' means. R+ sums the ranks of "
        f"the problems on which {focus} is better, and R− of those on which it is worse; equal ones are left out. "
        f"+ and −: {focus} is better or worse at the 5% level.{_typed_note(comparison)}"
    )
    formats = dict.fromkeys(["p", "Holm's p"], "{:.2g}")
    return Table(caption, table, formats=formats, shown=shown if len(parts) > 1 else shown.drop(columns="dimension"))


def family_table(comparison: Comparison, labels: dict[str, str], suite: str) -> Table:
    ranks = comparison.ranks
    families = pd.Series([family_of(suite, function) for _, function in ranks.index], ranks.index, object)
    groups = dict(list(ranks.groupby(families, sort=False)))
    groups |= {f"D = {size}": ranks.loc[[size]] for size in _dimensions(comparison) if size in ranks.index}
    groups[_ALL] = ranks
    table = pd.DataFrame({name: group.mean() for name, group in groups.items()}).T.rename_axis(
        index="family", columns=None
    )
    shown = table.set_axis(pd.Index([f"{name} ({len(group)})" for name, group in groups.items()], name="problems"))
    caption = (
        "Mean ranks by the mean result, for each family of functions; 1 is best, and the best is bold. "
        f"The number of problems is in brackets.{_typed_note(comparison)}"
    )
    if left_out := len(comparison.mean) - len(ranks):
        caption += f" Problems for which some algorithm has no mean are left out: {left_out}."
    best = shown.eq(shown.min(axis=1), axis=0)
    return Table(caption, table, "{:.2f}", shown=shown, best=best).by_algorithm(marked_labels(comparison, labels))
