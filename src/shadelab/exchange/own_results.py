"""The studies of one of our own result folders, as a source of results."""

from pathlib import Path

from shadelab.errors import InputError
from shadelab.exchange.layouts import ERROR, VALUE, Reading
from shadelab.exchange.long_table import COLUMNS
from shadelab.store.manifest import Entry, Manifest, read_manifest
from shadelab.store.results import Results, joined, load_runs, read_records

_KEPT = [*COLUMNS, "evaluations_used", "budget", "best_value", "optimum", "best_point"]


def read_own_studies(paths: list[Path], reading: Reading) -> Results:
    """The manifests are those of one folder. Studies that share runs give them once."""
    studies = {path: read_manifest(path) for path in paths}
    if reading.is_suite_stated:
        studies = {path: study for path, study in studies.items() if study.suite == reading.suite}
    chosen: dict[tuple[str, int | str, int], tuple[Path, Entry]] = {}
    # The one with the most runs first.
    for path, study in sorted(studies.items(), key=lambda item: -item[1].runs):
        for entry in _wanted(study, reading):
            other, earlier = chosen.setdefault(entry[:3], (path, entry))
            if earlier.address != entry.address:
                raise _unclear(other, path, f"have different runs of {entry.algorithm}")
    if not chosen:
        raise InputError(f"{paths[0].parent.parent}: has no study on these problems with this budget")
    first, *others = used = list(dict.fromkeys(path for path, _ in chosen.values()))
    for path in others:
        if studies[path].suite != studies[first].suite:
            raise _unclear(first, path, "are on different suites")
    return joined([_read(path, studies[path], [e for own, e in chosen.values() if own == path]) for path in used])


def _wanted(study: Manifest, reading: Reading) -> list[Entry]:
    if not reading.problems:
        return study.tasks
    budgets, problems = dict(zip(study.dimensions, study.budgets, strict=True)), set(reading.problems)
    entries = [entry for entry in study.tasks if (entry.function, entry.dimension) in problems]
    return [entry for entry in entries if budgets[entry.dimension] == reading.budgets[entry.dimension]]


def _unclear(first: Path, second: Path, cause: str) -> InputError:
    folder = first.parent.parent
    return InputError(f"{folder}: its studies {first.stem} and {second.stem} {cause}; name one, as in {first}")


def _read(path: Path, study: Manifest, entries: list[Entry]) -> Results:
    results = load_runs(read_records(study, entries))
    runs = results.runs
    runs = runs[_KEPT].assign(kind=runs["has_optimum"].map({True: ERROR, False: VALUE}), suite=study.suite)
    runs["error"] = runs["error"].mask((runs["kind"] == ERROR) & (runs["error"] < 0), 0.0)  # checked as they loaded
    return results._replace(runs=runs.assign(source=str(path), place=str(path), is_ours=True))
