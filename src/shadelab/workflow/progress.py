"""How far the workflow has come, and how long it will take yet."""

import os
import time
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from shadelab.plan.cost import typical_seconds
from shadelab.plan.jobs import JobKey
from shadelab.plan.pace import Pace, kinds_of, spell_duration
from shadelab.store.wall_time import read_wall_time
from shadelab.workflow.pipeline import Pipeline


class _Work(NamedTuple):
    runs: int  # that the job has to compute
    typical: float  # seconds for each
    kinds: list[tuple[object, ...]]


class Progress:
    """Of the jobs that optimize. Their times are taken on the clock, with their start-up and their wait in a queue."""

    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline, self._pace = pipeline, Pace()
        self._left: dict[JobKey, _Work] = {}
        self._started: dict[JobKey, float] = {}
        self._most_at_once = 1
        for key, runs in pipeline.missing_runs.items():
            task = pipeline.jobs[key].task
            self._left[key] = _Work(runs, typical_seconds(task), kinds_of(task))
            if seconds := read_wall_time(pipeline.store / key.address):
                self._pace.note(task, key.address, seconds)

    @property
    def is_optimizing(self) -> bool:
        return bool(self._left)

    def start(self, key: JobKey) -> None:
        self._started[key] = time.time()
        self._most_at_once = max(self._most_at_once, len(self._started))

    def end(self, key: JobKey, has_failed: bool = False) -> None:
        started, work = self._started.pop(key, None), self._left.pop(key, None)
        if started and work and not has_failed:
            self._pace.note(self._pipeline.jobs[key].task, key.address, (time.time() - started) / work.runs)

    def time_left(self) -> str:
        """In words. It is a lower bound while a kind of job has not been seen to finish a run."""
        spent = {key: self._watch(key, started) for key, started in self._started.items() if key in self._left}
        known = []
        for key, work in self._left.items():
            if (multiple := self._pace.multiple(work.kinds)) is not None:
                known.append(max(0.0, multiple * work.typical * work.runs - spent.get(key, 0.0)))
        if not known:
            return "time left not known yet"
        duration = spell_duration(max(sum(known) / self._most_at_once, *known))
        return f"{'about' if len(known) == len(self._left) else 'at least'} {duration} left"

    def _watch(self, key: JobKey, started: float) -> float:
        """Learn from the runs that a long job has stored so far, and return how long it has been running."""
        job, spent = self._pipeline.jobs[key], time.time() - started
        if spent > 5 and (times := _stored_since(self._pipeline.store / key.address, job.runs, started)):
            self._pace.note(job.task, key.address, (max(times) - started) / len(times))
        return spent


def _stored_since(folder: Path, runs: Collection[int], moment: float) -> list[float]:
    try:
        files = [file for file in os.scandir(folder) if file.name.endswith(".json") and file.name[0].isdigit()]
        times = [file.stat().st_mtime for file in files if int(file.name.partition(".")[0]) in runs]
    except (OSError, ValueError):
        return []
    return [stored for stored in times if stored > moment]
