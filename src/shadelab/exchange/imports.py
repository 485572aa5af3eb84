"""Other people's results as members of a study."""

from collections.abc import Collection
from pathlib import Path

import pandas as pd

from shadelab.analysis.scoring import SCORINGS
from shadelab.analysis.trials import SOLVED
from shadelab.errors import InputError
from shadelab.exchange.fairness import check_distinct_runs, check_rows, problem_name, warn_of_missing_ends
from shadelab.exchange.layouts import Reading
from shadelab.exchange.names import Warn
from shadelab.exchange.sources import Sources, read_files
from shadelab.problems.competitions import DEFAULT
from shadelab.store.manifest import Manifest

_LAST_GENERATION = 1.01  # by which many programs overshoot their budget
_SHORT = 0.9


def read_imports(study: Manifest, warn: Warn, named: Collection[Path] = ()) -> Sources:
    """Read them, and make sure that they can be ranked fairly with the study's own runs.

    The files that the config has `named` must hold results, whereas those of a folder may be notes.
    """
    reading = Reading(
        study.competition or DEFAULT,
        study.suite,
        study.numbering,
        study.extra_row,
        is_suite_stated=True,
        dimensions=study.dimensions,
        problems=study.problems,
        budgets=dict(zip(study.dimensions, study.budgets, strict=True)),
        optima=study.optima or {},
        without_optimum=study.without_optimum,
    )
    # IOHprofiler's data files are listed only so that an edit of them is noticed.
    files = [Path(file) for file in study.imports if not Path(file).match("IOHprofiler_*.dat")]
    sources = read_files({file: file if file.resolve() in named else file.parent for file in files}, warn, reading)
    runs, means = _on_problems(sources.runs, study, warn), _on_problems(sources.means, study, warn)
    check_distinct_runs(runs)
    for algorithm in means.loc[means["runs"].isna() & means["std"].notna(), "algorithm"].unique():
        warn(f"{algorithm}: is taken to have made {study.runs} runs; a column called runs can say otherwise")
    for algorithm, own in runs.groupby("algorithm"):
        _check_runs(algorithm, own, study)
        _check_budget(algorithm, own, reading, warn)
    warn_of_missing_ends(runs, warn)
    results = sources.results.within(runs)
    if SCORINGS[reading.score].needs_rows:
        check_rows(results, reading.score)
    return Sources(_as_ours(runs, reading), results.curves, results.rows, means)


def _on_problems(table: pd.DataFrame, study: Manifest, warn: Warn) -> pd.DataFrame:
    problems = set(study.problems)
    is_wanted = [problem in problems for problem in zip(table["function"], table["dimension"], strict=True)]
    kept = table.loc[is_wanted]
    for algorithm in table.loc[~table["algorithm"].isin(kept["algorithm"]), "algorithm"].unique():
        warn(f"{algorithm}: is left out, since it has no results on the study's problems")
    return kept


def _check_runs(algorithm: str, runs: pd.DataFrame, study: Manifest) -> None:
    counts = runs.groupby(["function", "dimension"]).size()
    for problem in study.problems:
        if (count := counts.get(problem, 0)) != study.runs:
            cause = f"has {count or 'no'} runs on {problem_name(*problem)}, and the study has {study.runs}"
            raise InputError(f"{algorithm} {cause}")


def _check_budget(algorithm: str, runs: pd.DataFrame, reading: Reading, warn: Warn) -> None:
    """A table does not state its budget, but its evaluations may show that it was another."""
    for dimension, own in runs.groupby("dimension"):
        ours, stated, most = reading.budgets[dimension], own["budget"].max(), own["evaluations"].max()
        is_stated = pd.notna(stated)
        if stated != ours if is_stated else most > _LAST_GENERATION * ours:
            theirs = stated if is_stated else most
            raise InputError(
                f"{algorithm} had {theirs:,.0f} evaluations at D = {dimension}, and the study has {ours:,}"
            )
        if not is_stated and most < _SHORT * ours and not _is_solved(own).all():
            warn(f"{algorithm}: used at most {most:,.0f} evaluations at D = {dimension}, and the study has {ours:,}")


def _is_solved(runs: pd.DataFrame) -> pd.Series:
    return runs["has_optimum"] & (runs["error"] <= SOLVED)


def _as_ours(runs: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Numbered from 1, and with the budget as the end of an unsolved run, which would else win ties against ours."""
    numbers = runs.groupby(["algorithm", "function", "dimension"])["run"].rank().astype(int)
    is_unsolved = runs["evaluations"].notna() & runs["budget"].isna() & ~_is_solved(runs)
    ends = runs["evaluations"].mask(is_unsolved, runs["dimension"].map(reading.budgets)).astype("Int64")
    kept = ["algorithm", "function", "dimension", "error", "has_optimum", "best_value", "optimum", "best_point"]
    return runs[runs.columns.intersection(kept)].assign(run=numbers, evaluations=ends, evaluations_used=ends)
