"""`minimize`, in SciPy's manner."""

import math
import os
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from shadelab.api import scipy_keywords
from shadelab.api.ask_tell import Optimizer, check_budget
from shadelab.api.domain import read_domain
from shadelab.api.monitor import Monitor, in_any_form, read_tolerance
from shadelab.api.polish import held_back, polish_result
from shadelab.native.layout import Floats
from shadelab.problems.values import as_value

_BATCHES_BETWEEN_INTERRUPTS = 100


def minimize(
    fun: Callable[..., Any] | None = None,
    bounds_or_x0: Any = None,
    args: tuple[Any, ...] = (),
    *,
    bounds: Any = None,
    x0: ArrayLike | None = None,
    maxfev: float | None = None,
    rng: Any = None,
    callback: Callable[..., Any] | None = None,
    vectorized: bool = False,
    workers: int | Callable[..., Any] = 1,
    target: float | None = None,
    algorithm: str = "k-means",
    maxiter: int | None = None,
    popsize: float | None = None,
    tol: float | None = None,
    atol: float | None = None,
    init: str | ArrayLike | None = None,
    integrality: ArrayLike | None = None,
    polish: bool | Callable[..., Any] = False,
    disp: bool = False,
    **settings: Any,
) -> OptimizeResult:
    """Minimize `fun(x, *args)` over a box, as `minimize(fun, bounds, ...)`.

    As the `method` of `scipy.optimize.minimize`, which passes `bounds` by name, the second argument is x0.

    bounds: (lower, upper) pairs, or a `Bounds`. Equal ends fix a coordinate.
    x0: a point of the first population, and the first mean of CMA-ES.
    maxfev: the budget, 10,000 D by default. The schedules stretch over it, so set what you mean to spend.
    rng: a seed or a NumPy generator. It may also be called `seed`.
    callback: called after each batch, as `callback(intermediate_result)` if its parameter has that name, and
        otherwise as `callback(x)` or `callback(x, convergence)`. True or StopIteration ends the run.
    vectorized: `fun` takes a (D, n) array and returns n values.
    workers: a number of processes (-1 for all cores), or a function like `map`.
    target: stop after the batch that holds a value this low.
    algorithm: `auto`, `l-srtde` or a compiled algorithm of the shipped config. Further keywords change its settings,
        as does `settings={...}`, which is the way to reach the setting that is named `bounds`.
    maxiter, popsize: SciPy's budget of (maxiter + 1) × popsize × D. With either, `nit` and the callback go by
        iterations of popsize × D evaluations, which is also the first population where the algorithm has one.
    tol, atol: stop when the deviation of the population's values is at most atol + tol × |their mean|.
    init: "latinhypercube", "sobol", "halton", "random", or an array of first points.
    integrality: true for each coordinate that takes whole numbers.
    polish: finish with L-BFGS-B, or with a function like `scipy.optimize.minimize`.
    disp: print the best value after each iteration.

    Unlike in SciPy, there is no tolerance and no polishing unless you ask for them.
    """
    from_scipy = "jac" in settings
    fun = scipy_keywords.take_synonym(settings, "func", "fun", fun)
    rng = scipy_keywords.take_synonym(settings, "seed", "rng", rng)
    maxfev = scipy_keywords.take_synonym(settings, "maxfun", "maxfev", maxfev)
    tol = scipy_keywords.take_synonym(settings, "ftol", "tol", tol)
    atol = scipy_keywords.take_synonym(settings, "fatol", "atol", atol)
    scipy_keywords.remove_unused(settings)
    if not callable(fun):
        raise TypeError(f"the objective must be a function; got {fun!r}")
    if from_scipy and atol is None:
        atol = tol  # there it is the one tolerance, and a least value of 0 is common
    if bounds is None and not from_scipy:
        bounds = bounds_or_x0
    elif bounds_or_x0 is not None:
        x0 = bounds_or_x0
    if vectorized and workers != 1:
        warnings.warn("as in SciPy, workers overrides vectorized: the objective gets one point", stacklevel=2)
        vectorized = False
    args = args if isinstance(args, tuple) else tuple(args) if isinstance(args, list) else (args,)

    domain, tolerance = read_domain(bounds, x0, integrality), read_tolerance(tol, atol)
    limit = math.inf if maxfev is None else check_budget(maxfev)
    if polish and maxfev is not None:
        maxfev -= held_back(maxfev, len(domain.lower))
    size = scipy_keywords.iteration_size(popsize, init, domain)
    optimizer = Optimizer(
        bounds,
        x0=x0,
        maxfev=scipy_keywords.budget_of(maxfev, maxiter, popsize, size),
        rng=rng,
        target=target,
        algorithm=algorithm,
        popsize=popsize,
        init=init,
        integrality=integrality,
        **settings,
    )
    counts_iterations = maxiter is not None or popsize is not None
    monitor = Monitor(optimizer, in_any_form(callback) if callback else None, tolerance, disp, size, counts_iterations)
    _drive(optimizer, monitor, fun, args, vectorized, workers)
    result = monitor.final_result()
    if polish and (target is None or result.fun > target):
        polish_result(result, partial(_call_on_one, fun, args, vectorized), domain, polish, limit)
        if target is not None and result.fun <= target:
            result.update(success=True, status=0, message="The target was reached.")
    return result


def _drive(
    optimizer: Optimizer,
    monitor: Monitor,
    fun: Callable[..., Any],
    args: tuple[Any, ...],
    vectorized: bool,
    workers: int | Callable[..., Any],
) -> None:
    with _mapping(workers) as mapper:
        step: Callable[[], None] = partial(_python_step, optimizer, fun, args, None if vectorized else mapper)
        if workers == 1 and not vectorized and getattr(fun, "targetoptions", {}).get("nopython"):
            from shadelab.api.compiled import compiled_steps

            batches = 1 if monitor.needs_every_batch else _BATCHES_BETWEEN_INTERRUPTS
            step = compiled_steps(optimizer, fun, args, batches) or step
        while not optimizer.done:
            step()
            if monitor.needs_every_batch and monitor.should_stop():
                break


def _python_step(
    optimizer: Optimizer, fun: Callable[..., Any], args: tuple[Any, ...], mapper: Callable[..., Any] | None
) -> None:
    points = optimizer.ask()
    if mapper is None:
        optimizer.tell(fun(points.T, *args))
    elif mapper is map:  # which would take a StopIteration from the objective for its own end
        optimizer.tell(np.array([as_value(fun(x, *args)) for x in points]))
    else:
        optimizer.tell(list(mapper(partial(_call, fun, args), points)))


def _call(fun: Callable[..., Any], args: tuple[Any, ...], x: Any) -> float:
    return as_value(fun(x, *args))


def _call_on_one(fun: Callable[..., Any], args: tuple[Any, ...], vectorized: bool, x: Floats) -> float:
    return _call(fun, args, x[:, None] if vectorized else x)


@contextmanager
def _mapping(workers: int | Callable[..., Any]) -> Iterator[Callable[..., Any]]:
    if callable(workers) or workers == 1:
        yield workers if callable(workers) else map
        return
    count = (os.cpu_count() or 1) if workers == -1 else workers
    if count < 1:
        raise ValueError(f"workers must be positive, -1 or a function like map; got {workers!r}")
    with ProcessPoolExecutor(count) as pool:
        yield lambda fun, points: pool.map(fun, points, chunksize=-(-len(points) // (4 * count)))
