"""An optimizer that is driven from outside."""

import math
import threading
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from shadelab.api.choice import choose
from shadelab.api.domain import read_domain
from shadelab.harness.recorder import Recorder
from shadelab.native.layout import Batch, Floats, new_box
from shadelab.optimizers.catalog import import_optimizer
from shadelab.problems.values import as_value, as_values

BUDGET_SPENT = "The budget was spent."


class Optimizer:
    """Ask for points, evaluate them anywhere, and tell their values. It can be pickled at any moment.

    >>> optimizer = Optimizer([(-5, 5)] * 3, maxfev=3000, rng=1)
    >>> while not optimizer.done:
    ...     optimizer.tell([x @ x for x in optimizer.ask()])
    >>> optimizer.result.nfev
    3000

    The arguments are those of `minimize`.
    """

    def __init__(
        self,
        bounds: Any,
        *,
        x0: ArrayLike | None = None,
        maxfev: float | None = None,
        rng: Any = None,
        target: float | None = None,
        algorithm: str = "k-means",
        popsize: float | None = None,
        init: str | ArrayLike | None = None,
        integrality: ArrayLike | None = None,
        settings: Mapping[str, Any] | None = None,
        **more_settings: Any,
    ) -> None:
        self._domain = domain = read_domain(bounds, x0, integrality)
        self._dimension = len(domain.lower)
        budget = check_budget(10_000 * self._dimension if maxfev is None else maxfev)
        changes = {**(settings or {}), **more_settings}
        choice = choose(algorithm, changes, domain, x0, popsize, init, np.random.default_rng(rng))
        self._prelude = choice.prelude  # what is left of it; None once the search has begun
        left = budget if choice.prelude is None else max(1, budget - len(choice.prelude))
        box = new_box(domain.lower, domain.upper, specialise=False)
        self._stepper = import_optimizer(choice.optimizer).start(choice.settings, box, left, choice.seed)
        self._recorder = Recorder(self._stepper.batch, box, budget)
        if target is not None:
            self._recorder.tally.target = target
        self._asked, self._lock = 0, threading.Lock()  # the kernels run without the interpreter's lock
        self._last_batch = Batch(np.empty((0, self._dimension)), np.empty(0))
        self._was_provisional = True  # the search that made that batch
        if self._prelude is None:
            self._begin_search(choice.first_points)
        else:
            self._ask_prelude(self._prelude)

    @property
    def done(self) -> bool:
        return self._asked <= 0

    def ask(self) -> Floats:
        """The next points, as an (n, D) array. They stay the same until `tell`."""
        with self._lock:
            if self.done:
                raise RuntimeError("the run is over; see `result`")
            return self._domain.rounded(self._stepper.batch.points[: self._asked, : self._dimension])

    def tell(self, values: ArrayLike) -> None:
        """The values of the points from `ask`, in their order. NaN and infinities count as the worst."""
        if isinstance(values, Iterator):
            values = list(map(as_value, values))  # outside the lock, since it may run the objective
        with self._lock:
            if self.done:
                raise RuntimeError("the run is over; see `result`")
            self._stepper.batch.values[: self._asked] = as_values(values, self._asked)
            self._take_values()

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_lock"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.Lock())

    def _ask_prelude(self, points: Floats) -> None:
        """As many of them as the batch holds."""
        batch = self._stepper.batch
        self._asked = min(len(points), len(batch.values), self._recorder.remaining)
        batch.points[: self._asked, : self._dimension] = points[: self._asked]
        self._prelude = points[self._asked :]

    def _begin_search(self, points: Floats | None) -> None:
        """`points` take the first places of its first batch."""
        self._prelude = None
        if points is not None and self._stepper.start_from:
            self._stepper.start_from(points[0])
        self._advance()
        if points is not None:
            self._stepper.batch.points[: len(points), : self._dimension] = points

    def _take_values(self) -> None:
        remaining = self._recorder.kernel(self._asked)
        self._keep_batch()
        if not remaining:
            self._asked = 0
        elif self._prelude is None:
            self._stepper.tell(self._asked)
            self._advance()
        elif len(self._prelude):
            self._ask_prelude(self._prelude)
        else:
            self._begin_search(self._recorder.best_point[None] if self._recorder.tally.best < math.inf else None)

    def _keep_batch(self) -> None:
        """It stands in for the population of an optimizer that keeps none."""
        count, (points, values) = self._asked, self._stepper.batch
        if count:
            self._last_batch = Batch(points[:count, : self._dimension].copy(), values[:count].copy())
            self._was_provisional = self._stepper.is_provisional

    def _advance(self) -> None:
        asked = 0
        while self._recorder.remaining and (asked := self._stepper.ask()) <= 0:
            if asked == 0:
                self._stepper.tell(0)
            elif self._stepper.following:
                self._stepper = self._stepper.following()
            else:
                break
        self._asked = min(asked, self._recorder.remaining)

    @property
    def _can_converge(self) -> bool:
        """Whether it would say something about the run if the population's values agreed."""
        is_searching = self._prelude is None and self._stepper.progress.generations > 0
        return is_searching and not self._was_provisional and len(self._last_batch.values) > 1

    @property
    def result(self) -> OptimizeResult:
        """The best point so far. Without a `target`, spending the budget is a success."""
        with self._lock:
            return self._result()

    def _result(self) -> OptimizeResult:
        tally, progress = self._recorder.tally, self._stepper.progress
        found, has_target = math.isfinite(tally.best), tally.target > -math.inf
        if not self.done:
            status, message = 3, "The run is not over."
        elif not found:
            status, message = 2, "No evaluation gave a finite value."
        elif tally.best <= tally.target:
            status, message = 0, "The target was reached."
        elif has_target:
            status, message = 1, "The run ended before the target was reached."
        else:
            status, message = 0, BUDGET_SPENT if tally.finished else "The optimizer gave up."
        x = self._recorder.best_point if found else np.full(self._dimension, np.nan)
        points, values = self._population()
        return OptimizeResult(
            x=self._domain.rounded(x),
            fun=tally.best,
            success=status == 0,
            status=status,
            message=message,
            nfev=tally.evaluations,
            nit=progress.generations,
            restarts=progress.restarts,
            population=self._domain.rounded(points),
            population_energies=values,
        )

    def _population(self) -> Batch:
        """The best first. As in SciPy that is the run's best point, which may have to displace the worst."""
        kept = self._stepper.population() if self._stepper.population else None
        points, values = kept or self._last_batch
        order = np.argsort(values, kind="stable")
        points, values = points[order], values[order]
        best, best_point = self._recorder.tally.best, self._recorder.best_point
        if best < math.inf and not (values[0] == best and (points[0] == best_point).all()):
            return Batch(np.vstack([best_point, points[:-1]]), np.append(best, values[:-1]))
        return Batch(points, values)


def check_budget(maxfev: float) -> int:
    if not 1 <= maxfev <= 2**53 or maxfev % 1:
        raise ValueError(f"maxfev must be a positive whole number; got {maxfev!r}")
    return int(maxfev)
