"""Final results from any mix of folders and files."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from shadelab.errors import InputError
from shadelab.exchange import discovery
from shadelab.exchange.errors_and_values import settled, warn_of_bias
from shadelab.exchange.fairness import problem_name
from shadelab.exchange.iohprofiler_reading import read_iohprofiler
from shadelab.exchange.layouts import EITHER, VALUE, Reading, check_numbering, renumbered_table
from shadelab.exchange.long_table import COLUMNS, MEAN_COLUMNS, read_tables
from shadelab.exchange.names import Warn, identify
from shadelab.exchange.own_results import read_own_studies
from shadelab.exchange.sheets import NoTable
from shadelab.exchange.submission import read_submissions
from shadelab.problems.catalog import SUITES
from shadelab.store.results import Results, joined

# `source` is what the user named, and `place` is where in it the number stands.
_RUN_COLUMNS = [*COLUMNS, "budget", "kind", "source", "place", "suite", "is_ours", "is_checked"]


class Sources(NamedTuple):
    """Where `has_optimum` is false, `error` and `mean` hold objective values. Only some runs may have curves."""

    runs: pd.DataFrame
    curves: dict[int, pd.DataFrame]
    rows: dict[int, pd.DataFrame]
    means: pd.DataFrame  # typed from papers

    @property
    def results(self) -> Results:
        return Results(self.runs, self.curves, self.rows)


def no_means() -> pd.DataFrame:
    columns = [*MEAN_COLUMNS, "kind", "place", "source", "has_optimum"]
    return pd.DataFrame(columns=columns).astype({"mean": float, "runs": float, "has_optimum": bool})


def read_results(paths: Iterable[Path], warn: Warn, reading: Reading) -> Sources:
    suite = reading.suite if reading.is_suite_stated else None
    files: dict[Path, Path] = {}
    for path in dict.fromkeys(paths):
        try:
            files |= dict.fromkeys(discovery.source_files(path, reading.score, suite, warn), path)
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}") from None
    return read_files(files, warn, reading)


def read_files(files: Mapping[Path, Path], warn: Warn, reading: Reading) -> Sources:
    """`files` has the path that the user gave for each."""
    matrices, indexes, studies, tables = _by_format(files)
    parts, means = _read_tables({file: files[file] for file in tables}, warn, reading, is_all=len(tables) == len(files))
    parts += [read_own_studies(manifests, reading) for manifests in studies]
    if indexes:
        parts.append(read_iohprofiler(indexes, reading))
    if matrices:
        parts.append(_read_matrices({file: files[file] for file in matrices}, parts, warn, reading))
    results = joined([*parts, Results(pd.DataFrame(columns=_RUN_COLUMNS), {}, {})])
    runs = results.runs.reindex(columns=list(dict.fromkeys([*_RUN_COLUMNS, *results.runs])))
    runs = runs.astype({"error": float, "evaluations": float, "budget": float, "dimension": "int64"})
    check_numbering([*runs["algorithm"].unique(), *means["algorithm"].unique()], reading)
    _check_suites(runs, reading)
    if any(isinstance(function, str) for function in {*runs["function"], *means["function"]}):
        runs, means = runs.astype({"function": str}), means.astype({"function": str})
    without_optimum = set(reading.without_optimum)
    if not reading.problems:  # a study knows its own
        without_optimum |= set(runs.loc[runs["kind"] == VALUE, "function"])
    if reading.are_values:
        without_optimum |= {*runs["function"], *means["function"]}
        runs["kind"] = VALUE
    runs, means = settled(runs, "error", without_optimum, warn), settled(means, "mean", without_optimum, warn)
    warn_of_bias(runs[runs["is_ours"].isna() & runs["is_checked"].isna()], "error", reading, warn)
    warn_of_bias(means, "mean", reading, warn)
    _check_means(means, runs)
    runs["best_value"] = runs["error"].where(~runs["has_optimum"], runs.get("best_value"))
    return Sources(runs, results.curves, results.rows, means)


def _by_format(files: Iterable[Path]) -> tuple[list[Path], list[Path], list[list[Path]], list[Path]]:
    """Competitions' files, IOHprofiler's indexes, the manifests of each of our folders, and tables."""
    matrices, indexes, tables = [], [], []
    studies: dict[Path, list[Path]] = defaultdict(list)
    for file in files:
        if discovery.is_iohprofiler(file):
            indexes.append(file)
        elif discovery.is_manifest(file):
            studies[file.parent].append(file)
        elif file.is_file() and discovery.is_matrix(file):
            matrices.append(file)
        else:
            tables.append(file)
    return matrices, indexes, list(studies.values()), tables


def _read_tables(
    files: Mapping[Path, Path], warn: Warn, reading: Reading, is_all: bool
) -> tuple[list[Results], pd.DataFrame]:
    runs, means, skipped = [], [], []
    for file, source in files.items():
        try:
            tables = read_tables(file, warn, reading)
        except NoTable as fault:
            if file == source:
                raise
            skipped.append(fault)  # a folder may hold notes too
        else:
            runs += [table.assign(source=str(file)) for table in tables.runs]
            means += [table.assign(source=str(file)) for table in tables.means]
    if skipped and is_all and not runs and not means:
        raise skipped[0]
    for reason in skipped:
        warn(f"{reason}; skipped")
    typed = renumbered_table(pd.concat(means, ignore_index=True), reading, warn) if means else no_means()
    if not runs:
        return [], typed
    return [Results(renumbered_table(pd.concat(runs, ignore_index=True), reading, warn), {}, {})], typed


def _read_matrices(files: Mapping[Path, Path], others: list[Results], warn: Warn, reading: Reading) -> Results:
    suites = {folder: discovery.suite_beside(folder) for folder in {file.parent for file in files}}
    is_value = {
        file: suites[file.parent] in SUITES and not SUITES[str(suites[file.parent])].has_optima for file in files
    }
    names = {file: identify(file) or ("", 0, 0) for file in files}
    valued = {function for part in others for function in part.runs.loc[part.runs["kind"] == VALUE, "function"]}
    valued |= {function for file, (_, function, _) in names.items() if is_value[file] or reading.are_values}
    if not reading.is_suite_stated and len(known := set(filter(None, suites.values()))) == 1:
        reading = reading._replace(suite=known.pop())
    results = read_submissions(files, warn, reading._replace(without_optimum={*reading.without_optimum, *valued}))
    origins = {name: file for file, (name, _, _) in names.items()}
    files_of_runs = results.runs["algorithm"].map(origins)
    runs = results.runs.assign(
        source=files_of_runs.map(lambda file: str(files[file])),
        kind=files_of_runs.map(lambda file: VALUE if is_value[file] else EITHER),
        suite=files_of_runs.map(lambda file: suites[file.parent]),
    )
    return results._replace(runs=runs.assign(place=runs["source"], is_ours=runs["suite"]))


def _check_suites(runs: pd.DataFrame, reading: Reading) -> None:
    """Function 1 of one suite is not that of another. Only our own results say which they are of."""
    known = runs.dropna(subset="suite").drop_duplicates("suite")
    suites = dict(zip(known["suite"], known["source"], strict=True))
    wanted = reading.suite if reading.is_suite_stated else next(iter(suites), None)
    for suite, source in suites.items():
        if suite != wanted:
            raise InputError(f"{source}: holds runs on {suite}, which cannot be compared with those on {wanted}")


def _check_means(means: pd.DataFrame, runs: pd.DataFrame) -> None:
    if len(twice := means[means.duplicated(COLUMNS[:3])]):
        row = twice.iloc[0]
        problem = problem_name(row["function"], row["dimension"])
        raise InputError(f"{row['place']}: the mean of {row['algorithm']} on {problem} comes twice")
    if len(both := means[means["algorithm"].isin(runs["algorithm"])]):
        row = both.iloc[0]
        raise InputError(f"{row['place']}: {row['algorithm']} has both means and runs; remove or rename the means")
