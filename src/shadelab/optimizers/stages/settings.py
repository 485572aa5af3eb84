from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from shadelab.optimizers.cma_es.settings import CmaEsSettings
from shadelab.optimizers.coordinate.settings import CoordinateSettings
from shadelab.optimizers.l_srtde.settings import LSrtdeSettings
from shadelab.optimizers.schema import Real, SettingError, Settings, Share, Size
from shadelab.optimizers.shade.settings import SearchSettings

_LENGTHS = dict.fromkeys(("evaluations", "patience", "needs"), (0, 10**12))


class Stage(Settings):
    """What a stage has besides the settings of its optimizer."""

    optimizer: Literal["shade", "cma-es", "l-srtde", "coordinate-search"]
    """The engine, whose settings the stage takes too."""
    evaluations: Size = 0
    """The most that the stage may spend. Without this or a `share`, it may spend all that is left."""
    share: Share = 0
    """The same as a share of what is left when it begins. If both are given, the longer counts."""
    patience: Size = 0
    """End its search when that has gained nothing for this many evaluations. 0 is off."""
    least_gain: Annotated[Real, Field(ge=0, le=1000)] = 0
    """While the search trails the run's best value, only a fall by this share of the gap counts as a gain."""
    needs: Size = 0
    """Pass the stage over if fewer evaluations are left."""
    from_best: bool = False
    """Start from the run's best point. The stage is passed over if its optimizer has already come to rest there."""
    population_factor: Annotated[Real, Field(ge=0, le=1000)] = 0
    """In place of `population`: this times the square root of the most that the stage may spend. 0 is off."""


class ShadeStage(SearchSettings, Stage):
    sizes: ClassVar = SearchSettings.sizes | _LENGTHS
    optimizer: Literal["shade"]

    def resolve(self, dimension: int) -> dict[str, Any]:
        return super().resolve(dimension) | {"stages": [], "clusterer": None}


class CmaEsStage(CmaEsSettings, Stage):
    sizes: ClassVar = CmaEsSettings.sizes | _LENGTHS
    optimizer: Literal["cma-es"]


class LSrtdeStage(LSrtdeSettings, Stage):
    sizes: ClassVar = LSrtdeSettings.sizes | _LENGTHS
    optimizer: Literal["l-srtde"]


class CoordinateStage(CoordinateSettings, Stage):
    sizes: ClassVar = _LENGTHS
    optimizer: Literal["coordinate-search"]
    population_factor: Annotated[Real, Field(ge=0, le=0)] = 0  # it has no population


AnyStage = Annotated[ShadeStage | CmaEsStage | LSrtdeStage | CoordinateStage, Field(discriminator="optimizer")]


class StagesSettings(Settings):
    stages: Annotated[dict[str, AnyStage], Field(min_length=1, max_length=100)]
    """Named searches, which take their turns in order until the budget is spent."""

    def resolve(self, dimension: int) -> dict[str, Any]:
        resolved = []
        for name, stage in self.stages.items():
            try:
                resolved.append(stage.resolve(dimension))
            except SettingError as error:
                raise SettingError(f"in {name}, {error}", "stages", *error.keys) from None
        return {"stages": resolved}

    def fails_on(self, bounds: Sequence[Sequence[float]]) -> bool:
        return any(stage.fails_on(bounds) for stage in self.stages.values())
