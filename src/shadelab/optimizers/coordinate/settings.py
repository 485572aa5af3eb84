from typing import Annotated

from pydantic import Field

from shadelab.optimizers.schema import Settings, Share


class CoordinateSettings(Settings):
    shortest_step: Annotated[Share, Field(ge=1e-20)] = 0.001
    """Steps are log-uniform from this share of a coordinate's range to the whole range."""
