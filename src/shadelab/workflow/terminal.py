"""What a person sees while the workflow runs, in place of Snakemake's lines for every job. Its log file has those."""

import logging
import re
import threading
import time
from pathlib import Path
from typing import Any, NamedTuple

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, TextColumn
from rich.progress import Progress as Bar

from shadelab.plan.jobs import JobKey
from shadelab.plan.pace import spell_duration
from shadelab.workflow.logs import job_key
from shadelab.workflow.pipeline import Pipeline
from shadelab.workflow.progress import Progress

_FIRST_LINE = 15  # seconds until the first line of progress without a terminal; the gaps then double
_LONGEST_GAP = 3600
_SHOWN_FAILURES = 3
_SHOWN_LINES = 25  # of a failed job's log
# What Snakemake says about any failed job. Our summary says more.
_ROUTINE = re.compile(
    r"CalledProcessError|^(WorkflowError:\s+)?(At least one job did not|Exiting because a job|Removing output files)"
)
_FROM_CLUSTER = re.compile(r"[Ss]ubmitted")


class _Failure(NamedTuple):
    title: str
    log: Path | None
    remark: str


class Terminal(logging.Handler):
    """Until a run starts, as with --lint or --summary it never does, all goes to Snakemake's own handler."""

    def __init__(self, original: "logging.StreamHandler[Any]", pipeline: Pipeline, log_files: list[str]) -> None:
        super().__init__()
        self._original, self._pipeline, self._log_files = original, pipeline, log_files
        self._console = Console(file=original.stream, markup=False, highlight=False, emoji=False, soft_wrap=True)
        columns = BarColumn(), MofNCompleteColumn(), TextColumn("jobs, {task.description}", markup=False)
        self._bar = Bar(*columns, console=self._console, transient=True, auto_refresh=False)
        self._progress: Progress | None = None
        self._began: float | None = None
        self._done = self._total = 0
        self._jobs: dict[int, tuple[str, JobKey | None]] = {}
        self._failures: dict[int, _Failure] = {}
        self._said: set[str] = set()
        self._has_ended = threading.Event()

    def emit(self, record: logging.LogRecord) -> None:
        event, fields = str(getattr(record, "event", "")), record.__dict__
        if event == "workflow_started":
            self._began = time.time()
        elif self._began is None:
            self._original.handle(record)
        elif event == "run_info" and self._progress is None:
            self._begin(fields["stats"]["total"])
        elif event == "job_info" and self._progress:
            self._jobs[fields["jobid"]] = fields["rule_msg"] or fields["rule_name"], (key := job_key(record))
            if key:
                self._progress.start(key)
        elif event == "job_finished":
            self._failures.pop(fields["job_id"], None)  # a retry has mended it
            self._end_job(fields["job_id"], False)
        elif event == "progress":
            self._done, self._total = fields["done"], fields["total"]
        elif event == "job_error":
            self._fail(fields)
        else:
            self._pass_on(record)

    def _begin(self, jobs: int) -> None:
        self._progress, self._total = Progress(self._pipeline), jobs
        runs = sum(self._pipeline.missing_runs.values())
        logs = "".join(f" The full log is {_short(Path(file))}" for file in self._log_files[:1])
        self._console.print(f"{jobs:,} jobs, with {runs:,} runs to compute.{logs}")
        if self._console.is_interactive:
            self._bar.add_task("")
            self._bar.start()
        threading.Thread(target=self._keep_showing, daemon=True).start()

    def _end_job(self, job: int, has_failed: bool) -> None:
        if self._progress and job in self._jobs and (key := self._jobs[job][1]):
            self._progress.end(key, has_failed)

    def _fail(self, fields: dict[str, Any]) -> None:
        job, logs = fields["jobid"], fields["log"]
        title = self._jobs[job][0] if job in self._jobs else fields["rule_name"]
        if job not in self._failures and len(self._failures) < _SHOWN_FAILURES:
            self._console.print(f"A job has failed: {title}")
        self._failures.setdefault(job, _Failure(title, Path(logs[0]) if logs else None, fields.get("rule_msg") or ""))
        self._end_job(job, True)

    def _pass_on(self, record: logging.LogRecord) -> None:
        """Warnings and errors, once each. The ids that a cluster gives are kept where no one watches."""
        text = record.getMessage()
        is_news = record.levelno >= logging.WARNING and not (_ROUTINE.search(text) and self._progress)
        is_wanted = text.startswith(("Nothing to be done", "Will exit after", "Terminating processes"))
        is_submission = not self._console.is_interactive and _FROM_CLUSTER.search(text)
        if (is_news or is_wanted or is_submission) and text not in self._said:
            self._said.add(text)
            self._console.print(self._original.format(record))

    def _keep_showing(self) -> None:
        gap = 0.5 if self._console.is_interactive else _FIRST_LINE
        while not self._has_ended.wait(gap):
            with self.lock:  # type: ignore[union-attr]
                started, state = time.time(), self._state()
                if self._has_ended.is_set():
                    return
                if self._console.is_interactive:
                    task = self._bar.task_ids[0]
                    self._bar.update(task, completed=self._done, total=self._total, description=state, refresh=True)
                    gap = max(0.5, 50 * (time.time() - started))  # with tens of thousands of jobs it takes a while
                else:
                    self._console.print(f"{self._done:,} of {self._total:,} jobs, {state}")
                    gap = min(2 * gap, _LONGEST_GAP)

    def _state(self) -> str:
        is_optimizing = self._progress is not None and self._progress.is_optimizing
        state = self._progress.time_left() if self._progress and is_optimizing else "making the tables and figures"
        return f"{len(self._failures):,} failed, {state}" if self._failures else state

    def close(self) -> None:
        self._has_ended.set()
        if self._bar.live.is_started:
            self._bar.stop()
        super().close()

    def conclude(self) -> None:
        """After the warnings: the failures, and where the report is."""
        if self._began is None:
            return
        self._show_failures()
        report, took = self._pipeline.results / "report.html", spell_duration(time.time() - self._began)
        if self._failures or self._done < self._total:
            self._console.print(
                f"Stopped after {self._done:,} of {self._total:,} jobs. The same command goes on from there."
            )
        elif self._pipeline.has_report():
            self._console.print(f"Done in {took}. The report is {report}" if self._total else f"The report is {report}")

    def _show_failures(self) -> None:
        """Jobs whose logs end alike, but for numbers, are shown as one."""
        alike: dict[str, list[tuple[_Failure, list[str]]]] = {}
        for failure in self._failures.values():
            lines = _last_lines(failure.log)
            alike.setdefault(re.sub(r"\d+", "", "".join(lines[-1:])), []).append((failure, lines))
        groups = list(alike.values())
        for (failure, lines), *others in groups[:_SHOWN_FAILURES]:
            more = f", and {len(others):,} more jobs like it" if others else ""
            self._console.print(f"\nFailed: {failure.title}{more}")
            self._console.print("\n".join(f"    {line}" for line in lines or [failure.remark]))
            if failure.log:
                self._console.print(f"Its log is {failure.log}")
        if hidden := sum(map(len, groups[_SHOWN_FAILURES:])):
            self._console.print(f"\n{hidden:,} more jobs have failed in other ways; the full log has them.")


def _last_lines(log: Path | None) -> list[str]:
    if log is None or not log.is_file():
        return []
    with log.open("rb") as file:
        file.seek(max(0, log.stat().st_size - 20_000))
        return file.read().decode(errors="replace").splitlines()[-_SHOWN_LINES:]


def _short(path: Path) -> Path:
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
