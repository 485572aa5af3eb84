"""Stored runs as data frames."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from shadelab.errors import InputError
from shadelab.harness import trace
from shadelab.problems.competitions import CHECKPOINTS
from shadelab.problems.protocol import below_optimum
from shadelab.store.manifest import Entry, Manifest
from shadelab.store.runs import read_run

KEYS = ["algorithm", "function", "dimension", "run"]
_CURVE_KEYS = ["algorithm", "function", "run"]
OUTCOMES = ["error", "evaluations", "evaluations_used", "restarts", "outside", "seed"]
_STORED = [*KEYS, *OUTCOMES, "budget", "cpu_seconds", "code", "best_value", "optimum"]
_DERIVED = ["has_optimum", "versions", "course", "was_ended", "first_error", "best_point"]


class Results(NamedTuple):
    runs: pd.DataFrame  # a row a run
    curves: dict[int, pd.DataFrame]  # by dimension: the best error of (algorithm, function, run) × evaluations
    rows: dict[int, pd.DataFrame] = {}  # noqa: RUF012  likewise at a competition's own checkpoints, where they are known

    def within(self, runs: pd.DataFrame) -> "Results":
        """Only these of the runs, with their curves."""

        def chosen(frames: dict[int, pd.DataFrame]) -> dict[int, pd.DataFrame]:
            keys = {size: pd.MultiIndex.from_frame(part[_CURVE_KEYS]) for size, part in runs.groupby("dimension")}
            return {size: frame[frame.index.isin(keys[size])] for size, frame in frames.items() if size in keys}

        return Results(runs, chosen(self.curves), chosen(self.rows))


def joined(parts: list[Results]) -> Results:
    """A part may have no curves."""

    def by_dimension(frames: list[dict[int, pd.DataFrame]]) -> dict[int, pd.DataFrame]:
        dimensions = dict.fromkeys(dimension for part in frames for dimension in part)
        return {size: pd.concat([part[size] for part in frames if size in part]) for size in dimensions}

    runs = pd.concat([part.runs for part in parts if len(part.runs)] or [parts[0].runs], ignore_index=True)
    return Results(runs, by_dimension([part.curves for part in parts]), by_dimension([part.rows for part in parts]))


def read_records(study: Manifest, entries: Iterable[Entry]) -> Iterator[dict[str, Any]]:
    """The study's runs of these tasks, with the algorithm's name added."""
    for entry in entries:
        for run, path in enumerate(study.run_paths(entry), 1):
            try:
                yield read_run(path) | {"algorithm": entry.algorithm}
            except FileNotFoundError:
                missing = f"run {run} of {entry.algorithm} on function {entry.function} is missing"
                raise InputError(f"{path}: {missing}; run its study") from None


def load_runs(records: Iterable[dict[str, Any]]) -> Results:
    """Where the optimum is unknown, the errors are plain values, as in the store. See `from_best`."""
    lines, curves, rows, times = [], [], [], {}
    for record in records:
        if record["optimum"] is not None and (fault := below_optimum(record["best_value"], record["optimum"])):
            raise InputError(f"{record['algorithm']} on {record['function']}, run {record['run']}: {fault}")
        dimension, budget = record["dimension"], record["budget"]
        history = np.array(record["trace_evaluations"]), np.array(record["trace_errors"])
        times[dimension] = trace.time_grid(dimension, budget)
        curves.append(trace.best_at(*history, times[dimension]))
        first_error = np.nan
        if count := record["problem"].get("checkpoints"):
            checkpoints = _checkpoints(count, dimension, budget)
            rows.append(trace.best_at(*history, checkpoints))
            first_error = float(trace.best_at(*history, min(record["first_batch"], checkpoints[0])))
        made_with = ", ".join(f"{name} {version}" for name, version in record["versions"].items())
        course = hash((*(record["best_point"] or ()), *record["trace_evaluations"], *record["trace_errors"]))
        point = np.array(record["best_point"] or [])
        extras = [record["optimum"] is not None, made_with, course, record.get("was_ended", False), first_error, point]
        lines.append([record[key] for key in _STORED] + extras)
    table = pd.DataFrame(lines, columns=[*_STORED, *_DERIVED])
    kinds = dict.fromkeys(["restarts", "outside", "seed"], "Int64") | {"optimum": "float", "has_optimum": "bool"}
    results = Results(table.astype(kinds), {}, {})
    for dimension, part in table.groupby("dimension"):
        index = pd.MultiIndex.from_frame(part[KEYS]).droplevel("dimension")
        errors = np.array([curves[line] for line in part.index])
        results.curves[dimension] = pd.DataFrame(errors, index, times[dimension])
        if rows:
            results.rows[dimension] = pd.DataFrame(np.array([rows[line] for line in part.index]), index)
    return results


def from_best(results: Results) -> Results:
    """Where the optimum is unknown, let the best value of any of these runs stand in for it."""
    runs = results.runs
    if "has_optimum" not in runs or runs["has_optimum"].all():
        return results
    best = runs.groupby(["dimension", "function"])["error"].transform("min")
    offsets = best.where(~runs["has_optimum"] & np.isfinite(best), 0.0)
    by_problem = offsets.groupby([runs["dimension"], runs["function"]]).first()

    def shifted(frames: dict[int, pd.DataFrame]) -> dict[int, pd.DataFrame]:
        return {
            dimension: frame.sub(by_problem[dimension][frame.index.get_level_values("function")].to_numpy(), axis=0)
            for dimension, frame in frames.items()
        }

    return Results(runs.assign(error=runs["error"] - offsets), shifted(results.curves), shifted(results.rows))


def run_table(runs: pd.DataFrame) -> pd.DataFrame:
    """The columns of STUDY_runs.csv. An error from the best value means nothing elsewhere, so the value goes along."""
    table = runs[KEYS + OUTCOMES]
    if runs["has_optimum"].all():
        return table
    points = runs["best_point"].map(lambda point: str(point.tolist()), na_action="ignore")
    return table.assign(best_value=runs["best_value"], optimum=runs["optimum"], best_point=points)


@cache
def _checkpoints(count: int, dimension: int, budget: int) -> np.ndarray:
    return np.array(CHECKPOINTS[count](dimension, budget))


def load_study(manifest: Manifest) -> Results:
    """The study's own runs, without the imported ones."""
    return load_runs(read_records(manifest, manifest.tasks))
