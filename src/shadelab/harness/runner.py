"""Perform one run of a task."""

import sys
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any, NoReturn

import numpy as np

from shadelab.errors import InputError
from shadelab.harness import seeding, trace
from shadelab.harness.objective import CountedObjective, RunFinished
from shadelab.harness.recorder import Recorder
from shadelab.harness.task import Task
from shadelab.harness.watchdog import Watchdog
from shadelab.native.layout import new_batch, new_box
from shadelab.native.loader import versions
from shadelab.optimizers.catalog import CATALOG, import_optimizer
from shadelab.problems import protocol
from shadelab.problems.catalog import has_seeds, is_compiled, problem_module
from shadelab.problems.competitions import CHECKPOINTS
from shadelab.problems.problem import Problem, PythonProblem
from shadelab.problems.unit_box import UnitBox
from shadelab.user_code.loading import load_module

_LIBRARY_BATCH = 512
Outcome = dict[str, Any]  # as the store keeps it
# Takes over the process from an optimizer that will not stop. It is given a function that concludes the run.
Rescue = Callable[[Callable[[], Outcome]], NoReturn]


def seed_of(task: Task, run: int) -> int:
    if task.seeds == 0 and has_seeds(task.suite):
        return protocol.competition_seed(int(task.function), task.dimension, run)
    return protocol.independent_seed(task.seeds, task.suite, task.function, task.dimension, run)


def perform(task: Task, run: int, stop_when_solved: bool = True, rescue: Rescue | None = None) -> Outcome:
    """The outcome of run 1, 2, ... of `task`."""
    problem, seed = load(task, run), seed_of(task, run)
    if task.users_functions:
        seeding.seed_own_generators(seed, problem)
        seeding.seed_globals(seed)
    return _Run(task, problem, run, seed, stop_when_solved).complete(rescue)


def load(task: Task, run: int = 1) -> Problem:
    """The problem and the user's files. What those draw as they load is the same in every job."""
    if task.suite == "custom":
        seeding.seed_globals(0)
    problem = import_module(problem_module(task.suite)).load(
        task.suite, task.function, task.dimension, task.problem, run
    )
    if task.optimizer == "custom":
        seeding.seed_globals(0)
        load_module(task.settings["function"], task.settings["source"])
    if task.users_functions:
        seeding.import_libraries()
    if task.optimizer == "custom" and "numba" in sys.modules:
        import_module("shadelab.harness.numba_objective")
    return problem


def compile_for(task: Task) -> None:
    """Compile what the task needs. Users' code first runs in its own jobs, which can say where it failed."""
    if task.optimizer == "custom":
        task = task._replace(optimizer="random-search", settings={})
    stand_in = PythonProblem(lambda points: np.zeros(len(points)), [(0.0, 1.0)] * task.dimension, None)
    _Run(task._replace(budget=1), load(task) if is_compiled(task.suite) else stand_in, 1, 1, False).complete(None)


class _Run:
    def __init__(self, task: Task, problem: Problem, run: int, seed: int, stop_when_solved: bool) -> None:
        if task.problem.get("unit_box"):
            problem = UnitBox(problem)
        self.task, self.problem, self.run, self.seed = task, problem, run, seed
        self.optimizer = import_optimizer(task.optimizer)
        self.bounds = np.array(problem.bounds, float)
        self.box = new_box(self.bounds[:, 0], self.bounds[:, 1], specialise=is_compiled(task.suite))
        self.stepper = None
        if CATALOG[task.optimizer].is_stepper:
            self.stepper = self.optimizer.start(task.settings, self.box, task.budget, seed)
        self.batch = self.stepper.batch if self.stepper else new_batch(_LIBRARY_BATCH, len(self.bounds))
        tolerance = protocol.SOLVED if stop_when_solved and problem.optimum is not None else -np.inf
        self.recorder = Recorder(self.batch, self.box, task.budget, problem.optimum or 0.0, tolerance)
        self.evaluate = problem.bind(self.batch)
        self.started = time.process_time()

    def complete(self, rescue: Rescue | None) -> Outcome:
        if self.stepper:
            self.recorder.drive(self.stepper.ask, self.evaluate, self.stepper.tell)
            while self.recorder.remaining and self.stepper.following:
                self.stepper = self.stepper.following()
                self.recorder.drive(self.stepper.ask, self.evaluate, self.stepper.tell)
            return self._outcome()

        def conclude_by_force() -> Outcome:
            objective.close()
            return self._outcome() | {"was_ended": True}

        watchdog = Watchdog(partial(rescue, conclude_by_force) if rescue else None)
        objective = CountedObjective(self.evaluate, self.batch, self.recorder, watchdog.note_stop)
        rng = np.random.default_rng(self.seed)
        try:
            self.optimizer.optimize(objective, self.bounds.copy(), self.task.budget, rng, **self.task.settings)
        except (RunFinished, Exception, SystemExit, BaseExceptionGroup):
            # A library may have wrapped either of our exceptions in its own.
            if self.recorder.remaining:
                raise
        finally:
            watchdog.dismiss()
            objective.close()
        if not self.recorder.tally.evaluations:
            raise RuntimeError("the optimizer returned without calling the objective")
        return self._outcome()

    def _outcome(self) -> Outcome:
        task, tally, optimum = self.task, self.recorder.tally, self.problem.optimum
        if optimum is not None and (fault := protocol.below_optimum(tally.best, optimum)):
            raise InputError(f"{task.problem_name}: {fault}")
        evaluations, values = self.recorder.improvements()
        times, extras = trace.time_grid(task.dimension, task.budget), {}
        if rows := task.problem.get("checkpoints"):
            times = np.array([*times, *CHECKPOINTS[rows](task.dimension, task.budget), tally.first_batch])
            extras = {"first_batch": tally.first_batch}
        evaluations, errors = trace.thinned(evaluations, values - tally.optimum, times)
        error, point = tally.best - tally.optimum, self.recorder.best_point
        if isinstance(self.problem, UnitBox):
            point = self.problem.original(point)
        return {
            "run": self.run,
            "seed": self.seed,
            "optimum": optimum,
            "restarts": self.stepper.progress.restarts if self.stepper else None,
            "cpu_seconds": time.process_time() - self.started,
            "error": error,
            "evaluations": tally.evaluations if error <= tally.tolerance else task.budget,
            "evaluations_used": tally.evaluations,
            "outside": tally.outside,
            "best_value": tally.best,
            "best_point": point.tolist() if len(errors) else None,
            "trace_evaluations": evaluations.tolist(),
            "trace_errors": errors.tolist(),
            **extras,
            "versions": versions(),
        }
