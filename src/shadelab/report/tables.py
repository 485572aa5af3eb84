"""The tables of a study."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from shadelab.analysis import scoring
from shadelab.analysis.bootstrap import RESAMPLES, chance_of_first, estimate, ordering_chances
from shadelab.analysis.effects import effects
from shadelab.analysis.neighbours import MARGIN
from shadelab.analysis.trials import PROBLEM, SOLVED
from shadelab.report.comparison_table import comparison_table
from shadelab.report.contents import Item
from shadelab.report.labels import function_label, problem_labels
from shadelab.report.mean_tables import across_table, family_table
from shadelab.report.study import StudyView
from shadelab.report.table import Table

_OUTCOMES = "+ better, - worse, = no difference at the 5% level"
_SHOWN_COORDINATES = 6
_TEST_FORMATS = {"p": "{:.2g}", "p_holm": "{:.2g}", "a12": "{:.2f}"}


def total_ranking(study: StudyView) -> Table:
    table = scoring.ranking(study.all_scores)
    scores = table.drop(columns="place")
    caption = f"{study.scoring.title} scores{', summed' if study.scoring.is_sum else ''}. The best of a column is bold."
    formats = {} if study.scoring.is_sum else dict.fromkeys(scores, "{:.2f}")
    return Table(caption, table, formats=formats, best=scores.eq(scores.max()))


def intervals(study: StudyView) -> Table:
    parts = {}
    dimensions = study.manifest.dimensions if len(study.manifest.dimensions) > 1 else []
    for name, dimension in [*((f"score_{dimension}", dimension) for dimension in dimensions), ("total", None)]:
        scores, resampled = study.sums(dimension)
        estimates = [estimate(score, resampled[algorithm]) for algorithm, score in scores.items()]
        parts[name] = pd.DataFrame(estimates, scores.index).set_axis([name, f"{name}_low", f"{name}_high"], axis=1)
    table = pd.concat(parts.values(), axis=1).assign(chance_first=chance_of_first(resampled)).rename_axis("algorithm")
    kind = "Summed" if study.scoring.is_sum else "Total"
    caption = f"{kind} scores, 95% intervals and the chance of first place, from {RESAMPLES} resamples of the runs."
    shown = _with_intervals(study, table.sort_values("total", ascending=False, kind="stable"), list(parts))
    if len(dimensions) > 2:  # where the last columns would be out of sight
        shown = shown[["total", "chance_first", *list(parts)[:-1]]]
    headings = {f"score_{dimension}": f"D = {dimension}" for dimension in dimensions} | {
        "chance_first": "chance of first"
    }
    return Table(caption, table, "{:.3f}", shown=shown.rename(columns=headings))


def _with_intervals(study: StudyView, table: pd.DataFrame, columns: list[str], sign: str = "") -> pd.DataFrame:
    """Show each of `columns` together with its low and high."""
    form = sign + (".0f" if study.scoring.is_sum else ".2f")
    shown = table.drop(columns=[name + end for name in columns for end in ("_low", "_high")])
    for name in columns:
        triples = table[[name, f"{name}_low", f"{name}_high"]].to_numpy()
        shown[name] = [f"{value:{form}} ({low:{form}} to {high:{form}})" for value, low, high in triples]
    return shown


def neighbour_table(study: StudyView) -> Table:
    table = study.neighbours
    caption = (
        "Each algorithm's lead over the next, with its 95% interval. Where that holds 0: the runs that would decide it "
        "in four of five studies, if the lead is as it appears, and those that would settle it either way, by showing "
        f"a lead or by ruling out one of {MARGIN:.0%} of the pairs."
    )
    headings = {"runs_to_decide": "runs to decide", "runs_to_settle": "runs to settle"}
    return Table(caption, table, "{:,.0f}", shown=_with_intervals(study, table, ["lead"], "+").rename(columns=headings))


def orderings(study: StudyView) -> Table:
    table = ordering_chances(study.sums()[1]).rename_axis("algorithm")
    numbers = [str(number) for number in range(1, len(table) + 1)]
    labels = pd.Index([f"{number}. {name}" for number, name in zip(numbers, table, strict=True)], name="algorithm")
    caption = "The chance that the row's total score is above the column's, from the same resamples."
    return Table(caption, table, "{:.3f}", shown=table.set_axis(numbers, axis=1).set_axis(labels))


def friedman(study: StudyView) -> Table:
    ranks, statistic, p, difference = study.friedman
    shown = ranks.rename_axis("algorithm").to_frame("mean_rank")
    caption = (
        f"Mean ranks by score over {len(study.scores)} problems; 1 is best. Friedman's statistic is {statistic:.1f}, "
        f"p = {p:.2g}; Nemenyi's critical difference at the 5% level is {difference:.2f}."
    )
    table = shown.assign(statistic=statistic, p=p, critical_difference=difference)
    return Table(caption, table, "{:.2f}", best=shown.eq(shown.min()), shown=shown)


def grid_effects(study: StudyView) -> Table:
    scores, resampled = study.sums()
    size = pd.MultiIndex.from_product(study.manifest.grid.values()).size
    table = effects(scores[study.manifest.algorithms[-size:]], resampled, study.manifest.grid)
    caption = (
        "Score gained by each change, with 95% intervals. Main: the mean over all combinations of the other settings. "
        "Leave one out: with every other setting at its last value."
    )
    return Table(caption, table, shown=_with_intervals(study, table, ["main", "leave_one_out"], "+"))


def ranking(study: StudyView, dimension: int) -> Table:
    scores = study.scores.loc[dimension].rename(index=function_label)
    scores = pd.concat([scores, scores.sum().to_frame("Sum").T]).rename_axis("function")
    what = (
        f"{study.scoring.title} scores" if study.scoring.is_sum else "The number of algorithms with a worse mean error"
    )
    caption = f"{what} at D = {dimension}. The best on each function is bold."
    return Table(caption, scores, best=scores.eq(scores.max(axis=1), axis=0)).by_algorithm(study.labels)


def wilcoxon(study: StudyView, dimension: int) -> Table:
    baseline, focus = study.manifest.baseline, study.manifest.focus
    moments = [study.summary.loc[name, dimension][["mean", "std"]].add_prefix(f"{name} ") for name in (baseline, focus)]
    table = pd.concat([*moments, study.tests(focus).loc[dimension]], axis=1).rename(index=function_label)
    means = table[[f"{baseline} mean", f"{focus} mean"]]
    test = "Wilcoxon signed-rank" if study.is_paired(focus) else "Mann-Whitney"
    caption = (
        f"{_final(study, dimension)} at D = {dimension}, and the {test} test of {focus} against {baseline}: "
        f"{_OUTCOMES}. The smaller mean is bold."
    )
    worse = means.max(axis=1)
    best = means.lt(worse - 1e-12 * worse.abs().clip(upper=1e300), axis=0)
    return Table(caption, table, _result_format(study, dimension), _TEST_FORMATS, best=best)


def _final(study: StudyView, dimension: int) -> str:
    unknown = len(study.best_values(dimension))
    if unknown == len(study.scores.loc[dimension]):
        return "Final objective values"
    return "Final errors (objective values where the optimum is unknown)" if unknown else "Final errors"


def _result_format(study: StudyView, dimension: int) -> str:
    """Objective values may differ only in late digits."""
    return "{:.7g}" if study.best_values(dimension) else "{:.2e}"


def tests(study: StudyView, dimension: int) -> Table:
    others = [name for name in study.algorithms if name != study.manifest.baseline]
    parts = {name: study.tests(name).loc[dimension].rename(index=function_label) for name in others}
    cells = {
        name: part.apply(lambda test: "{} ({:.2g}; {:.2g}; {:.2f})".format(*test), axis=1)
        for name, part in parts.items()
    }
    caption = (
        f"{_final(study, dimension)} at D = {dimension} against {study.manifest.baseline}, "
        f"as outcome (p; Holm's p; A12): {_OUTCOMES}. Wilcoxon signed-rank tests."
    ) + (" Mann-Whitney for imported runs." if study.manifest.imports else "")
    if not parts:  # the imports are means
        return Table(caption, pd.DataFrame(columns=["outcome", "p", "p_holm", "a12"]).rename_axis("algorithm"))
    return Table(caption, pd.concat(parts, names=["algorithm"]), shown=pd.DataFrame(cells)).by_algorithm(study.labels)


def summary(study: StudyView, dimension: int) -> Table:
    table = study.summary.loc[study.manifest.focus, dimension].rename(index=function_label)
    caption = f"{_final(study, dimension)} of {study.manifest.focus} in {study.manifest.runs} runs at D = {dimension}."
    best = table.drop(columns="std") <= SOLVED * (1 + 1e-12)
    best.loc[list(map(function_label, study.best_values(dimension)))] = False
    if len(study.best_values(dimension)) < len(table):
        caption += " The best possible value is bold."
    return Table(caption, table, _result_format(study, dimension), best=best)


def best_points(study: StudyView) -> Table:
    runs = study.runs[~study.runs["has_optimum"]].sort_values("best_value", kind="stable")
    best = runs.drop_duplicates(["algorithm", *PROBLEM]).sort_values(PROBLEM, kind="stable")
    points: list[list[float]] = [
        point.tolist() if isinstance(point, np.ndarray) else [] for point in best["best_point"]
    ]
    table = best.set_index(PROBLEM)[["algorithm", "run", "best_value"]]
    shown = table.set_axis(pd.Index(problem_labels(table.index), name="function"))
    shown["best_point"] = [
        ", ".join(f"{x:.6g}" for x in point[:_SHOWN_COORDINATES]) + (", …" if len(point) > _SHOWN_COORDINATES else "")
        for point in points
    ]
    table["best_point"] = list(map(str, points))
    caption = (
        "The best value and point that each algorithm found, where the optimum is unknown. The CSV has every digit."
    )
    return Table(caption, table, shown=shown.rename(columns=lambda heading: heading.replace("_", " ")))


def _success(study: StudyView, dimension: int, column: str) -> pd.DataFrame:
    table = study.success[column].unstack("algorithm").loc[dimension, study.algorithms]
    return table.rename(index=function_label).rename_axis(columns=None)


def success_rates(study: StudyView, dimension: int) -> Table:
    table = _success(study, dimension, "success")
    best = table.eq(table.max(axis=1), axis=0) & (table > 0)
    caption = f"Share of runs that reach an error of 1e-8 at D = {dimension}. The best on each function is bold."
    return Table(caption, table, "{:.2f}", best=best).by_algorithm(study.labels)


def running_times(study: StudyView, dimension: int) -> Table:
    table = _success(study, dimension, "ert")
    best = table.eq(table.min(axis=1), axis=0) & (table < float("inf"))
    caption = f"Expected evaluations to reach an error of 1e-8 at D = {dimension}. The best on each function is bold."
    return Table(caption, table, "{:.0f}", best=best).by_algorithm(study.labels)


def complexity(timings: pd.DataFrame, rules: str, study: str = "") -> Table:
    table = timings.assign(t2=timings["t2"].map(lambda times: sum(times) / len(times))).set_index("algorithm")
    table = table[["dimension", "t0", "t1", "t2"]].rename(columns={"t0": "T0", "t1": "T1", "t2": "T2"})
    yardstick = "T0" if table["T0"].notna().all() else "T1"
    table[f"(T2 - T1)/{yardstick}"] = (table["T2"] - table["T1"]) / table[yardstick]
    where = f" in the study {study}" if study else ""
    caption = f"Complexity{where} by the {rules} rules, in CPU seconds on one core ({timings['cpu'].iloc[0]})."
    return Table(caption, table.dropna(axis=1), "{:.3g}")


_OVERALL: dict[str, Callable[[StudyView], Table]] = {
    "ranking": total_ranking,
    "intervals": intervals,
    "neighbours": neighbour_table,
    "orderings": orderings,
    "friedman": friedman,
    "effects": grid_effects,
    "comparison": lambda study: comparison_table(study.comparison, study.labels),
    "across": lambda study: across_table(study.comparison, study.labels),
    "families": lambda study: family_table(study.comparison, study.labels, study.manifest.suite),
    "best": best_points,
}
_BY_DIMENSION: dict[str, Callable[[StudyView, int], Table]] = {
    "ranking": ranking,
    "comparison": lambda study, dimension: comparison_table(study.comparison, study.labels, dimension),
    "wilcoxon": wilcoxon,
    "tests": tests,
    "summary": summary,
    "success": success_rates,
    "ert": running_times,
}


def make_table(study: StudyView, item: Item) -> Table:
    return _BY_DIMENSION[item.kind](study, item.dimension) if item.dimension else _OVERALL[item.kind](study)
