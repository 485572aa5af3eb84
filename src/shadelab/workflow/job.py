"""The jobs that compile for a task, and that store its missing runs."""

import json
from pathlib import Path

from shadelab.harness.runner import compile_for
from shadelab.harness.task import Task
from shadelab.store.fill import fill


def warm_up(task_json: str) -> None:
    compile_for(Task(**json.loads(task_json)))


def optimize(task_json: str, name: str, store: str, runs: str, manner: str = "") -> None:
    """`runs` is FIRST-LAST. `manner` is "quiet" where the output is not a log."""
    task, host = Task(**json.loads(task_json)), None
    if task.users_functions:
        from shadelab.workflow.host import JobHost

        host = JobHost([task])
    first, last = map(int, runs.split("-"))
    if manner != "quiet":
        print(f"{name} on {task.problem_name}, runs {first} to {last}", flush=True)
    for run in fill(Path(store), name, task, range(first, last + 1), host):
        if manner != "quiet":
            print(f"run {run} is stored", flush=True)
    if host:
        host.finish()
