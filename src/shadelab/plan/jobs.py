"""Cut the tasks of a plan into jobs."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from shadelab.config.layers import KeyFault, locate
from shadelab.harness.task import Task
from shadelab.plan.studies import Plan, StudyPlan


class Job(NamedTuple):
    algorithm: str
    task: Task
    runs: range

    def __str__(self) -> str:
        return f"{self.algorithm} on {self.task.problem_name}, runs {self.runs[0]} to {self.runs[-1]}"


class JobKey(NamedTuple):
    """Jobs with one key are one job, whatever their studies call the algorithm."""

    address: str
    runs: str  # as in 1-30


def job_command(job: Job, store: Path) -> list[str]:
    """The very job that the workflow would start, for the commands that run a user's code without it."""
    arguments = [job.task.to_json(), job.algorithm, str(store), f"{job.runs[0]}-{job.runs[-1]}", "quiet"]
    return [sys.executable, "-P", "-m", "shadelab.workflow", "optimize", *arguments]


def jobs_by_study(plan: Plan) -> dict[str, dict[JobKey, Job]]:
    if not plan.studies and not plan.complexity:
        raise locate(KeyFault(("run",), "names no study, so there is nothing to run"), plan.layers)
    return {name: dict(_jobs(study, plan.config.runs_per_job)) for name, study in plan.studies.items()}


def distinct_jobs(by_study: dict[str, dict[JobKey, Job]]) -> dict[JobKey, Job]:
    distinct: dict[JobKey, Job] = {}
    for jobs in by_study.values():
        for key, job in jobs.items():
            distinct.setdefault(key, job)
    return distinct


def _jobs(study: StudyPlan, runs_per_job: int) -> Iterator[tuple[JobKey, Job]]:
    for algorithm, task in study.tasks():
        address = task.address
        for first in range(1, study.runs + 1, runs_per_job):
            runs = range(first, min(first + runs_per_job, study.runs + 1))
            yield JobKey(address, f"{runs[0]}-{runs[-1]}"), Job(algorithm, task, runs)
