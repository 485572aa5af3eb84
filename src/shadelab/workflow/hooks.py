"""Where the pipeline meets Snakemake's own objects."""

import atexit
import logging
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from shadelab.config.layers import Layer, file_layers
from shadelab.errors import InputError, stop
from shadelab.plan.studies import make_plan
from shadelab.search_path import protect_children
from shadelab.workflow.freshness import prepare, show_warnings
from shadelab.workflow.logs import LogLinks
from shadelab.workflow.pipeline import Pipeline

if TYPE_CHECKING:
    from snakemake.workflow import Workflow

    from shadelab.workflow.terminal import Terminal

_announced: set[Path] = set()


def load_pipeline(workflow: "Workflow") -> Pipeline:
    """Read the config and plan its jobs. A fault ends the process with its message."""
    try:
        pipeline = Pipeline(make_plan(_layers(workflow)))
        if workflow.is_main_process:
            protect_children(".")
            prepare(pipeline, workflow.output_settings.dryrun)
            _take_over_output(pipeline, workflow)
    except (InputError, OSError) as error:
        stop(error)
    return pipeline


def _take_over_output(pipeline: Pipeline, workflow: "Workflow") -> None:
    """The last words come at exit, where they are seen, and also when there was nothing to do."""
    if pipeline.results in _announced:  # a module is read several times
        return
    _announced.add(pipeline.results)
    terminal = None
    if not workflow.output_settings.dryrun:
        links = LogLinks(pipeline)
        links.link_earlier_logs()
        workflow.logger_manager.logger.addHandler(links)
        terminal = _replace_handler(pipeline, workflow)

    def say() -> None:
        show_warnings(pipeline)
        if workflow.dag_settings and (workflow.dag_settings.forceall or workflow.dag_settings.forcerun):
            advice = "To compute runs again, remove them with `shadelab prune --algorithms NAME --yes`."
            print(f"note: a forced job keeps the stored runs that are valid. {advice}", file=sys.stderr)
        if terminal:
            terminal.conclude()

    atexit.register(say)


def _replace_handler(pipeline: Pipeline, workflow: "Workflow") -> "Terminal | None":
    """Not if the user has asked Snakemake for more or for less, or if we are a part of their workflow."""
    from shadelab.workflow.terminal import Terminal

    settings, manager = workflow.output_settings, workflow.logger_manager
    quiet = {str(kind) for kind in settings.quiet or ()} - {"reason"}  # which profiles/default sets
    is_chosen = quiet or settings.verbose or settings.printshellcmds or settings.debug_dag
    original = next((handler for handler in manager.logger.handlers if handler.name == "DefaultStreamHandler"), None)
    if is_chosen or not isinstance(original, logging.StreamHandler) or not workflow.modifier.is_main_snakefile():
        return None
    terminal = Terminal(original, pipeline, manager.get_logfile())
    manager.logger.removeHandler(original)
    manager.logger.addHandler(terminal)
    return terminal


def _layers(workflow: "Workflow") -> list[Layer]:
    """config.yaml, then the `config` that a module is given, or else each --configfile and then --config."""
    modifier = workflow.modifier
    is_module = not modifier.is_main_snakefile()
    path = Path(workflow.basedir, "config.yaml")
    if is_module or not path.exists():
        path = _folder(workflow) / "config.yaml"
    if is_module and modifier.path_modifier.replace_prefix("results/", "output") != "results/":
        raise InputError("as a module, shadelab takes no `prefix`; name the folder with `results` in its config")
    if is_module and modifier.skip_configfile:
        return [*_file_layers([path]), Layer("the module's config", dict(modifier.globals["config"]))]
    files = _file_layers([path, *workflow.overwrite_configfiles])
    return [*files, Layer("--config", dict(workflow.config_settings.config or {}))]


def _file_layers(paths: list[Path]) -> list[Layer]:
    return file_layers(Path(os.path.relpath(path)) for path in paths)


def _folder(workflow: "Workflow") -> Path:
    """That of our Snakefile, which may be a part of a user's."""
    return Path(workflow.current_basedir.get_path_or_uri(secret_free=True))


def python(wildcards: object, output: object) -> list[str]:
    """The interpreter for jobs. As a parameter that takes `output`, a change of it starts no job."""
    return [sys.executable, "-P"]  # which keeps the project's files from standing in for libraries


def software(workflow: "Workflow") -> Path | None:
    """The rules' `conda` entry, which Snakemake's linter asks for.

    Jobs run in the Python that planned them, since its libraries' versions are part of their addresses. So where a
    user has conda build environments for rules of their own, there is nothing to build for ours.
    """
    methods = [method.name for method in workflow.deployment_settings.deployment_method]
    return None if "CONDA" in methods else _folder(workflow) / "environment.yml"


def lift_default_rate_limit(workflow: "Workflow") -> None:
    """Snakemake's default of 100 jobs a second never binds here, yet under it each job leaves behind a timer
    that wakes the scheduler every second for good. A user's own limit stays.
    """
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if limit and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None
