"""A generation as two steps: `ask` fills the batch with trials, and `tell` learns from their values."""

from shadelab.native.compiler import inline, kernel
from shadelab.native.sorting import sort_rows
from shadelab.optimizers.draws import uniform_point
from shadelab.optimizers.l_srtde.selection import put_trial, select, shrink
from shadelab.optimizers.l_srtde.state import State
from shadelab.optimizers.l_srtde.variation import make_trials

_LARGEST_GAIN = 1e290  # stands for one from infinity, and keeps the sums finite


@kernel
def ask(state: State, _: int) -> int:
    if state.progress.has_converged:
        return -1
    if state.progress.evaluations == 0:
        for i in range(state.progress.size):
            uniform_point(state.stream, state.box, state.batch.points, i)
    else:
        make_trials(state)
    return state.progress.size


@inline
def _start(state: State) -> None:
    """Both populations begin as the batch, in the order of its values."""
    size, order = state.progress.size, state.newest.ranked
    sort_rows(state.batch.values, order, state.scratch, 0, size)
    for rank in range(size):
        put_trial(state, order[rank], state.newest, rank)
        put_trial(state, order[rank], state.top, rank)
        order[rank] = rank


@inline
def update_memory(state: State) -> None:
    """Move a slot halfway to the Lehmer mean of the shares that the successes took, weighted by their gains."""
    progress, controls = state.progress, state.controls
    shares = squares = 0.0
    for i in range(progress.size):
        if state.batch.values[i] < controls.base_values[i]:
            gain = min(controls.base_values[i] - state.batch.values[i], _LARGEST_GAIN)
            shares += gain * controls.taken[i]
            squares += gain * controls.taken[i] * controls.taken[i]
    if shares > 0.0:
        state.memory[progress.memory_slot] = 0.5 * (state.memory[progress.memory_slot] + squares / shares)
        progress.memory_slot = (progress.memory_slot + 1) % state.parameters.memory_size


@kernel
def tell(state: State, count: int) -> None:
    """Learn from the values of the whole batch. None of them is NaN."""
    progress, top = state.progress, state.top
    if progress.evaluations == 0:
        _start(state)
    else:
        update_memory(state)
        progress.success_rate = select(state) / progress.size
        progress.generations += 1
    progress.evaluations += count
    shrink(state)
    best, worst = top.values[top.ranked[0]], top.values[top.ranked[progress.size - 1]]
    progress.has_converged = worst - best < state.parameters.convergence * abs(best)
