"""What `shadelab rank` prints."""

import pandas as pd

from shadelab.analysis import scoring
from shadelab.analysis.comparison import Comparison
from shadelab.cli.options import Format
from shadelab.errors import InputError, unknown
from shadelab.exchange.fairness import check_distinct_runs, check_rows, rankable
from shadelab.exchange.long_table import to_csv
from shadelab.exchange.names import Warn
from shadelab.exchange.sources import Sources
from shadelab.report.comparison_table import comparison_table
from shadelab.report.mean_tables import across_table


def show_scores(sources: Sources, score: str, digits: str, output_format: Format, warn: Warn) -> None:
    rules, results = scoring.SCORINGS[score], sources.results._replace(runs=rankable(sources.runs, warn))
    if rules.needs_rows:
        check_rows(results, score)
    elif any(len(rows.columns) == 1000 for rows in results.rows.values()):
        warn(f"files of 1000 rows are ranked by the score of {score}; their own is --score cec2024 or cec2026")
    if not rules.is_sum and (others := set(results.runs["dimension"]) - scoring.WEIGHTS_2017.keys()):
        raise InputError(f"the score of {score} has no weight for D = {min(others)}; choose with --dimensions")
    scores = rules.compute(results.runs, scoring.rounded_rows(results.rows, digits), False)
    table = scoring.ranking(scores).sort_values(["place", "algorithm"]).reset_index()
    show_table(table, output_format, "{:.1f}" if rules.is_sum else "{:.2f}")
    if output_format == Format.text:
        print(f"Functions: {_counted(scores.by_problem)}. Digits: {digits}.")


def show_mean_ranks(sources: Sources, output_format: Format, warn: Warn) -> None:
    comparison = _comparison(sources, sources.means["algorithm"].iloc[0])
    ranks = comparison.ranks
    if ranks.empty:
        raise InputError(f"{sources.means['source'].iloc[0]}: the algorithms have no problem in common")
    if left_out := len(comparison.mean) - len(ranks):
        warn(f"{left_out} of {len(comparison.mean)} problems are left out, since some algorithm has no result there")
    table = ranks.groupby("dimension").mean().T.add_prefix("rank_").assign(mean_rank=ranks.mean())
    table["place"] = table["mean_rank"].rank(method="min").astype(int)
    table["known_by"] = ["means" if name in comparison.typed else "runs" for name in table.index]
    show_table(
        table.sort_values(["place", "algorithm"]).reset_index().rename_axis(columns=None), output_format, "{:.2f}"
    )
    if output_format == Format.text:
        print(f"Ranks by the mean result, since a score needs every run; 1 is best. Functions: {_counted(ranks)}.")


def show_comparison(sources: Sources, focus: str, output_format: Format) -> None:
    comparison = _comparison(sources, focus)
    if focus not in comparison.algorithms:
        raise InputError(f"--focus: {unknown('algorithm', focus, comparison.algorithms)}")
    table = comparison_table(comparison, {})
    if output_format == Format.csv:
        print(table.csv(), end="")
    else:
        print(table.plain_text(), across_table(comparison, {}).plain_text(), sep="\n\n")


def _comparison(sources: Sources, focus: str) -> Comparison:
    check_distinct_runs(sources.runs)
    return Comparison(sources.runs, sources.means, focus)


def _counted(by_problem: pd.DataFrame) -> str:
    return ", ".join(f"{count} at D = {size}" for size, count in by_problem.groupby("dimension").size().items())


def show_table(table: pd.DataFrame, output_format: Format, number_format: str) -> None:
    if output_format == Format.csv:
        print(to_csv(table), end="")
    else:
        print(table.to_string(index=False, float_format=number_format.format))
