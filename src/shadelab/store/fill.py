"""Compute the runs of a task that the store lacks."""

import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import NoReturn, Protocol

from shadelab.errors import Crash, InputError
from shadelab.harness.runner import Outcome, load, perform, seed_of
from shadelab.harness.task import Task
from shadelab.harness.versions import current_code
from shadelab.store.lookup import valid_runs
from shadelab.store.runs import write_run
from shadelab.store.wall_time import write_wall_time
from shadelab.user_code.inputs import Input


class Host(Protocol):
    """The process in which a user's code runs."""

    def watch(self, store: Path) -> None:
        """Begin to note the files that are read, apart from the store's."""

    def inputs(self) -> list[Input]:
        """The files that the code has read so far."""

    def restart(self, last_act: Callable[[], None]) -> NoReturn:
        """Do that, and then begin the job anew."""


def fill(store: Path, name: str, task: Task, runs: Iterable[int], host: Host | None = None) -> Iterator[int]:
    """Make sure that each run is stored, and yield its number when it is."""
    if task.code != current_code(task.optimizer, task.suite):
        raise InputError("the code has changed since this job was planned; start the workflow again")
    store, runs = store.absolute(), list(runs)  # a user's code may change the working directory
    stored = valid_runs(store, task, runs)
    times: list[float] = []
    if host:
        host.watch(store)

    def keep(run: int, compute: Callable[[], Outcome]) -> None:
        try:
            outcome = compute()
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        except (Exception, SystemExit) as error:
            where = f"{task.problem_name}, run {run} (seed {seed_of(task, run)})"
            raise Crash(f"{name} crashed on {where}: {type(error).__name__}: {error}") from error
        write_run(store, task, outcome | {"inputs": host.inputs() if host else []})

    def compute(run: int) -> Outcome:
        if host is None:
            return perform(task, run)
        if not times:
            load(task)
            host.inputs()  # now, before the user edits a file during a long run
        return perform(task, run, rescue=lambda conclude: host.restart(partial(keep, run, conclude)))

    for run in runs:
        if run not in stored:
            started = time.perf_counter()
            keep(run, partial(compute, run))
            times.append(time.perf_counter() - started)
            if times[-1] > 1 or run == runs[-1]:  # short runs are not worth a second file each
                write_wall_time(store / task.address, sum(times) / len(times))
        yield run
