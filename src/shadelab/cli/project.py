"""Commands for a project folder: `check`, `status`, `prune` and `export`."""

import shutil
import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from shadelab.cli.options import ConfigFiles, Dimensions, load_plan
from shadelab.errors import InputError

if TYPE_CHECKING:
    from shadelab.cli.inventory import TimeLeft


class ExportFormat(StrEnum):
    csv = "csv"
    iohprofiler = "iohprofiler"


def check(configfile: ConfigFiles = None) -> None:
    """Check the config, and count what it asks for."""
    from shadelab.plan.jobs import distinct_jobs, jobs_by_study
    from shadelab.plan.studies import check_data
    from shadelab.plan.tuning import plan_tunings
    from shadelab.report.manifests import check_imports, make_manifests

    plan = load_plan(configfile)
    _note_shipped_config(configfile)
    plan_tunings(plan)
    jobs = distinct_jobs(jobs_by_study(plan))
    check_data(job.task for job in jobs.values())
    check_imports(plan, make_manifests(plan))
    runs = sum(len(job.runs) for job in jobs.values())
    print(f"The config is valid: {len(plan.studies)} studies, {len(jobs):,} jobs, {runs:,} runs.")


def status(configfile: ConfigFiles = None) -> None:
    """Show which runs are done, missing or stale, say why they are stale, and estimate the time left."""
    from shadelab.cli.inventory import Inventory
    from shadelab.store.staleness import describe_stale

    inventory = Inventory(load_plan(configfile))
    _note_shipped_config(configfile)
    rows = [("study", "algorithm", "done", "missing", "stale")]
    for (study, algorithm), counts in inventory.by_algorithm().items():
        rows.append((study, algorithm, str(counts.done), str(counts.missing), str(counts.stale)))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(f"{cell:{align}{width}}" for cell, align, width in zip(row, "<<>>>", widths, strict=True)))
    print(f"Time left: {_spell(inventory.time_left())}.")
    stale = inventory.stale_by_reason()
    for reason, algorithms in stale.items():
        print(f"{describe_stale(algorithms, reason)}.")
    if stale:
        print("They stay on disk until `shadelab prune` removes them.")


def _spell(left: "TimeLeft") -> str:
    from shadelab.plan.pace import spell_duration

    if left.unknown:
        runs = f"{left.unknown.total():,} runs of {', '.join(left.unknown)}"
        return f"unknown, since {runs} call code of yours that has not been timed yet"
    if not left.seconds:
        return "none"
    guess = "; this is a guess, since runs of their kind have not been timed here" if left.is_guess else ""
    return f"about {spell_duration(left.seconds)} on one core{guess}"


def _note_shipped_config(files: list[Path] | None) -> None:
    if not files and not Path("config.yaml").exists():
        print("note: this folder is in no project, so the config is the one that shadelab ships", file=sys.stderr)


def prune(
    configfile: ConfigFiles = None,
    unused: Annotated[bool, Option("--unused", help="Also the runs that no study of this config uses.")] = False,
    algorithms: Annotated[
        list[str] | None, Option(help="In place of the stale runs, those of these algorithms, to compute them again.")
    ] = None,
    functions: Annotated[list[str] | None, Option(help="Likewise: function numbers, or names of problems.")] = None,
    dimensions: Dimensions = None,
    yes: Annotated[bool, Option("--yes", help="Remove them. Without this, they are only counted.")] = False,
) -> None:
    """Remove stale runs, or chosen ones so that the workflow computes them again."""
    from shadelab.cli.inventory import Inventory

    inventory = Inventory(load_plan(configfile))
    if algorithms or functions or dimensions:
        if unused:
            raise InputError("--unused does not go together with a choice of runs")
        doomed = inventory.chosen(algorithms, functions, dimensions)
    else:
        doomed = [*inventory.stale(), *(inventory.unused() if unused else [])]
    doomed = list(dict.fromkeys(doomed))
    if yes:
        for path in doomed:
            path.unlink()
        for folder in {path.parent for path in doomed}:
            if not any(folder.glob("[0-9]*.json")):
                shutil.rmtree(folder)
    runs = f"{len(doomed):,} runs in {inventory.folder}"
    print(f"Removed {runs}." if yes else f"Would remove {runs}. Add --yes to do so.")


def export(
    results: Annotated[Path, Argument(help="A result folder of the workflow.")],
    study: Annotated[str, Argument(help="The name of a study in it.")],
    out: Annotated[Path, Option(help="A new file for csv, or a new folder for iohprofiler.")],
    output_format: Annotated[ExportFormat, Option("--format")] = ExportFormat.csv,
) -> None:
    """Write a study's runs as a long CSV, or for IOHanalyzer and iohinspector."""
    from shadelab.exchange.iohprofiler import iohprofiler_files
    from shadelab.exchange.long_table import to_csv
    from shadelab.files import write_atomically
    from shadelab.store.manifest import read_manifest
    from shadelab.store.results import load_study, read_records, run_table
    from shadelab.store.unfinished import find_study, plan_path

    path = find_study(results, study)
    if plan_path(path).exists():
        raise InputError(f"{results}: the study {study} is unfinished; run it, or open it with shadelab.load")
    if out.exists():
        raise InputError(f"{out}: already exists")
    manifest = read_manifest(path)
    # Without an optimum the errors stay plain values, since an export may meet those of other studies.
    runs = load_study(manifest).runs  # finds any missing or damaged run before a file is written
    if output_format == ExportFormat.csv:
        return write_atomically(out, to_csv(run_table(runs)))
    for algorithm in manifest.algorithms:
        tasks = [task for task in manifest.tasks if task.algorithm == algorithm]
        for name, text in iohprofiler_files(algorithm, read_records(manifest, tasks)):
            write_atomically(out / name, text)
    return None
