"""Stored runs in IOHprofiler's format, which IOHanalyzer and iohinspector load."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from shadelab.files import file_name
from shadelab.problems.protocol import instance_of

PLAIN_VALUES = "shadelab; raw_y is the objective value"


def iohprofiler_files(algorithm: str, records: Iterable[dict[str, Any]]) -> Iterator[tuple[str, str]]:
    """The path and content of each file for one algorithm's runs. `raw_y` is the error, if there is an optimum."""
    functions: dict[Any, dict[int, list[dict[str, Any]]]] = {}
    has_optimum = {}
    for record in records:
        suite = record["suite"]
        has_optimum[record["function"]] = record["optimum"] is not None
        functions.setdefault(record["function"], {}).setdefault(record["dimension"], []).append(record)
    for position, (function, dimensions) in enumerate(functions.items(), 1):
        number, name = (position, function) if suite == "custom" else (function, f"{suite}-F{function}")
        scenarios = []
        for dimension, runs in dimensions.items():
            path = f"data_f{number}/IOHprofiler_f{number}_DIM{dimension}.dat"
            scenarios.append({"dimension": dimension, "path": path, "runs": list(map(_summary, runs))})
            yield f"{file_name(algorithm)}/{path}", "".join(map(_trace, runs))
        index = {
            "version": "0.3.18",
            "suite": suite,
            "function_id": number,
            "function_name": name,
            "maximization": False,
            "algorithm": {"name": algorithm, "info": "shadelab" if has_optimum[function] else PLAIN_VALUES},
            "attributes": ["evaluations", "raw_y"],
            "scenarios": scenarios,
        }
        yield f"{file_name(algorithm)}/IOHprofiler_f{number}.json", json.dumps(index, indent=1)


def _summary(run: dict[str, Any]) -> dict[str, Any]:
    best = {"evals": [0, *run["trace_evaluations"]][-1], "y": run["error"], "x": run["best_point"] or []}
    return {"instance": instance_of(run["problem"], run["run"]), "evals": run["evaluations_used"], "best": best}


def _trace(run: dict[str, Any]) -> str:
    # The format ends a run with its last evaluation.
    points = dict(zip(run["trace_evaluations"], run["trace_errors"], strict=True)) | {
        run["evaluations_used"]: run["error"]
    }
    return "evaluations raw_y\n" + "".join(f"{count} {error!r}\n" for count, error in points.items())
