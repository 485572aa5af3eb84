"""Make the manifests of a plan: what its reports will show, in which styles, and with which imported files."""

import hashlib
import os
import sys
from pathlib import Path

from shadelab.config.algorithms import check_distinct
from shadelab.config.layers import KeyFault, locate
from shadelab.errors import InputError
from shadelab.exchange.discovery import is_iohprofiler, is_matrix, source_files
from shadelab.exchange.names import identify
from shadelab.plan.studies import Plan, StudyPlan, check_roles
from shadelab.problems.competitions import DEFAULT
from shadelab.store.manifest import Entry, Manifest


def make_manifests(plan: Plan) -> list[Manifest]:
    styles: dict[str, int] = {}
    by_settings: dict[str, int] = {}

    def relative(path: Path) -> str:
        return os.path.relpath(path.resolve(), (plan.results / "studies").resolve())

    def style(name: str, study: StudyPlan) -> int:
        """A swept algorithm takes the style of an earlier one with the same runs, such as 100 for 5D."""
        settings = repr(study.algorithms[name].resolve(max(study.budgets)))
        shared = None if name in plan.algorithms else by_settings.get(settings)
        styles.setdefault(name, len(set(styles.values())) if shared is None else shared)
        by_settings.setdefault(settings, styles[name])
        return styles[name]

    manifests = []
    for study in plan.studies.values():
        try:
            imported = _imported_files(study)
        except KeyFault as fault:
            raise locate(fault, plan.layers) from None
        manifests.append(
            Manifest(
                name=study.name,
                store=relative(plan.store),
                algorithms=list(study.algorithms),
                styles=[style(name, study) for name in study.algorithms],
                grid=study.grid,
                suite=study.problems[0].suite,
                dimensions=list(study.budgets),
                budgets=list(study.budgets.values()),
                runs=study.runs,
                seeds=study.seeds,
                baseline=study.baseline,
                focus=study.focus,
                digits=plan.config.digits,
                ecdf_targets=plan.config.ecdf_targets,
                tasks=[Entry(name, task.function, task.dimension, task.address) for name, task in study.tasks()],
                imports={relative(file): _digest(file) for file in imported},
                competition=study.competition,
                score_digits=plan.config.digits if "digits" in plan.config.model_fields_set else None,
                numbering=study.numbering,
                extra_row=study.extra_row,
                is_robustness=study.is_robustness,
                optima={
                    str(problem.function): problem.definition["optimum"]
                    for problem in study.problems
                    if problem.suite == "custom"
                },
            )
        )
    return manifests


def check_imports(plan: Plan, manifests: list[Manifest]) -> None:
    """Read the imported files now, so that a fault in them stops the work before it starts."""
    for study in manifests:
        if given := plan.studies[study.name].imports:
            try:
                _check_imports(study.placed(plan.results / "studies"), given)
            except KeyFault as fault:
                raise locate(fault, plan.layers) from None


def _check_imports(study: Manifest, given: list[Path]) -> None:
    from shadelab.exchange.imports import read_imports

    keys, names, typed = ("studies", study.name), study.algorithms, []
    if study.imports:
        try:
            # The study's own job reports the warnings.
            imported = read_imports(study, lambda _: None, [path.resolve() for path in given])
        except InputError as error:
            raise KeyFault((*keys, "imports"), str(error)) from None
        names, typed = [*names, *imported.runs["algorithm"].unique()], list(imported.means["algorithm"].unique())
    else:
        print(f"warning: the imports of the study {study.name} hold no results on its problems", file=sys.stderr)
    check_distinct([*names, *typed], keys)
    for role, member in {"baseline": study.baseline, "focus": study.focus}.items():
        if member in typed:
            raise KeyFault((*keys, role), f"{member} has only means, and the {role} needs runs")
    check_roles(study.baseline, study.focus, names, keys)


def _imported_files(study: StudyPlan) -> list[Path]:
    """Of a competition's files, only those on the study's problems."""
    suite = study.problems[0].suite
    wanted = {(problem.function, problem.dimension) for problem in study.problems}
    if suite == "cec2017":  # whose numbering only the whole set of files tells
        wanted = {(function, dimension) for function in range(1, 31) for dimension in study.budgets}
    files = []
    for path in study.imports:
        try:
            found = source_files(path, study.competition or DEFAULT, suite, lambda _: None)
        except (InputError, OSError) as error:
            cause = f"{path}: {error.strerror}" if isinstance(error, OSError) else str(error)
            raise KeyFault(("studies", study.name, "imports"), cause) from None
        for file in found:
            if not ((key := identify(file)) and key[1:] not in wanted and is_matrix(file)):
                files.append(file)
        for folder in dict.fromkeys(file.parent for file in found if is_iohprofiler(file)):
            files += sorted(folder.glob("*/IOHprofiler_*.dat"))
    return files


def _digest(file: Path) -> str:
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()[:16]
