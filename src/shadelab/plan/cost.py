"""What a task costs, as far as can be told before it has run."""

import math
from typing import Any

from shadelab.harness.task import Task
from shadelab.optimizers.catalog import CATALOG, MAX_POPULATION
from shadelab.problems.catalog import is_compiled


def typical_seconds(task: Task) -> float:
    """A rough CPU time for one run that uses its whole budget."""
    microseconds = CATALOG[task.optimizer].microseconds
    if not is_compiled(task.suite):
        microseconds += 3.0
    if task.settings.get("clusters", 1) > 1:
        microseconds += 100.0 if task.settings["clusterer"] else largest_population(task) / 2000
    return task.budget * microseconds * 1e-6 * max(1, task.dimension / 20)


def largest_population(task: Task) -> int:
    searches = task.settings["stages"] if task.optimizer == "stages" else [task.settings]
    return max(_population(search, task.budget) for search in searches)


def _population(settings: dict[str, Any], budget: int) -> int:
    if factor := settings.get("population_factor"):
        return min(round(factor * math.sqrt(budget)), MAX_POPULATION)
    return max(settings.get(key) or 0 for key in ("population", "restart_population"))
