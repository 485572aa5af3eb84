"""Sorting, for populations that are too large for `arrays.rank_values`."""

import numpy as np

from shadelab.native.compiler import inline, kernel
from shadelab.native.layout import Floats, Integers


@inline
def merge_rows(values: Floats, rows: Integers, start: int, middle: int, stop: int, merged: Integers) -> None:
    """Merge the sorted rows[start:middle] and rows[middle:stop] into merged[start:stop]. Ties keep their order."""
    left, right = start, middle
    while left < middle and right < stop:
        left_row, right_row = rows[np.uint64(left)], rows[np.uint64(right)]
        is_right = values[np.uint64(right_row)] < values[np.uint64(left_row)]
        merged[np.uint64(left + right - middle)] = right_row if is_right else left_row
        left, right = left + 1 - is_right, right + is_right
    for i in range(left, middle):
        merged[i + right - middle] = rows[i]
    for i in range(right, stop):
        merged[i] = rows[i]


@kernel
def sort_rows(values: Floats, rows: Integers, scratch: Integers, start: int, stop: int) -> None:
    """Put rows[start:stop] in the order of their values, by a stable merge sort."""
    width = 1
    while width < stop - start:
        for left in range(start, stop, 2 * width):
            merge_rows(values, rows, left, min(left + width, stop), min(left + 2 * width, stop), scratch)
        for i in range(start, stop):
            rows[i] = scratch[i]
        width *= 2
