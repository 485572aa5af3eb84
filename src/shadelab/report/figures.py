"""The figures of a study. Whatever is drawn for an algorithm has its name as label, so that a user can find it."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shadelab.report import figure_data
from shadelab.report.contents import Item
from shadelab.report.labels import function_label
from shadelab.report.study import StudyView
from shadelab.report.style import label_width, line_style, literal, logarithmic, our_style, panels

_TIME, _SHARE = "evaluations / D", "share of targets reached"
_LARGEST = 1e250  # that an axis can show with its margins


def _panels(study: StudyView, data: pd.DataFrame, count: int, labels: tuple[str, str]) -> tuple[Figure, list[Axes]]:
    return panels(count, {study.labels[name]: study.styles[name] for name in _algorithms(study, data)}, labels)


def _algorithms(study: StudyView, data: pd.DataFrame) -> list[str]:
    """An imported table has no curves."""
    return [name for name in study.algorithms if name in data.index.unique("algorithm")]


def _style(study: StudyView, name: str, is_small: bool = False) -> dict[str, Any]:
    return line_style(study.styles[name], is_small) | {"label": literal(study.labels[name])}


def _by_function(study: StudyView, data: pd.DataFrame, labels: tuple[str, str]) -> tuple[Figure, dict[object, Axes]]:
    functions = sorted(data.index.unique("function"))
    if "measured_from" in data:
        labels = labels[0], "distance from the best value"
    figure, grid = _panels(study, data, len(functions), labels)
    for function, axes in zip(functions, grid, strict=True):
        best = data.loc[function, "measured_from"].iloc[0] if "measured_from" in data else np.nan
        axes.set_title(literal(function_label(function)) + (f", best {best:.7g}" if np.isfinite(best) else ""))
    return figure, dict(zip(functions, grid, strict=True))


def _over_time(axes: Axes, study: StudyView, dimension: int, lines: pd.Series, is_small: bool) -> None:
    """`lines` is indexed by algorithm and evaluations."""
    for name in _algorithms(study, lines):
        line = lines[name]
        if np.isfinite(line).any():  # Matplotlib cannot place markers on the empty line of failed runs
            axes.plot(line.index / dimension, line.to_numpy(), **_style(study, name, is_small))
    end = study.budgets[dimension] / dimension
    logarithmic(axes, "x", min(1, end / 10), end, 5 if is_small else 6)


def _error_axis(axes: Axes, errors: np.ndarray) -> None:
    finite = np.log10(errors[np.isfinite(errors)].clip(1 / _LARGEST, _LARGEST))
    low, high = (finite.min(), finite.max()) if finite.size else (0, 1)
    margin = 0.06 * (high - low) if high - low > 1e-5 else 0.02
    if high - low < 2 and not -3 < low < 5:  # whole decades, whose labels are short
        margin = 1.1
    logarithmic(axes, "y", 10.0 ** (low - margin), 10.0 ** (high + margin))


def _ecdf(study: StudyView, dimension: int, data: pd.DataFrame) -> Figure:
    figure, (axes,) = _panels(study, data, 1, (_TIME, _SHARE))
    _over_time(axes, study, dimension, data["share"], False)
    axes.set(ylim=(0, 1.01), title=f"D = {dimension}")
    axes.grid()
    return figure


def _ecdfs(study: StudyView, dimension: int, data: pd.DataFrame) -> Figure:
    figure, grid = _by_function(study, data, (_TIME, _SHARE))
    for function, axes in grid.items():
        _over_time(axes, study, dimension, data.loc[function, "share"], True)
        axes.set(ylim=(-0.02, 1.03), yticks=[0, 0.5, 1])
    return figure


def _convergence(study: StudyView, dimension: int, data: pd.DataFrame) -> Figure:
    figure, grid = _by_function(study, data, (_TIME, "best error"))
    for function, axes in grid.items():
        errors = data.loc[function]
        _over_time(axes, study, dimension, errors["median"], True)
        bands = errors[["lower_quartile", "upper_quartile"]]
        for name in _algorithms(study, errors):
            style, band = _style(study, name), bands.loc[name]
            look = {"color": style["color"], "label": style["label"], "alpha": 0.13, "linewidth": 0}
            axes.fill_between(band.index / dimension, *band.to_numpy().T, **look)
        is_shown = bands.index.get_level_values("evaluations") / dimension >= axes.get_xlim()[0]
        _error_axis(axes, bands[is_shown].to_numpy())
    return figure


def _boxes(study: StudyView, dimension: int, data: pd.DataFrame) -> Figure:
    figure, grid = _by_function(study, data, ("", "final error"))
    count = len(study.algorithms)
    for function, axes in grid.items():
        errors = data.loc[function].loc[study.algorithms, "best":"worst"].to_numpy()
        for place, name in enumerate(study.algorithms):
            best, low, median, high, worst = errors[place].clip(max=_LARGEST)
            style = _style(study, name)
            look = {"color": style["color"], "label": style["label"], "solid_capstyle": "butt"}
            axes.plot([place, place], [best, worst], linewidth=0.9, **look)
            axes.plot([place, place], [low, high], linewidth=min(14, 80 / count), alpha=0.4, **look)
            axes.plot(place, median, marker=style["marker"], markersize=min(5, 70 / count), **look)
        axes.set(xticks=[], xlim=(-0.7, count - 0.3))
        _error_axis(axes, errors)
    return figure


def _heatmap(study: StudyView, dimension: int, shares: pd.DataFrame) -> Figure:
    names, functions = [study.labels[name] for name in shares.index], list(map(function_label, shares.columns))
    rows, columns = shares.shape
    left, cell = label_width(names) + 0.25, max(0.42, label_width(functions) + 0.1)
    width, height = left + cell * columns + 0.1, 0.28 * rows + 0.4
    figure = Figure(figsize=(width, height))
    axes = figure.add_axes((left / width, 0.1 / height, cell * columns / width, 0.28 * rows / height))
    axes.pcolormesh(shares.to_numpy(), cmap="Blues", vmin=0, vmax=100, edgecolors="white", linewidth=0.5)
    for (row, column), share in np.ndenumerate(shares.to_numpy()):
        axes.text(column + 0.5, row + 0.5, f"{share:.0f}", ha="center", va="center", color="w" if share > 65 else "k")
    axes.set_xticks(np.arange(columns) + 0.5, list(map(literal, functions)))
    axes.set_yticks(np.arange(rows) + 0.5, list(map(literal, names)))
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.spines[:].set_visible(False)
    axes.invert_yaxis()
    return figure


def _differences(study: StudyView, _: None, data: pd.DataFrame) -> Figure:
    """The critical-difference diagram, with a row an algorithm, so that long names and many of them fit."""
    test, ranks = study.friedman, data["mean_rank"]
    groups, names = test.groups(), [study.labels[name] for name in ranks.index]
    left, span = label_width(names) + 0.25, len(ranks) + 0.4 * len(groups) + 0.2
    width, height = left + 4.8, 0.27 * span + 0.9
    figure = Figure(figsize=(width, height))
    axes = figure.add_axes((left / width, 0.5 / height, 4.6 / width, 0.27 * span / height))
    bars = {group: len(ranks) - 0.2 + 0.4 * i for i, group in enumerate(groups)}
    for (low, high), row in bars.items():
        axes.plot([low, high], [row, row], color="k", linewidth=3, solid_capstyle="projecting")
    for row, (name, rank) in enumerate(ranks.items()):
        style = _style(study, name)
        axes.vlines(rank, row, span - 0.5, style["color"], linewidth=0.7, label=style["label"])
        axes.plot(rank, row, color=style["color"], marker=style["marker"], label=style["label"])
    axes.set_yticks(range(len(names)), list(map(literal, names)))
    axes.set(xlim=(0.9, len(ranks) + 0.1), ylim=(span - 0.5, -0.5), xlabel="mean rank (1 is best)")
    axes.set_title(f"Friedman p = {test.p:.2g}, critical difference {test.critical_difference:.2f}")
    axes.grid(axis="y")
    return figure


class _Kind(NamedTuple):
    data: Callable[[StudyView, Any], pd.DataFrame]  # for a dimension, or None
    draw: Callable[[StudyView, Any, pd.DataFrame], Figure]
    caption: str


_KINDS = {
    "differences": _Kind(
        figure_data.differences,
        _differences,
        "Mean ranks by score over all problems. A bar joins algorithms that do not differ significantly.",
    ),
    "ecdf": _Kind(figure_data.ecdf, _ecdf, "ECDF at D = {}: the share of (function, run, target) triples reached."),
    "heatmap": _Kind(
        figure_data.heatmap,
        _heatmap,
        "Scores at D = {}, as a percentage of the most that an algorithm can win on a function.",
    ),
    "ecdfs": _Kind(figure_data.ecdfs, _ecdfs, "ECDF of each function at D = {}."),
    "convergence": _Kind(
        figure_data.convergence,
        _convergence,
        "Median best error at D = {}, with a band from the first to the third quartile.",
    ),
    "boxes": _Kind(
        figure_data.boxes,
        _boxes,
        "Final errors at D = {}: median, quartiles, and whiskers to the best and the worst run.",
    ),
}


def caption(item: Item) -> str:
    return _KINDS[item.kind].caption.format(item.dimension)


def make_figure_data(study: StudyView, item: Item) -> pd.DataFrame:
    return _KINDS[item.kind].data(study, item.dimension)


def draw_figure(study: StudyView, item: Item, data: pd.DataFrame) -> Figure:
    with our_style():
        return _KINDS[item.kind].draw(study, item.dimension, data)
