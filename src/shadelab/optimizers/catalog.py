"""How each optimizer is run. Jobs read this table, so it is kept apart from the settings, which need pydantic."""

from importlib import import_module
from types import ModuleType
from typing import NamedTuple

MAX_POPULATION = 20_000


class Entry(NamedTuple):
    module: str  # in this package
    is_stepper: bool  # it has `start`, which gives a compiled `Stepper`; else `optimize`, like a user's optimizer
    microseconds: float  # its own rough cost for an evaluation at D = 20


CATALOG = {
    "shade": Entry("shade", True, 0.2),
    "des": Entry("des", True, 0.2),
    "cma-es": Entry("cma_es", True, 0.4),
    "l-srtde": Entry("l_srtde", True, 0.2),
    "coordinate-search": Entry("coordinate", True, 0.1),
    "stages": Entry("stages", True, 0.4),
    "minionpy": Entry("minionpy", False, 3.0),
    "scipy-de": Entry("scipy_de", False, 15.0),
    "random-search": Entry("random_search", False, 0.5),
    "custom": Entry("custom", False, 15.0),
}


def optimizer_module(optimizer: str) -> str:
    """The name is put together at run time, so that a fingerprint follows only the optimizer in use."""
    return f"shadelab.optimizers.{CATALOG[optimizer].module}"


def import_optimizer(optimizer: str) -> ModuleType:
    return import_module(optimizer_module(optimizer))
