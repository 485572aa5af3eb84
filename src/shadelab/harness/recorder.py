"""Evaluation accounting. The recorder, not the optimizer, owns the budget and the best point."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from shadelab.native.layout import Batch, Box, Call, Floats, Integers, Record, integers, zeros
from shadelab.native.loader import Kernel

KERNELS = "shadelab.harness.accounting"
LOG_SIZE = 4096


class Tally(Record):
    budget: int
    optimum: float
    tolerance: float  # the run ends at the first value this close to the optimum
    target: float  # the run ends after the batch that holds a value this low
    evaluations: int
    outside: int  # evaluations spent on points outside the box
    best: float
    logged: int
    finished: bool
    first_batch: int  # its size


class Ledger(NamedTuple):
    tally: Tally
    box: Box
    best_point: Floats
    log_evaluations: Integers
    log_values: Floats


class Steps(NamedTuple):
    ask: Call
    evaluate: Call
    tell: Call


class Recorder:
    """Counts the evaluations of `batch`, exactly, and notes every improvement."""

    def __init__(self, batch: Batch, box: Box, budget: int, optimum: float = 0.0, tolerance: float = -math.inf) -> None:
        self.tally = Tally(budget=budget, optimum=optimum, tolerance=tolerance, target=-math.inf, best=math.inf)
        size = LOG_SIZE + len(batch.values)
        self.ledger = Ledger(self.tally, box, zeros(1, box.dimension), integers(size), zeros(size))
        self._batch = batch
        self.kernel = Kernel(f"{KERNELS}:record", self.ledger, batch)
        self._logs: list[tuple[Integers, Floats]] = []

    @property
    def remaining(self) -> int:
        return 0 if self.tally.finished else self.tally.budget - self.tally.evaluations

    @property
    def best_point(self) -> Floats:
        return self.ledger.best_point[0, : self.ledger.box.dimension].copy()

    def record(self, count: int) -> None:
        """Count the first values of the batch. Those that are not finite become +inf in place."""
        self.kernel(count)
        if self.tally.logged >= LOG_SIZE:
            self.empty_log()

    def drive(self, ask: Callable[[], int], evaluate: Callable[[int], object], tell: Kernel) -> None:
        """Take the steps until the run ends or `ask` gives up. The loop is compiled too if they all are."""
        if isinstance(ask, Kernel) and isinstance(evaluate, Kernel):
            return self._drive_compiled(ask, evaluate, tell)
        while self.remaining and (count := min(ask(), self.remaining)) >= 0:
            evaluate(count)
            self.record(count)
            if self.remaining:
                tell(count)
        return None

    def _drive_compiled(self, ask: Kernel, evaluate: Kernel, tell: Kernel) -> None:
        """With a brief return to Python now and then, to let Ctrl-C in."""
        loop = Kernel(f"{KERNELS}:drive", self.ledger, self._batch, Steps(ask.call, evaluate.call, tell.call))
        while loop(LOG_SIZE):
            self.empty_log()
        self.empty_log()

    def improvements(self) -> tuple[Integers, Floats]:
        """The evaluations at which the best value fell, and the values."""
        self.empty_log()
        evaluations, values = zip(*self._logs, strict=True)
        return np.concatenate(evaluations), np.concatenate(values)

    def empty_log(self) -> None:
        logged, self.tally.logged = self.tally.logged, 0
        self._logs.append((self.ledger.log_evaluations[:logged].copy(), self.ledger.log_values[:logged].copy()))
