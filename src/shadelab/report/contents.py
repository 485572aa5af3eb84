"""Which tables and figures a study has. The Snakefile reads this, so it imports nothing heavy."""

import re
from pathlib import Path
from typing import NamedTuple

from shadelab.files import file_name
from shadelab.store.manifest import Manifest

TABLE_FORMATS = ("csv", "md", "tex")
FIGURE_FORMATS = ("svg", "pdf", "csv")
_KINDS = (
    "ranking|intervals|orderings|friedman|effects|wilcoxon|tests|summary|success|ert|comparison|across|families|best|"
    "neighbours|differences|ecdf|heatmap|ecdfs|convergence|boxes"
)


class Item(NamedTuple):
    kind: str
    dimension: int | None = None  # None for all together

    @property
    def name(self) -> str:
        return f"{self.kind}_{self.dimension}D" if self.dimension else self.kind

    def stem(self, study: str) -> str:
        return f"{file_name(study)}_{self.name}"


def _items(study: Manifest, overall: list[str], by_dimension: list[str]) -> list[Item]:
    return [*map(Item, overall), *(Item(kind, dimension) for kind in by_dimension for dimension in study.dimensions)]


def _compares(study: Manifest) -> bool:
    return len(study.algorithms) > 1 or bool(study.imports)


def tables_of(study: Manifest) -> list[Item]:
    overall, by_dimension = ["ranking", "comparison"], ["ranking", "comparison"]
    if study.focus != study.baseline:
        by_dimension.append("wilcoxon")
    if _compares(study):
        overall += ["intervals", "neighbours", "orderings", "friedman", "across", "families"]
        by_dimension.append("tests")
    if study.without_optimum:
        overall.append("best")
    if study.grid:
        overall.append("effects")
    return _items(study, overall, [*by_dimension, "summary", "success", "ert"])


def figures_of(study: Manifest) -> list[Item]:
    overall = ["differences"] if _compares(study) else []
    return _items(study, overall, ["ecdf", "heatmap", "ecdfs", "convergence", "boxes"])


def saved_items(study: Manifest) -> tuple[list[Item], list[Item]]:
    """The tables and the figures that the workflow writes."""
    return ([], []) if study.is_robustness else (tables_of(study), figures_of(study))


def leftovers(study: Manifest, results: Path) -> list[Path]:
    """The study's files from a time when it had other dimensions or members."""
    current = {item.stem(study.name) for item in tables_of(study) + figures_of(study)}
    pattern = re.escape(file_name(study.name)) + rf"_({_KINDS})(_\d+D)?"
    files = [*results.glob("tables/*"), *results.glob("figures/*")]
    ours = [path for path in files if path.suffix[1:] in TABLE_FORMATS + FIGURE_FORMATS]
    return [path for path in ours if re.fullmatch(pattern, path.stem) and path.stem not in current]
