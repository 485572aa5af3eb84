"""Processes that compute the runs of a trial."""

import multiprocessing
import os
import signal
import subprocess
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from pathlib import Path

from shadelab.errors import InputError
from shadelab.plan.cost import typical_seconds
from shadelab.plan.jobs import Job, job_command
from shadelab.store.fill import fill
from shadelab.store.lookup import valid_runs

_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")  # one each, as in the workflow's jobs


class JobFailed(InputError):
    """The text is one line, and `output` is all that the job printed."""

    def __init__(self, cause: str, output: str = "") -> None:
        super().__init__(cause, output)
        self.cause, self.output = cause, output

    def __str__(self) -> str:
        return self.cause


@contextmanager
def worker_pool(cores: int) -> Iterator[Executor]:
    for name in _THREADS:
        os.environ.setdefault(name, "1")
    pool = ProcessPoolExecutor(cores, multiprocessing.get_context("spawn"), _end_with_parent)
    try:
        yield pool
    except BrokenProcessPool:
        raise InputError("a worker was killed, perhaps for want of memory; the same command resumes") from None
    finally:
        for worker in multiprocessing.active_children():
            worker.terminate()
        pool.shutdown(cancel_futures=True)


def _end_with_parent() -> None:
    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C is for the parent to comment on
    threading.Thread(target=wait, daemon=True).start()


def compute(pool: Executor, store: Path, jobs: Iterable[Job], show_share: Callable[[float], None]) -> None:
    """Store the runs of all the jobs, or raise the first failure."""
    longest_first = sorted(jobs, key=lambda job: -typical_seconds(job.task) * len(job.runs))
    futures = [pool.submit(_compute, store, job) for job in longest_first]
    for done, future in enumerate(as_completed(futures), 1):
        if error := future.exception():
            for running in [other for other in futures if not other.cancel()]:
                running.exception()  # wait, so that nothing writes to the store after this
            raise error
        show_share(done / len(futures))


def _compute(store: Path, job: Job) -> None:
    if not job.task.users_functions:
        try:
            list(fill(store, job.algorithm, job.task, job.runs))
        except InputError as error:
            raise JobFailed(str(error)) from None
    elif len(valid_runs(store, job.task, job.runs)) < len(job.runs):
        done = subprocess.run(
            job_command(job, store), stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace"
        )
        if done.returncode < 0:
            raise JobFailed(f"{job.algorithm} was killed by signal {-done.returncode} on {job.task.problem_name}")
        if done.returncode:
            output, _, cause = f"\n{done.stderr}".rpartition("\nerror: ")
            raise JobFailed(" ".join(cause.split()), output.strip())
