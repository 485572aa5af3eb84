"""Runs in IOHprofiler's format: for each function an index in JSON, and a file of improvements for each dimension."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from shadelab.errors import InputError
from shadelab.exchange.delimited import MAX_BYTES
from shadelab.exchange.iohprofiler import PLAIN_VALUES
from shadelab.exchange.layouts import EITHER, VALUE, Reading
from shadelab.files import read_text
from shadelab.harness import trace
from shadelab.problems.protocol import SOLVED
from shadelab.store.results import KEYS, Results

History = tuple[np.ndarray, np.ndarray]  # evaluations, and the best result after each


def read_iohprofiler(indexes: list[Path], reading: Reading) -> Results:
    """There are curves for the dimensions whose budgets `reading` has."""
    runs, curves = [], defaultdict(dict)  # type: ignore[var-annotated]
    counts: Counter[tuple[object, ...]] = Counter()  # several folders may hold runs of one algorithm
    for path in indexes:
        try:
            found = list(_runs(path, json.loads(read_text(path, MAX_BYTES)), reading))
        except InputError:
            raise
        except (ValueError, LookupError, TypeError, RecursionError) as error:
            raise InputError(f"{path}: is not an index of IOHprofiler: {type(error).__name__}: {error}") from None
        for run, history in found:
            algorithm, function, dimension = key = tuple(run[name] for name in KEYS[:3])
            counts[key] += 1
            runs.append(run | {"run": counts[key], "place": f"{path}: run {counts[key]}", "source": str(path)})
            if dimension in reading.budgets:
                times = trace.time_grid(dimension, reading.budgets[dimension])
                curves[dimension][algorithm, function, counts[key]] = pd.Series(trace.best_at(*history, times), times)
    if not runs:
        raise InputError(f"{indexes[0]}: lists no runs")
    frames = {size: pd.DataFrame(own).T.rename_axis(["algorithm", "function", "run"]) for size, own in curves.items()}
    return Results(pd.DataFrame(runs), frames, {})


def _runs(path: Path, index: dict[str, Any], reading: Reading) -> Iterator[tuple[dict[str, Any], History]]:
    if index["maximization"]:
        raise InputError(f"{path}: holds a maximization, and shadelab compares minimizations")
    suite, name = index.get("suite"), str(index["function_name"])
    is_named = suite == "custom" or name in dict(reading.problems)
    is_value = index["algorithm"].get("info") == PLAIN_VALUES
    for scenario in index["scenarios"]:
        data = path.parent / scenario["path"].replace("\\", "/")
        histories = _histories(data)
        if len(histories) != len(scenario["runs"]):
            raise InputError(f"{data}: has {len(histories)} runs, and {path.name} lists {len(scenario['runs'])}")
        for listed, (evaluations, results) in zip(scenario["runs"], histories, strict=True):
            # The index has more digits, and a logger may have left out the last improvement.
            best, found_at = float(listed["best"]["y"]), listed["best"]["evals"]
            before = evaluations < found_at
            evaluations, results = np.append(evaluations[before], found_at), np.append(results[before], best)
            is_solved = best <= SOLVED and not is_value
            run = {
                "algorithm": str(index["algorithm"]["name"]),
                "function": name if is_named else int(index["function_id"]),
                "dimension": int(scenario["dimension"]),
                "error": best,
                "evaluations": float(evaluations[np.argmax(results <= SOLVED)] if is_solved else listed["evals"]),
                "kind": VALUE if is_value else EITHER,
                "suite": suite if index["algorithm"].get("info", "").startswith("shadelab") else None,
            }
            yield run, (evaluations, results)


def _histories(path: Path) -> list[History]:
    """Each run begins with a line of headings."""
    runs: list[list[tuple[float, float]]] = []
    for number, line in enumerate(read_text(path, MAX_BYTES).split("\n"), 1):
        cells = line.split()
        if cells and cells[0] == "evaluations" and "raw_y" in cells:
            runs.append([])
            column = cells.index("raw_y")
        elif cells:
            try:
                runs[-1].append((float(cells[0]), float(cells[column])))
            except (ValueError, IndexError):
                raise InputError(f"{path}: line {number}: expected evaluations and raw_y; got {line[:60]!r}") from None
    points = [np.array(run).reshape(-1, 2) for run in runs]
    return [(own[:, 0], np.fmin.accumulate(np.where(np.isnan(own[:, 1]), np.inf, own[:, 1]))) for own in points]
