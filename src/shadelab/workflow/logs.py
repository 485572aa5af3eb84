"""Links that give the jobs' logs the names of their studies, algorithms and functions."""

import logging
import os
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

from shadelab.files import file_name
from shadelab.plan.jobs import JobKey
from shadelab.workflow.pipeline import Pipeline


def job_key(record: logging.LogRecord) -> JobKey | None:
    """That of the job whose start Snakemake reports, if it is one that optimizes."""
    wildcards = getattr(record, "wildcards", {})
    return JobKey(wildcards["address"], wildcards["runs"]) if {"address", "runs"} <= wildcards.keys() else None


class LogLinks(logging.Handler):
    """A rule can name its log only by its wildcards, which are a digest. The links are made as the jobs start."""

    def __init__(self, pipeline: Pipeline) -> None:
        super().__init__()
        self._logs = pipeline.results / "logs"
        self._links: dict[JobKey, list[Path]] = defaultdict(list)
        for study, jobs in pipeline.by_study.items():
            for key, (algorithm, task, runs) in jobs.items():
                function = file_name(task.function) if isinstance(task.function, str) else f"F{task.function}"
                part = f"_runs-{key.runs}" if len(runs) < pipeline.plan.studies[study].runs else ""
                folder = self._logs / "by-name" / file_name(study) / file_name(algorithm)
                self._links[key].append(folder / f"{function}_{task.dimension}D{part}.log")

    def emit(self, record: logging.LogRecord) -> None:
        if key := job_key(record):
            self._link(key)

    def link_earlier_logs(self) -> None:
        for key in self._links:
            if self._log(key).exists():
                self._link(key)

    def _log(self, key: JobKey) -> Path:
        return self._logs / "optimize" / f"{key.address}_{key.runs}.log"

    def _link(self, key: JobKey) -> None:
        for link in self._links.get(key, []):
            target = Path(os.path.relpath(self._log(key), link.parent))
            with suppress(OSError):  # some file systems have no links, and each log begins with its job's name
                if not link.is_symlink() or link.readlink() != target:
                    link.parent.mkdir(parents=True, exist_ok=True)
                    link.unlink(missing_ok=True)
                    link.symlink_to(target)
