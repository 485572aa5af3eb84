"""The score of each competition, with its bootstrap."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from shadelab.analysis.bootstrap import bootstrap_scores, resample_counts
from shadelab.analysis.scores import cec_scores
from shadelab.analysis.trials import PROBLEM, SOLVED

WEIGHTS_2017 = {10: 0.1, 30: 0.2, 50: 0.3, 100: 0.4}
Rows = Mapping[int, pd.DataFrame]  # by dimension: (algorithm, function, run) × the 1000 checkpoints


class Scores(NamedTuple):
    by_problem: pd.DataFrame  # (dimension, function) × algorithm
    # By dimension, and for all together under None.
    totals: dict[int | None, pd.Series]
    resampled: dict[int | None, pd.DataFrame]  # resample × algorithm; empty unless it was asked for


class Scoring(NamedTuple):
    title: str
    compute: Callable[[pd.DataFrame, Rows, bool], Scores]  # from the runs and their rows; with resamples or not
    most: Callable[[int, int], float]  # points on a problem, for so many algorithms and runs
    needs_rows: bool = False
    is_sum: bool = True  # of the points on the problems
    digits: int | str = "exact"  # to which errors are rounded, unless the user says otherwise


def _summed(by_problem: pd.DataFrame, resampled: Mapping[int, pd.DataFrame]) -> Scores:
    totals = dict(by_problem.groupby("dimension").sum().iterrows()) | {None: by_problem.sum()}
    scores = Scores(by_problem, totals, {})
    if resampled:
        scores.resampled.update([*resampled.items(), (None, sum(resampled.values()))])
    return scores


def _cec2022(runs: pd.DataFrame, rows: Rows, with_resamples: bool) -> Scores:
    return _summed(cec_scores(runs), bootstrap_scores(runs) if with_resamples else {})


class _Problem(NamedTuple):
    key: tuple[int, int]  # dimension and function
    trials: pd.DataFrame  # by algorithm, then run
    counts: np.ndarray  # how often each run is drawn, sample × run; the first sample is the runs as they are


def _problems(runs: pd.DataFrame, with_resamples: bool) -> Iterator[_Problem]:
    places = {name: place for place, name in enumerate(runs["algorithm"].unique())}
    draws = resample_counts(runs["run"].nunique())
    for key, trials in runs.assign(place=runs["algorithm"].map(places)).groupby(PROBLEM):
        counts = np.ones((1, len(trials) // len(places)), int)
        yield _Problem(
            key, trials.sort_values(["place", "run"]), np.vstack([counts, next(draws)]) if with_resamples else counts
        )


def zeroed(errors: np.ndarray) -> np.ndarray:
    return np.where(errors <= SOLVED, 0.0, errors)


def _by_rows(points: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> Callable[[pd.DataFrame, Rows, bool], Scores]:
    """`points` takes a problem's errors, trial × row, and the counts. It gives sample × algorithm."""

    def compute(runs: pd.DataFrame, rows: Rows, with_resamples: bool) -> Scores:
        algorithms, by_problem = runs["algorithm"].unique(), {}
        resampled: dict[int, pd.DataFrame] = {}
        for (dimension, function), trials, counts in _problems(runs, with_resamples):
            index = pd.MultiIndex.from_frame(trials[["algorithm", "function", "run"]])
            scores = points(zeroed(rows[dimension].loc[index].to_numpy()), counts)
            by_problem[dimension, function] = scores[0]
            if with_resamples:
                resampled[dimension] = resampled.get(dimension, 0) + pd.DataFrame(scores[1:], columns=algorithms)
        return _summed(pd.DataFrame(by_problem, index=algorithms).T.rename_axis(PROBLEM), resampled)

    return compute


