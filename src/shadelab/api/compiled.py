"""Drive an `Optimizer` with a Numba function, without returning to Python."""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numba
from numba.core.errors import NumbaError
from numba.extending import overload

from shadelab.api.ask_tell import Optimizer
from shadelab.native.compiler import invoke
from shadelab.native.layout import Batch, Call
from shadelab.native.loader import Kernel
from shadelab.problems.values import as_value

_REAL = (numba.types.Float, numba.types.Integer, numba.types.Boolean)


class _Halt(NamedTuple):
    count_of_last: int  # the points in the last batch
    is_recorded: bool  # and told, unless it ended the run


@overload(as_value)
def _compiled_as_value(value: Any) -> Any:
    """For numbers and arrays of them. An objective that returns anything else is called from Python."""

    def of_number(value: Any) -> Any:
        return value * 1.0

    def of_array(value: Any) -> Any:
        if value.size != 1:
            raise ValueError("the objective must return one real number for each point")
        return value.item() * 1.0

    if isinstance(value, _REAL):
        return of_number
    return of_array if isinstance(value, numba.types.Array) and isinstance(value.dtype, _REAL) else None


@numba.njit
def _loop(fun: Any, args: Any, batch: Batch, dimension: int, calls: tuple[Call, ...], count: int, steps: int) -> _Halt:
    """Evaluate that many batches, or up to the end of the search. The last one keeps its points and values."""
    ask, record, tell = calls
    while True:
        for i in range(count):
            batch.values[i] = as_value(fun(batch.points[i, :dimension].copy(), *args))
        if count > 0:
            steps -= 1
            if steps == 0:
                return _Halt(count, False)
        remaining = invoke(record, count)
        if remaining == 0:
            return _Halt(count, True)
        invoke(tell, count)
        asked = invoke(ask, 0)
        if asked < 0:
            return _Halt(count, True)
        count = min(asked, remaining)


def compiled_steps(optimizer: Optimizer, fun: Any, args: tuple[Any, ...], steps: int) -> Callable[[], None] | None:
    """A function that evaluates and tells that many batches; None if a step or an argument needs Python."""
    if not isinstance(optimizer._stepper.ask, Kernel) or optimizer._domain.is_whole.any():
        return None

    def arguments() -> tuple[Any, ...]:
        stepper = optimizer._stepper  # each stage has its own
        calls = (cast(Kernel, stepper.ask).call, optimizer._recorder.kernel.call, stepper.tell.call)
        is_prelude = optimizer._prelude is not None
        return fun, args, stepper.batch, optimizer._dimension, calls, optimizer._asked, 1 if is_prelude else steps

    def take() -> None:
        halt = _loop(*arguments())
        optimizer._asked = halt.count_of_last
        if halt.is_recorded:
            optimizer._keep_batch()
            optimizer._advance()
        else:
            optimizer._take_values()

    try:
        _loop.compile(tuple(map(numba.typeof, arguments())))
    except (NumbaError, ValueError):
        return None
    return take
