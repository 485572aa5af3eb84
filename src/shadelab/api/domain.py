"""The box that a caller gives, with its whole-number coordinates."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import Bounds

from shadelab.native.layout import Floats
from shadelab.problems.catalog import MAX_DIMENSION, MAX_WIDTH


class Domain(NamedTuple):
    """A whole coordinate's range reaches half a step past its last numbers, so that all have the same chance."""

    lower: Floats
    upper: Floats
    is_whole: NDArray[np.bool_]

    @property
    def free_count(self) -> int:
        return max(1, int((self.lower < self.upper).sum()))

    def rounded(self, points: Floats) -> Floats:
        """A copy, as the objective is to see it."""
        if not self.is_whole.any():
            return points.copy()
        whole = np.clip(np.round(points), np.ceil(self.lower), np.floor(self.upper)) + 0.0  # without −0
        return np.where(self.is_whole, whole, points)


def read_domain(bounds: Any, x0: ArrayLike | None, integrality: ArrayLike | None) -> Domain:
    lower, upper = _limits(bounds, x0)
    try:
        is_whole = np.broadcast_to(np.asarray(False if integrality is None else integrality, bool), lower.shape)
    except ValueError:
        raise ValueError(f"integrality must be true or false for each of the {len(lower)} coordinates") from None
    least, most = np.ceil(lower), np.floor(upper)
    if (empty := is_whole & (least > most)).any():
        raise ValueError(f"integrality: no whole number lies within the bounds of coordinate {empty.argmax()}")
    margin = np.where(least < most, 0.5, 0.0)
    return Domain(np.where(is_whole, least - margin, lower), np.where(is_whole, most + margin, upper), is_whole)


def _limits(bounds: Any, x0: ArrayLike | None) -> tuple[Floats, Floats]:
    if isinstance(bounds, Bounds):
        lower, upper, _ = np.broadcast_arrays(bounds.lb, bounds.ub, 0 if x0 is None else x0)
        bounds = np.column_stack([lower, upper])
    pairs = np.array(bounds, float)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or not 1 <= len(pairs) <= MAX_DIMENSION:
        raise ValueError(f"bounds must be a Bounds, or 1 to {MAX_DIMENSION} pairs of (lower, upper)")
    lower, upper = pairs.T
    if not ((lower <= upper) & (abs(pairs).max(axis=1) <= MAX_WIDTH)).all():
        raise ValueError(f"each bound must be finite and within ±{MAX_WIDTH:g}, with lower ≤ upper")
    if x0 is not None and (np.shape(x0) != lower.shape or not ((lower <= x0) & (x0 <= upper)).all()):
        raise ValueError(f"x0 must be a point of {len(lower)} coordinates within the bounds")
    return lower, upper
