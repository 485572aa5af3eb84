"""The recorder's kernels, and the compiled loop."""

import math

from shadelab.harness.recorder import Ledger, Steps
from shadelab.native.arrays import copy_row, is_inside
from shadelab.native.compiler import invoke, kernel
from shadelab.native.layout import Batch


@kernel
def record(ledger: Ledger, batch: Batch, count: int) -> int:
    """Count values in their order, to the very one that solves the problem. Return the evaluations left."""
    tally = ledger.tally
    if tally.evaluations == 0:
        tally.first_batch = count
    for i in range(min(count, tally.budget - tally.evaluations)):
        tally.evaluations += 1
        value = batch.values[i]
        if not math.isfinite(value):
            batch.values[i] = value = math.inf
        if not is_inside(batch.points, i, ledger.box):
            tally.outside += 1
        elif value < tally.best:
            tally.best = value
            copy_row(batch.points, i, ledger.best_point, 0)
            if tally.logged < len(ledger.log_values):  # whoever wants the log empties it in time
                ledger.log_evaluations[tally.logged] = tally.evaluations
                ledger.log_values[tally.logged] = value
                tally.logged += 1
            if value - tally.optimum <= tally.tolerance:
                tally.finished = True
                return 0
    tally.finished = tally.evaluations == tally.budget or tally.best <= tally.target
    return 0 if tally.finished else tally.budget - tally.evaluations


@kernel
def drive(ledger: Ledger, batch: Batch, steps: Steps, limit: int) -> int:
    """Take steps until `limit` of them are done, or that many improvements are logged. Return 0 if none is left."""
    tally = ledger.tally
    for _ in range(limit):
        asked = invoke(steps.ask, 0)
        if asked < 0:
            return 0
        count = min(asked, tally.budget - tally.evaluations)
        invoke(steps.evaluate, count)
        if record(ledger, batch, count) == 0:
            return 0
        invoke(steps.tell, count)
        if tally.logged >= limit:
            break
    return 1
