"""An engine's two steps, with a watch on its length and its gains."""

import math

from shadelab.native.arrays import copy_row
from shadelab.native.compiler import invoke, kernel
from shadelab.native.layout import Call
from shadelab.optimizers.stages.watch import Watch


@kernel
def ask(watch: Watch, step: Call, _: int) -> int:
    progress, search = watch.progress, watch.search
    has_stalled = 0 < search.patience <= progress.evaluations - search.last_gain
    if has_stalled or progress.evaluations >= progress.stage_end:
        return -1
    count = invoke(step, 0)
    if search.needs_best_point:
        copy_row(watch.best_point, 0, watch.batch.points, 0)
        search.needs_best_point = False
    return count


@kernel
def tell(watch: Watch, step: Call, count: int) -> None:
    progress, search, (points, values) = watch.progress, watch.search, watch.batch
    progress.generations += 1
    progress.evaluations += count
    for i in range(count):
        search.best = min(search.best, values[i])
        if values[i] < progress.best:
            progress.best = values[i]
            copy_row(points, i, watch.best_point, 0)
    if progress.best == math.inf:  # with nothing to learn from, first batches cover the box best
        progress.stage_end = progress.evaluations
    # Only differences of values are compared, so a constant that is added to the objective changes nothing.
    if search.value_at_last_gain - search.best > search.least_gain * (search.best - progress.best):
        search.last_gain, search.value_at_last_gain = progress.evaluations, search.best
    invoke(step, count)
