"""What problems are called in tables and figures."""

from collections.abc import Iterable


def function_label(function: object) -> str:
    return function if isinstance(function, str) else f"F{function}"


def problem_labels(problems: Iterable[tuple[int, int | str]]) -> list[str]:
    """For pairs of dimension and function. The dimension is named if there are several."""
    problems = list(problems)
    if len({dimension for dimension, _ in problems}) == 1:
        return [function_label(function) for _, function in problems]
    return [f"{function_label(function)}, D = {dimension}" for dimension, function in problems]
