"""Score an algorithm by its wins against the other members of the tuning's studies."""

import hashlib
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from pathlib import Path
from statistics import fmean
from typing import Any

from shadelab.analysis.wins import win_share
from shadelab.config.algorithms import Algorithm
from shadelab.errors import InputError
from shadelab.exchange.imports import read_imports
from shadelab.plan.jobs import Job
from shadelab.plan.studies import Plan, StudyPlan, check_data
from shadelab.plan.tuning import TuningPlan
from shadelab.problems.competitions import DEFAULT
from shadelab.problems.protocol import MAX_RUNS
from shadelab.report.manifests import check_imports, make_manifests
from shadelab.store.lookup import valid_runs
from shadelab.store.results import Results, from_best, joined, load_runs
from shadelab.store.runs import read_run
from shadelab.tuning.workers import compute

FINAL_RUNS = 3  # times those of a trial
_CANDIDATE = "\0"  # which is nobody's name


class Judge:
    """It first runs the rivals and the untuned algorithm, whose runs stay in `folder`."""

    def __init__(
        self, plan: Plan, tuning: TuningPlan, folder: Path, pool: Executor, show_share: Callable[[float], None]
    ) -> None:
        self._tuning, self._pool, self._show_share = tuning, pool, show_share
        self._kept, self._scratch = folder / "runs", folder / "trial"
        self._imported = _imported(plan, tuning.studies)
        self._rivals: dict[bool, dict[str, Results]] = {}  # for the search and for the final, by study
        untuned = self._jobs_of(tuning.base, is_final=False)
        jobs = [*_all(untuned), *_all(self._jobs_of_rivals(is_final=False))]
        check_data(job.task for job in jobs)
        self._compute(self._kept, jobs)
        self.untuned_score = fmean(self._shares(self._kept, untuned, is_final=False).values())
        self.digest = self._digest(jobs)

    def rivals(self, study: str) -> list[str]:
        return self._results_of_rivals(False)[study].runs["algorithm"].unique().tolist()

    def score(self, algorithm: Algorithm, is_final: bool = False) -> float:
        return fmean(self.shares(algorithm, is_final).values())

    def shares(self, algorithm: Algorithm, is_final: bool) -> dict[str, float]:
        """By study, its share of wins. The final has other seeds, and more runs."""
        jobs = self._jobs_of(algorithm, is_final)
        self._compute(self._scratch, _all(jobs))
        shares = self._shares(self._scratch, jobs, is_final)
        shutil.rmtree(self._scratch)  # the runs of hundreds of trials would fill a disk
        return shares

    def _jobs_of(self, algorithm: Algorithm, is_final: bool) -> dict[str, list[Job]]:
        tuning, jobs = self._tuning, {}
        for study in tuning.studies:
            runs, seeds = tuning.runs[study.name], tuning.search_seeds
            if is_final:
                runs, seeds = min(FINAL_RUNS * runs, MAX_RUNS), tuning.final_seeds
            jobs[study.name] = _jobs(study, {tuning.base_name: algorithm}, seeds, runs)
        return jobs

    def _jobs_of_rivals(self, is_final: bool) -> dict[str, list[Job]]:
        """In a study without other members, the rival is the untuned algorithm."""
        tuning, jobs = self._tuning, {}
        for study in tuning.studies:
            others = {name: other for name, other in study.algorithms.items() if name != tuning.base_name}
            seeds = tuning.final_seeds if is_final else tuning.search_seeds
            if others or study.name in self._imported:
                jobs[study.name] = _jobs(study, others, seeds, study.runs)
            else:
                jobs[study.name] = self._jobs_of(tuning.base, is_final)[study.name]
        return jobs

    def _results_of_rivals(self, is_final: bool) -> dict[str, Results]:
        if is_final not in self._rivals:
            jobs, results = self._jobs_of_rivals(is_final), {}
            self._compute(self._kept, _all(jobs))
            for study, own in jobs.items():
                parts = [load_runs(_records(self._kept, own))] if own else []
                results[study] = joined([*parts, *([self._imported[study]] if study in self._imported else [])])
            self._rivals[is_final] = results
        return self._rivals[is_final]

    def _compute(self, store: Path, jobs: list[Job]) -> None:
        """Studies may share a task, and then the job with the most runs stands for all."""
        distinct = {job.task.address: job for job in sorted(jobs, key=lambda job: len(job.runs))}
        compute(self._pool, store, distinct.values(), self._show_share)

    def _shares(self, store: Path, jobs: Mapping[str, list[Job]], is_final: bool) -> dict[str, float]:
        shares = {}
        for study in self._tuning.studies:
            own = load_runs(record | {"algorithm": _CANDIDATE} for record in _records(store, jobs[study.name]))
            results = from_best(joined([own, self._results_of_rivals(is_final)[study.name]]))
            shares[study.name] = win_share(results.runs, results.rows, _CANDIDATE, study.competition or DEFAULT)
        return shares

    def _digest(self, jobs: list[Job]) -> str:
        """Of all that a trial's score depends on, apart from its settings."""
        parts: list[object] = [(job.task.address, job.runs) for job in jobs]
        parts += [record["inputs"] for record in _records(self._kept, [j for j in jobs if j.task.users_functions])]
        parts += [results.runs["error"].tolist() for results in self._imported.values()]
        parts += [study.competition for study in self._tuning.studies]
        return hashlib.sha256(repr(parts).encode()).hexdigest()


def _jobs(study: StudyPlan, algorithms: dict[str, Algorithm], seeds: int, runs: int) -> list[Job]:
    tasks = study._replace(algorithms=algorithms, seeds=seeds).tasks()
    return [Job(name, task, range(1, runs + 1)) for name, task in tasks]


def _all(by_study: Mapping[str, list[Job]]) -> list[Job]:
    return [job for jobs in by_study.values() for job in jobs]


def _records(store: Path, jobs: Iterable[Job]) -> Iterator[dict[str, Any]]:
    for job in jobs:
        paths = valid_runs(store, job.task, job.runs)
        if len(paths) < len(job.runs):
            raise InputError(f"a file that {job.algorithm} reads has changed while it ran; run the command again")
        yield from (read_run(path) | {"algorithm": job.algorithm} for path in paths.values())


def _imported(plan: Plan, studies: list[StudyPlan]) -> dict[str, Results]:
    """By study, the imported runs of those that have any."""
    plan = plan._replace(studies={study.name: study for study in studies if study.imports})
    manifests, imported = make_manifests(plan), {}
    check_imports(plan, manifests)
    for manifest in manifests:
        if manifest.imports:
            named = [path.resolve() for path in plan.studies[manifest.name].imports]
            results = read_imports(manifest.placed(plan.results / "studies"), lambda _: None, named).results
            if len(results.runs):
                imported[manifest.name] = results
    return imported
