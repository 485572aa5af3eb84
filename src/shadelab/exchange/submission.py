"""Read the files of a competition's entrants."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from shadelab.errors import InputError
from shadelab.exchange.layouts import Reading, ResultFile, is_of_2017, renumbered, without_extra_rows
from shadelab.exchange.matrix import ROWS, NotAResult, read_matrix
from shadelab.exchange.names import Warn, identify
from shadelab.exchange.plausibility import warn_of_jumps, warn_of_levels
from shadelab.harness import trace
from shadelab.problems import competitions
from shadelab.problems.catalog import SUITES
from shadelab.problems.protocol import CHECKPOINTS, SOLVED
from shadelab.store.results import KEYS, Results


def read_submissions(files: Iterable[Path], warn: Warn, reading: Reading | None = None) -> Results:
    reading = reading or Reading()
    read = _read_files(files, warn)
    for file in read:
        warn_of_jumps(file, warn)
    series: dict[tuple[str, int], dict[int, ResultFile]] = defaultdict(dict)
    for file in without_extra_rows(renumbered(read, reading, warn), reading, warn):
        if other := series[file.algorithm, file.dimension].get(file.function):
            raise InputError(f"{file.path}: gives the same runs as {other.path}")
        series[file.algorithm, file.dimension][file.function] = file
    if not series:
        raise InputError(f"{read[0].path}: F2 is withdrawn, and there is nothing else to read")
    runs, curves, rows = [], defaultdict(list), defaultdict(list)
    for (algorithm, dimension), by_function in series.items():
        own = [by_function[function] for function in sorted(by_function)]
        warn_of_levels([file for file in own if is_of_2017(file, reading)], warn)
        budget = _budget(dimension, [file.matrix for file in own], reading)
        grid = trace.time_grid(dimension, budget)
        for file in own:
            count = CHECKPOINTS if len(file.matrix) == ROWS else len(file.matrix)
            times = np.array(competitions.CHECKPOINTS[count](dimension, budget))
            if file.function in reading.without_optimum:
                errors, ends = _values(file.path, file.matrix[:count]), np.full(file.matrix.shape[1], budget)
            else:
                errors, ends = _errors(file.path, file.matrix[:count], warn), _ends(file.path, file.matrix, times, warn)
            identity = [algorithm, file.function, dimension, np.arange(1, len(ends) + 1)]
            frame = pd.DataFrame(dict(zip(KEYS, identity, strict=True)))
            is_checked = is_of_2017(file, reading) or None  # for the bias, above
            runs.append(frame.assign(error=errors[-1], evaluations=ends, budget=budget, is_checked=is_checked))
            index = pd.MultiIndex.from_frame(frame).droplevel("dimension")
            curves[dimension].append(
                pd.DataFrame([trace.best_at(times, column, grid) for column in errors.T], index, grid)
            )
            if count == 1000:
                rows[dimension].append(pd.DataFrame(errors.T, index))
    return Results(pd.concat(runs, ignore_index=True), _joined(curves), _joined(rows))


def _joined(by_dimension: dict[int, list[pd.DataFrame]]) -> dict[int, pd.DataFrame]:
    return {dimension: pd.concat(frames) for dimension, frames in by_dimension.items()}


def _read_files(paths: Iterable[Path], warn: Warn) -> list[ResultFile]:
    files, misshapen = [], []
    for path in paths:
        algorithm, function, dimension = identify(path) or ("", 0, 0)
        try:
            files.append(ResultFile(path, algorithm, function, dimension, read_matrix(path)))
        except NotAResult as fault:
            misshapen.append((algorithm, fault))
    for algorithm, misfit in misshapen:
        if not files or any(file.algorithm == algorithm for file in files):
            raise misfit
        warn(f"{misfit}; skipped")
    return files


def _budget(dimension: int, matrices: list[np.ndarray], reading: Reading) -> int:
    """The FEterm that nearly all unsolved runs share, or else the competition's budget."""
    ends = [end for m in matrices if len(m) == ROWS for end in m[-1][abs(m[-2]) > SOLVED] if end > ROWS]
    if ends and (common := Counter(ends).most_common(1)[0])[1] >= 0.9 * len(ends) and np.isfinite(common[0]):
        return int(common[0])
    budgets = (
        SUITES[reading.suite].budgets if reading.suite in SUITES and len(matrices[0]) in (CHECKPOINTS, ROWS) else {}
    )
    return budgets.get(dimension, 10_000 * dimension)


def _values(file: Path, values: np.ndarray) -> np.ndarray:
    if (wrong := ~(values[-1] > -np.inf)).any():
        raise InputError(f"{file}: the final value of run {wrong.argmax() + 1} is {values[-1][wrong][0]}")
    return np.where(np.isnan(values), np.inf, values)


def _errors(file: Path, errors: np.ndarray, warn: Warn) -> np.ndarray:
    if (wrong := np.isnan(errors[-1]) | (errors[-1] < -SOLVED)).any():
        error = errors[-1][wrong][0]
        advice = ", which is negative. For objective values, `rank` has --values" if error < 0 else ""
        raise InputError(f"{file}: the final error of run {wrong.argmax() + 1} is {error}{advice}")
    if np.isnan(errors).any():
        warn(f"{file}: NaN at a checkpoint before the last; read as no error reached yet")
    errors = np.where(np.isnan(errors), np.inf, np.maximum(errors, SOLVED))
    if (errors[1:] > errors[:-1]).any():
        warn(f"{file}: errors rise between checkpoints, so they are not the best so far; read as they are")
    return errors


def _ends(file: Path, matrix: np.ndarray, times: np.ndarray, warn: Warn) -> np.ndarray:
    """FEterm. Where the file's cannot be one, the first checkpoint that shows the run solved stands in."""
    budget, is_solved = times[-1], matrix[: len(times)] <= SOLVED
    solved = is_solved[-1]
    estimates = np.where(solved, times[is_solved.argmax(axis=0)], budget)
    if len(times) != CHECKPOINTS:  # the other years' files have none
        return estimates
    instead = "using the first checkpoint that is solved"
    if len(matrix) == CHECKPOINTS:
        if (matrix[-1] > matrix[-2]).mean() > 0.5:
            raise InputError(f"{file}: the 16th and last row looks like FEterm, so a row is missing")
        warn(f"{file}: there is no row 17 with FEterm; {instead}")
        return estimates
    ends = matrix[-1]
    if (wrong := ~np.isfinite(ends) | (ends < 0) | (ends != np.floor(ends))).any():
        raise InputError(f"{file}: FEterm of run {wrong.argmax() + 1} must be a whole number; got {ends[wrong][0]}")
    if (ends <= ROWS).all():
        warn(f"{file}: row 17 holds checkpoint numbers, not evaluations; {instead}")
        return estimates
    if (late := (ends == budget) & (estimates < budget)).any():
        warn(f"{file}: FEterm is the full budget for runs that were solved earlier; {instead}")
    if (~solved & (ends < budget)).any():
        warn(f"{file}: FEterm is below the budget for unsolved runs; using the budget")
    if (ends > budget).any():
        warn(f"{file}: FEterm exceeds the budget of {budget:,}; read as it is")
    return np.where(late | (~solved & (ends < budget)), estimates, ends).astype(np.int64)