def _first_rows(errors: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """The first row at which one trial's errors are at or below each target."""
    return np.searchsorted(-np.minimum.accumulate(errors), -targets)


def places_2024(errors: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """Target × trial. Those that reach it by the last row but one come first, by time; then the others, by error."""
    times = np.array([_first_rows(own, targets) for own in errors]).T
    return np.where(errors[:, -2] <= targets[:, None], times, errors.shape[1] + rankdata(errors[:, -1], "dense"))


def points_2024(errors: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """The target is the mean final error, so each sample has its own."""
    samples, runs = counts.shape
    drawn = np.repeat(np.tile(np.arange(runs), samples), counts.ravel()).reshape(samples, runs)
    trials = np.hstack([drawn + start for start in range(0, len(errors), runs)])
    finals = errors[:, -1]
    is_finite = np.isfinite(finals)[trials]  # a failed run must not make every target infinite
    targets = np.where(is_finite, finals[trials], 0).sum(axis=1) / np.maximum(1, is_finite.sum(axis=1))
    points = rankdata(-np.take_along_axis(places_2024(errors, targets), trials, axis=1), axis=1)
    return points.reshape(samples, -1, runs).sum(axis=2) - runs * (runs + 1) / 2


def pair_points_2026(errors: np.ndarray) -> np.ndarray:
    """Trial × trial. A pair contests a point for the lower final error, and one for being first at the higher."""
    finals = errors[:, -1]
    times = np.array([_first_rows(own, np.maximum(own[-1], finals)) for own in errors])
    levels = rankdata(finals)
    return 1 + (np.sign(levels - levels[:, None]) + np.sign(times.T - times)) / 2


def points_2026(errors: np.ndarray, counts: np.ndarray) -> np.ndarray:
    runs, wins = counts.shape[1], pair_points_2026(errors)
    by_runs = wins.reshape(-1, runs, len(errors) // runs, runs).sum(axis=2)  # algorithm × its run × the others' run
    return np.stack([((counts @ own) * counts).sum(axis=1) for own in by_runs], axis=1) - runs  # none meets itself


def _cec2017(runs: pd.DataFrame, rows: Rows, with_resamples: bool) -> Scores:
    """Half for the weighted sum of mean errors, and half for that of the ranks by them."""
    algorithms, by_problem = runs["algorithm"].unique(), {}
    sums: dict[int, np.ndarray] = {}  # errors and ranks × sample × algorithm
    for (dimension, function), trials, counts in _problems(runs, with_resamples):
        errors = zeroed(trials["error"].to_numpy()).reshape(len(algorithms), -1).clip(max=1e300)
        # In sorted order, so that the same errors in other runs give the same mean.
        means = np.sort(counts[:, None, :] * errors).sum(axis=2) / counts.shape[1]
        ranks = rankdata(means, axis=1)
        by_problem[dimension, function] = len(algorithms) - ranks[0]
        sums[dimension] = sums.get(dimension, 0) + WEIGHTS_2017[dimension] * np.array([means, ranks])
    scores = Scores(pd.DataFrame(by_problem, index=algorithms).T.rename_axis(PROBLEM), {}, {})
    for part, summed in [*sums.items(), (None, np.sum(list(sums.values()), axis=0))]:
        least = summed.min(axis=2, keepdims=True)
        points = 50 * np.divide(least, summed, out=np.ones_like(summed), where=summed > least).sum(axis=0)
        scores.totals[part] = pd.Series(points[0], algorithms)
        if with_resamples:
            scores.resampled[part] = pd.DataFrame(points[1:], columns=algorithms)
    return scores


def _pairs(algorithms: int, runs: int) -> float:
    return runs**2 * max(1, algorithms - 1)


SCORINGS = {
    "cec2017": Scoring("CEC 2017", _cec2017, lambda algorithms, _: max(1, algorithms - 1), is_sum=False),
    "cec2022": Scoring("CEC 2022", _cec2022, _pairs, digits=6),
    "cec2024": Scoring("CEC 2024", _by_rows(points_2024), _pairs, needs_rows=True),
    "cec2026": Scoring("CEC 2026", _by_rows(points_2026), lambda m, n: 2 * _pairs(m, n) + n * (n - 1), needs_rows=True),
}


def rounded_rows(rows: Rows, digits: int | str) -> Rows:
    if digits == "exact":
        return rows
    return {dimension: errors.map(lambda error: float(f"{error:.{digits}g}")) for dimension, errors in rows.items()}


def ranking(scores: Scores) -> pd.DataFrame:
    """A row an algorithm: its score in each dimension, the total, and its place."""
    table = pd.DataFrame({"total" if part is None else f"score_{part}": total for part, total in scores.totals.items()})
    table["place"] = table["total"].rank(ascending=False, method="min").astype(int)
    return table.rename_axis(index="algorithm")
