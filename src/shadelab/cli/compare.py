"""`shadelab rank` and `shadelab verify`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from shadelab.cli.options import Dimensions, Format, Functions, OutputFormat, assignments
from shadelab.errors import InputError, unknown

if TYPE_CHECKING:
    import pandas as pd

    from shadelab.config.layers import Model
    from shadelab.exchange.layouts import Reading
    from shadelab.exchange.sources import Sources

Digits = Annotated[str, Option(metavar="N|exact", help="Significant digits to which errors are rounded.")]


def rank(
    paths: Annotated[
        list[Path], Argument(help="Result folders, a competition's files, tables in CSV or Excel, IOHprofiler folders.")
    ],
    score: Annotated[str, Option(help="cec2017, cec2022, cec2024 or cec2026.")] = "cec2022",
    digits: Annotated[str | None, Option(metavar="N|exact", help="Default: 6 for cec2022, and else exact.")] = None,
    output_format: OutputFormat = Format.text,
    algorithms: Annotated[list[str] | None, Option(help="Rank only these.")] = None,
    functions: Functions = None,
    dimensions: Dimensions = None,
    numbering: Annotated[
        list[str] | None,
        Option(metavar="[NAME=]1-30|1-29", help="How files number CEC 2017. Default: as they suggest."),
    ] = None,
    extra_row: Annotated[
        str | None, Option(metavar="first|last", help="The row to leave out of 1001. Default: as the files suggest.")
    ] = None,
    suite: Annotated[str | None, Option(metavar="NAME", help="The suite of the results. Default: the score's.")] = None,
    values: Annotated[bool, Option("--values", help="The results are objective values, and not errors.")] = False,
    focus: Annotated[
        str | None, Option(metavar="NAME", help="Show the comparison table, with tests against this algorithm.")
    ] = None,
    verbose: Annotated[bool, Option("--verbose", help="Show every warning, and not one of each kind.")] = False,
) -> None:
    """Rank algorithms by the score of a competition, or by their means if some have no runs."""
    from shadelab.analysis.scoring import SCORINGS
    from shadelab.cli.rankings import show_comparison, show_mean_ranks, show_scores
    from shadelab.config.schema import Study
    from shadelab.exchange.layouts import EVERYONE, Reading
    from shadelab.problems.catalog import SUITES
    from shadelab.problems.competitions import COMPETITIONS

    if score not in COMPETITIONS:
        raise InputError(f"--score: {unknown('score', score, COMPETITIONS)}")
    if suite not in (None, *SUITES):
        raise InputError(f"--suite: {unknown('suite', suite, SUITES)}")
    stated = {name or EVERYONE: kind for name, _, kind in (item.rpartition("=") for item in numbering or [])}
    given = _options(Study, numbering=stated, extra_row=extra_row)
    reading = Reading(
        score,
        suite or COMPETITIONS[score].suite,
        given.numbering,
        given.extra_row,
        is_suite_stated=suite is not None,
        are_values=values or (suite is not None and not SUITES[suite].has_optima),
        dimensions=dimensions or (),
    )
    digits = digits or str(SCORINGS[score].digits)
    with _warnings(verbose) as warn:
        sources = _read(paths, digits, reading, warn, algorithm=algorithms, function=functions, dimension=dimensions)
        if focus is not None:
            show_comparison(sources, focus, output_format)
        elif len(sources.means):
            show_mean_ranks(sources, output_format, warn)
        else:
            show_scores(sources, score, digits, output_format, warn)


def verify(
    results: Annotated[Path, Argument(help="Our runs: a result folder or a long CSV.")],
    reference: Annotated[Path, Argument(help="The runs that they should agree with.")],
    pair: Annotated[
        list[str] | None, Option(metavar="OURS=THEIRS", help="What to compare. Default: equal names.")
    ] = None,
    errors_only: Annotated[bool, Option("--errors-only", help="Ignore FEterm, for runs that lack it.")] = False,
    dimensions: Dimensions = None,
    digits: Digits = "6",
    output_format: OutputFormat = Format.text,
) -> None:
    """Test whether runs behave like reference runs of the same algorithm. Exits with 1 if any do not."""
    import pandas as pd

    from shadelab.analysis.agreement import agreement
    from shadelab.cli.rankings import show_table
    from shadelab.exchange.layouts import Reading

    with _warnings(False) as warn:
        ours, theirs = (
            _read([path], digits, Reading(), warn, dimension=dimensions).runs for path in (results, reference)
        )
    errors_only = errors_only or ours["evaluations"].isna().any() or theirs["evaluations"].isna().any()
    if errors_only:
        ours, theirs = ours.assign(evaluations=1), theirs.assign(evaluations=1)
    shared = [name for name in theirs["algorithm"].unique() if name in set(ours["algorithm"])]
    rows = []
    for name, other in (assignments("--pair", pair) or dict(zip(shared, shared, strict=True))).items():
        own, known = _select(ours, "algorithm", [name]), _select(theirs, "algorithm", [other])
        for dimension, runs in own.groupby("dimension"):
            counterpart = known[(known["dimension"] == dimension) & known["function"].isin(runs["function"])]
            if len(counterpart):
                rows.append({"algorithm": name, "dimension": dimension} | agreement(runs, counterpart, dimension))
    if not rows:
        raise InputError(f"{results} and {reference} share no algorithm on any problem; name two with --pair")
    table = pd.DataFrame(rows)
    if errors_only:
        table = table.drop(columns="evaluations")
    show_table(table, output_format, "{:.3g}")
    raise Exit(0 if table["passed"].all() else 1)


def _options(model: type["Model"], **given: object) -> "Model":
    """Check options that are keys of the config too."""
    from shadelab.config.layers import KeyFault, validate

    try:
        return validate(model, given)
    except KeyFault as fault:
        raise InputError(f"--{fault.keys[0].replace('_', '-')}: {fault.cause}") from None


def _read(
    paths: list[Path],
    digits: str,
    reading: "Reading",
    warn: Callable[[str], None],
    **wanted: list[str] | list[int] | None,
) -> "Sources":
    import pandas as pd

    from shadelab.analysis.trials import comparable
    from shadelab.config.schema import Config
    from shadelab.exchange.sources import Sources, read_results
    from shadelab.store.results import from_best

    rounding = _options(Config, digits=digits).digits
    sources = read_results(paths, warn, reading)
    runs, means = sources.runs, sources.means
    for column, values in wanted.items():
        if values:
            _select(pd.concat([runs, means]), column, values)
            runs, means = (table[table[column].astype(str).isin(list(map(str, values)))] for table in (runs, means))
    runs, curves, rows = from_best(sources.results.within(runs))
    return Sources(comparable(runs, rounding), curves, rows, means)


def _select(runs: "pd.DataFrame", column: str, values: list[str] | list[int]) -> "pd.DataFrame":
    present = runs[column].astype(str)
    for value in values:
        if str(value) not in set(present):
            raise InputError(f"{runs['source'].iloc[0]}: {unknown(column, value, present.unique())}")
    return runs[present.isin(list(map(str, values)))]


@contextmanager
def _warnings(is_verbose: bool) -> Iterator[Callable[[str], None]]:
    """Gather them, and show them at the end, also before an error."""
    from shadelab.exchange.summing import summed_up

    warnings: list[str] = []
    try:
        yield warnings.append
    finally:
        sys.stdout.flush()
        for warning in warnings if is_verbose else summed_up(warnings):
            print(f"warning: {warning}", file=sys.stderr)
