"""`shadelab run`: one algorithm, without Snakemake."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from shadelab.cli.options import ConfigFiles, Dimensions, Functions, assignments, load_plan
from shadelab.errors import InputError

if TYPE_CHECKING:
    from shadelab.harness.task import Task


def run(
    algorithm: Annotated[str, Argument(help="A name from the config.")],
    out: Annotated[Path, Option(help="Folder for ALGORITHM_F_D.txt, and for the stored runs.")],
    suite: Annotated[str | None, Option(metavar="NAME", help="Default: cec2022.")] = None,
    competition: Annotated[str | None, Option(metavar="NAME", help="Follow its protocol, and write its files.")] = None,
    instances: Annotated[str | None, Option(metavar="per-run|N", help="For bbob. Default: 1.")] = None,
    functions: Functions = None,
    dimensions: Dimensions = None,
    runs: Annotated[str | None, Option(metavar="N", help="Default: 30, or the competition's.")] = None,
    budget: Annotated[str | None, Option(metavar="N", help="Default: the competition's.")] = None,
    seeds: Annotated[str | None, Option(metavar="N", help="An independent set of seeds, for tuning.")] = None,
    changes: Annotated[list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change settings.")] = None,
    configfile: ConfigFiles = None,
) -> None:
    """Run one algorithm, and write its results in the competition's format."""
    from shadelab.config.algorithms import look_up
    from shadelab.config.layers import KeyFault, validate
    from shadelab.config.schema import Study
    from shadelab.plan.studies import check_data, plan_study

    started_in = Path.cwd()
    plan = load_plan(configfile)
    if Path.cwd() != started_in:
        out = started_in / out
    chosen = look_up(algorithm, plan.algorithms, ("ALGORITHM",)).changed(assignments("--set", changes), ("--set",))
    options = {
        "suite": suite,
        "competition": competition,
        "instances": instances,
        "functions": functions,
        "dimensions": dimensions,
        "runs": runs,
        "budget": budget,
        "seeds": seeds,
    }
    given = {key: value for key, value in options.items() if value is not None}
    try:
        study = plan_study("", validate(Study, {"algorithms": [algorithm], **given}), {algorithm: chosen}, {}, ())
    except KeyFault as fault:
        raise InputError(f"--{fault}" if fault.keys[0] in options else str(fault)) from None

    import pandas as pd
    from rich.console import Console
    from rich.progress import Progress

    from shadelab.analysis.alarms import alarms
    from shadelab.exchange.writing import submission_files
    from shadelab.files import write_atomically
    from shadelab.problems.competitions import COMPETITIONS, DEFAULT
    from shadelab.store.lookup import valid_runs
    from shadelab.store.results import load_runs
    from shadelab.store.runs import read_run
    from shadelab.store.staleness import replacement_notes

    store, tasks = out / "runs", [task for _, task in study.tasks()]
    check_data(tasks)
    store.mkdir(parents=True, exist_ok=True)
    for note in replacement_notes(store, study.tasks()):
        print(note, file=sys.stderr)
    tables, numbers = [], range(1, study.runs + 1)
    with Progress(console=Console(stderr=True), transient=True) as progress:
        bar = progress.add_task("Running", total=len(tasks) * study.runs)
        for index, task in enumerate(tasks):
            for done in _fill(store, algorithm, task, numbers):
                progress.update(bar, completed=index * study.runs + done)
            paths = valid_runs(store, task, numbers)
            if len(paths) < study.runs:
                raise InputError(f"a file that {algorithm} reads has changed while it ran; run the command again")
            results = load_runs(read_run(path) | {"algorithm": algorithm} for path in paths.values())
            tables.append(results.runs)
            for name, text in submission_files(results, COMPETITIONS[study.competition or DEFAULT]).items():
                write_atomically(out / name, text)
                kind = "error" if results.runs["has_optimum"].all() else "value"
                note = f"{out / name}: median {kind} {results.runs['error'].median():.3g}"
                progress.console.print(note, markup=False, highlight=False, emoji=False, soft_wrap=True)
    for alarm in alarms(pd.concat(tables, ignore_index=True)):
        print(f"warning: {alarm}", file=sys.stderr)


def _fill(store: Path, algorithm: str, task: "Task", runs: range) -> Iterator[int]:
    """Yield how many runs are done. A user's code gets a process of its own."""
    from shadelab.plan.jobs import Job, job_command
    from shadelab.store.fill import fill
    from shadelab.store.lookup import valid_runs

    if not task.users_functions:
        yield from fill(store, algorithm, task, runs)
    elif len(valid_runs(store, task, runs)) < len(runs):
        job = subprocess.Popen(job_command(Job(algorithm, task, runs), store))
        try:
            while job.poll() is None:
                with suppress(subprocess.TimeoutExpired):
                    job.wait(1)
                yield len(valid_runs(store, task, runs))
        finally:
            job.kill()
        if job.returncode < 0:
            raise InputError(f"{algorithm} was killed by signal {-job.returncode} on {task.problem_name}")
        if job.returncode:
            raise Exit(1)  # the job has said why
