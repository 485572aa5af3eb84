"""A user's function."""

from collections.abc import Mapping
from copy import deepcopy
from functools import cache, partial
from typing import Any

from numpy.typing import ArrayLike

from shadelab.native.layout import Floats
from shadelab.problems.problem import PythonProblem
from shadelab.problems.values import as_value, as_values
from shadelab.user_code.loading import load_function

_load_once = cache(load_function)  # a method's object serves all runs, so that they have one problem


def load(suite: str, function: str, dimension: int, definition: Mapping[str, Any], run: int) -> PythonProblem:
    objective = _load_once(definition["function"], definition["source"])
    if options := definition.get("options"):
        objective = partial(objective, **deepcopy(options))  # a copy, in case the function changes a list

    def evaluate(points: Floats) -> ArrayLike:
        if definition["vectorized"]:
            return as_values(objective(points), len(points))
        return [as_value(objective(point)) for point in points]

    return PythonProblem(evaluate, definition["bounds"], definition["optimum"])
