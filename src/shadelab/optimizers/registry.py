"""The optimizers that a config can name, with their settings. `catalog` says how each is run."""

from collections.abc import Sequence
from typing import Any, ClassVar, Literal

from pydantic import Field

from shadelab.errors import unknown
from shadelab.optimizers.cma_es.settings import CmaEsSettings
from shadelab.optimizers.coordinate.settings import CoordinateSettings
from shadelab.optimizers.des.settings import DesSettings
from shadelab.optimizers.l_srtde.settings import LSrtdeSettings
from shadelab.optimizers.minionpy_options import checked_options
from shadelab.optimizers.schema import Data, Options, Reference, SettingError, Settings, user_code_keys
from shadelab.optimizers.shade.settings import ShadeSettings
from shadelab.optimizers.stages.settings import StagesSettings


class MinionpySettings(Settings):
    library: ClassVar = "minionpy"

    algorithm: Literal[
        "ABC", "ACMAES", "AGSK", "ARRDE", "BIPOP_aCMAES", "CMAES", "DA", "DE", "DMSPSO", "IMODE", "j2020", "JADE",
        "jSO", "L_BFGS", "L_BFGS_B", "LSHADE", "LSHADE_cnEpSin", "LSRTDE", "NelderMead", "NLSHADE_LBC",
        "NLSHADE_RSP", "PSO", "RCMAES", "RDEX", "SPSO2011",
    ]  # fmt: skip
    """Its name in minionpy."""
    options: Options = Field(default={})
    """minionpy's options for it. The tolerance stops are off unless given here."""

    def resolve(self, dimension: int) -> dict[str, Any]:
        return super().resolve(dimension) | {"options": checked_options(self.algorithm, self.options)}

    def fails_on(self, bounds: Sequence[Sequence[float]]) -> bool:
        widths = [upper - lower for lower, upper in bounds]
        if min(widths) == 0:
            return True
        if self.algorithm in ("NLSHADE_LBC", "SPSO2011"):  # they take all ranges to be alike
            return len(set(map(tuple, bounds))) > 1
        if self.algorithm in ("DA", "L_BFGS", "L_BFGS_B"):  # their steps and tolerances are absolute
            return min(widths) < 0.5 or max(widths) > min(1e4, 1e3 * min(widths))
        return False


class ScipyDeSettings(Settings):
    library: ClassVar = "scipy"

    options: Options = Field(default={})
    """Arguments of `differential_evolution`. Tolerance stops and polishing are off, and updating is deferred."""

    def resolve(self, dimension: int) -> dict[str, Any]:
        known = ("strategy", "popsize", "mutation", "recombination", "init", "updating", "tol", "atol", "maxiter")
        if others := self.options.keys() - known:
            raise SettingError(unknown("option", min(others), known), "options")
        options = dict(self.options)
        if "tol" in options:
            options.setdefault("atol", 0)  # in place of the negative one that turns the stop off
        if options:
            _try_scipy_options(options, dimension)
        return super().resolve(dimension) | {"options": options}


def _try_scipy_options(options: dict[str, Any], dimension: int) -> None:
    from scipy.optimize import differential_evolution

    if options.get("updating", "deferred") not in ("immediate", "deferred"):
        raise SettingError(unknown("updating", options["updating"], ["immediate", "deferred"]), "options")
    for key in options.keys() & {"popsize", "maxiter", "recombination", "tol", "atol"}:
        value, is_count = options[key], key in ("popsize", "maxiter")
        if isinstance(value, bool) or not isinstance(value, int | float) or (is_count and (value % 1 or value < 1)):
            raise SettingError(
                f"{key} must be a {'positive whole ' if is_count else ''}number; got {value!r}", "options"
            )
        if is_count:
            options[key] = int(value)
    try:
        trial = options | {"popsize": 1, "maxiter": 0}
        differential_evolution(lambda x: 0.0, [(0, 1)] * dimension, polish=False, **trial)
    except (TypeError, ValueError) as error:
        raise SettingError(f"SciPy refuses them: {error}", "options") from None


class RandomSearchSettings(Settings):
    library: ClassVar = "numpy"


class CustomSettings(Settings):
    function: Reference
    """`file.py:function`, `file.py:Class.method` or `module:function`. It gets `(objective, bounds, budget, rng)`."""
    options: Options = Field(default={})
    """Further keyword arguments for it."""
    data: Data = Field(default=[])
    """Files, folders or patterns that it reads in a way that [cannot be watched](extending.md#what-is-watched-and-seeded)."""  # noqa: E501

    def resolve(self, dimension: int) -> dict[str, Any]:
        resolved = super().resolve(dimension) | user_code_keys(self.function, self.data)
        if not self.data:
            del resolved["data"]  # the first release's complexity rule would take the key for a change
        return resolved


OPTIMIZERS: dict[str, type[Settings]] = {
    "shade": ShadeSettings,
    "des": DesSettings,
    "cma-es": CmaEsSettings,
    "l-srtde": LSrtdeSettings,
    "coordinate-search": CoordinateSettings,
    "stages": StagesSettings,
    "minionpy": MinionpySettings,
    "scipy-de": ScipyDeSettings,
    "random-search": RandomSearchSettings,
    "custom": CustomSettings,
}
