"""The plan as Snakemake needs it: jobs and their files. The rules only call this."""

import hashlib
import json
from pathlib import Path
from typing import Protocol

from shadelab.errors import InputError
from shadelab.files import file_name, write_atomically
from shadelab.harness.task import Task
from shadelab.paper import studies as paper
from shadelab.plan.jobs import Job, JobKey, distinct_jobs, jobs_by_study
from shadelab.plan.studies import Plan
from shadelab.plan.timing import timed_tasks
from shadelab.report import contents
from shadelab.report.manifests import make_manifests
from shadelab.store.lookup import survey, valid_runs
from shadelab.store.manifest import Manifest
from shadelab.store.unfinished import plan_path
from shadelab.workflow import stamps


class Wildcards(Protocol):
    """Each rule has some of these."""

    address: str
    runs: str
    study: str


class Pipeline:
    """A job's output is an empty receipt, never a run, because Snakemake deletes a failed job's outputs."""

    def __init__(self, plan: Plan) -> None:
        by_study = jobs_by_study(plan)
        self.plan, self.results, self.store = plan, plan.results, plan.store
        self.by_study, self.jobs = by_study, distinct_jobs(by_study)
        self.missing_runs: dict[JobKey, int] = {}  # of the unfinished jobs, as counted when the workflow starts
        self._users_tasks = {key.address: job for key, job in self.jobs.items() if job.task.users_functions}
        self.receipts = {file_name(name): [str(self.receipt(key)) for key in jobs] for name, jobs in by_study.items()}
        self.manifests = {file_name(manifest.name): manifest for manifest in make_manifests(plan)}
        self.timings = timed_tasks(plan)
        self.timed = [(timed.algorithm, timed.task) for timed in self.timings]
        tasks = [task for _, task in self.timed] + [job.task for job in self.jobs.values()]
        self.samples = {_build(task): task for task in reversed(tasks)}  # a task to compile each build with

    def receipt(self, key: JobKey) -> Path:
        return self.store / key.address / f"{key.runs}.done"

    def job(self, wildcards: Wildcards) -> Job:
        return self.jobs[JobKey(wildcards.address, wildcards.runs)]

    def compiled(self, task: Task) -> Path:
        return self.store / "compiled" / f"{_build(task)}.done"

    def manifest_path(self, study: str) -> Path:
        return self.results / "studies" / f"{study}.json"

    def manifest_digest(self, wildcards: Wildcards) -> str:
        return hashlib.sha256(self.manifests[wildcards.study].to_json().encode()).hexdigest()

    def write_manifest(self, study: str) -> None:
        manifest = self.current_manifest(study)
        for address in {entry.address for entry in manifest.tasks} & self._users_tasks.keys():
            algorithm, task, _ = self._users_tasks[address]
            versions = survey(self.store, task)
            valid = {stored.run for stored in versions if not stored.objection}
            objections = [
                stored.objection for stored in versions if stored.run <= manifest.runs and stored.run not in valid
            ]
            if objections:
                cause = f"{objections[-1]} since {algorithm} ran on {task.problem_name}"
                raise InputError(f"{cause}; start the workflow again")
        write_atomically(self.manifest_path(study), manifest.to_json())
        plan_path(self.manifest_path(study)).unlink(missing_ok=True)

    def outdated_runs(self, study: str) -> list[str]:
        """The files, as ADDRESS/NAME, of users' runs whose inputs have changed."""
        addresses = sorted({entry.address for entry in self.manifests[study].tasks} & self._users_tasks.keys())
        versions = [stored for address in addresses for stored in survey(self.store, self._users_tasks[address].task)]
        return [f"{stored.path.parent.name}/{stored.path.name}" for stored in versions if stored.objection]

    def has_report(self) -> bool:
        """One that is up to date."""
        return stamps.report_stamp(self.results).exists()

    def current_manifest(self, study: str) -> Manifest:
        """With the versions of users' runs that are valid now."""
        manifest, files = self.manifests[study], {}
        for address in sorted({entry.address for entry in manifest.tasks} & self._users_tasks.keys()):
            for run, path in valid_runs(
                self.store, self._users_tasks[address].task, range(1, manifest.runs + 1)
            ).items():
                if path.name != f"{run}.json":
                    files[f"{address}/{run}"] = path.name
        return manifest._replace(files=files)

    def timed_json(self) -> str:
        entries = []
        for algorithm, task, study, functions in self.timings:
            own = [study.name, study.competition, functions] if study else []
            entries.append([algorithm, task._asdict(), *own])
        return json.dumps(entries)

    def study_files(self, study: str) -> list[Path]:
        manifest = self.manifests[study]
        tables, figures = ([item.stem(manifest.name) for item in items] for items in contents.saved_items(manifest))
        section = self.manifest_path(study).with_suffix(".html")
        return [
            *self._files(tables, figures),
            self.results / "tables" / f"{study}_runs.csv",
            section,
            stamps.study_stamp(section),
        ]

    def report_inputs(self) -> list[Path]:
        inputs = [self.manifest_path(study).with_suffix(end) for study in self.manifests for end in (".json", ".html")]
        if self.timed:
            inputs.append(self.results / "complexity.json")
        return inputs

    def report_files(self) -> list[Path]:
        found = list(paper.find_studies(list(self.manifests.values())))
        is_timed = bool(paper.find_timings([timed.task.address for timed in self.timings if timed.study is None]))
        table_numbers, figure_numbers = paper.numbers(found, is_timed)
        tables = [f"table_{number}" for number in table_numbers]
        if found:
            tables.append("claims")
        if self.plan.config.robustness:
            tables.append("robustness")
        studies = dict.fromkeys(timed.study.name if timed.study else None for timed in self.timings)
        tables += [f"{file_name(study)}_complexity" if study else "complexity" for study in studies]
        figures = [f"figure_{number}" for number in figure_numbers]
        return [self.results / "report.html", stamps.report_stamp(self.results), *self._files(tables, figures)]

    def _files(self, tables: list[str], figures: list[str]) -> list[Path]:
        kinds = [("tables", tables, contents.TABLE_FORMATS), ("figures", figures, contents.FIGURE_FORMATS)]
        return [
            self.results / folder / f"{stem}.{end}" for folder, stems, ends in kinds for stem in stems for end in ends
        ]

    def targets(self) -> list[Path | str]:
        """With the receipts and manifests, or Snakemake would be content with old tables whose runs are gone."""
        files: list[Path | str] = [self.results / "cec", *self.report_files(), *self.report_inputs()]
        for study, receipts in self.receipts.items():
            files += [*self.study_files(study), *receipts]
        return files


def _build(task: Task) -> str:
    """What a compiled kernel depends on."""
    return f"{task.code}-{task.dimension}"
