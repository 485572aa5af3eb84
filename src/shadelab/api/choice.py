"""From a caller's arguments to the optimizer, its settings and its first points."""

import threading
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shadelab.api.domain import Domain
from shadelab.api.first_points import designed_points, given_points
from shadelab.api.scipy_keywords import iteration_size
from shadelab.config.algorithms import Algorithm, look_up, resolve_algorithms, setting_at
from shadelab.config.yaml_file import read_yaml
from shadelab.native.layout import Floats
from shadelab.optimizers.catalog import CATALOG
from shadelab.template import template_folder

_reading_settings = threading.Lock()  # pydantic builds its models on first use, which is not safe from threads


class Choice(NamedTuple):
    optimizer: str
    settings: dict[str, Any]
    seed: int
    first_points: Floats | None  # they take the first places of the first batch
    prelude: Floats | None  # or else these are evaluated beforehand, and the search starts from the best


def choose(
    name: str,
    changes: dict[str, Any],
    domain: Domain,
    x0: ArrayLike | None,
    popsize: float | None,
    init: str | ArrayLike | None,
    rng: np.random.Generator,
) -> Choice:
    points = given_points(init, domain)
    size = iteration_size(popsize, points, domain)
    if popsize is not None and "population" in changes:
        raise ValueError("give either popsize or population")
    with _reading_settings:
        algorithm = look_up(name, _algorithms(), ("algorithm",)).changed(changes, ("settings",))
        # A plain differential evolution takes any points as its first population.
        takes_points = algorithm.optimizer in ("shade", "l-srtde") and not setting_at(algorithm.settings, "stages")
        if points is not None and takes_points:
            algorithm = algorithm.changed({"population": size}, ("init",))
        elif popsize is not None and "population" in type(algorithm.settings).model_fields:
            algorithm = algorithm.changed({"population": size}, ("popsize",))
        settings = algorithm.resolve(len(domain.lower))
    seed = int(rng.integers(2**32))
    if isinstance(init, str) and init != "random":
        points = designed_points(init, settings["population"] if takes_points else size, domain, rng)
    if x0 is not None:
        x0 = np.clip(np.asarray(x0, float), domain.lower, domain.upper)
        points = x0[None] if points is None else np.vstack([x0, points[1:]])
    if points is None or takes_points or len(points) == 1:
        return Choice(algorithm.optimizer, settings, seed, points, None)
    return Choice(algorithm.optimizer, settings, seed, None, points)


@cache
def _algorithms() -> dict[str, Algorithm]:
    """The compiled ones, built in or of the shipped config. A config in the working directory plays no part."""
    algorithms = resolve_algorithms(read_yaml(template_folder() / "config.yaml")["algorithms"])
    return {name: algorithm for name, algorithm in algorithms.items() if CATALOG[algorithm.optimizer].is_stepper}
