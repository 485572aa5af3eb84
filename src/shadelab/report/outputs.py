"""A study's tables and figures by name. The workflow saves these, and `shadelab.load` hands them out."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from typing import TypeVar

import pandas as pd
from matplotlib.figure import Figure

from shadelab.errors import unknown
from shadelab.report import contents
from shadelab.report.contents import Item
from shadelab.report.figures import draw_figure, make_figure_data
from shadelab.report.study import StudyView
from shadelab.report.table import Table
from shadelab.report.tables import make_table

Made = TypeVar("Made")


class ByName(Mapping[str, Made]):
    """Things that are made when they are asked for, under names such as `ranking_10D`."""

    def __init__(self, items: Iterable[Item], make: Callable[[Item], Made]) -> None:
        self._items, self._make = {item.name: item for item in items}, make

    def __getitem__(self, name: str) -> Made:
        if name not in self._items:
            raise KeyError(unknown("name", name, self._items))
        return self._make(self._items[name])

    def __contains__(self, name: object) -> bool:
        return name in self._items

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return f"<{', '.join(self._items)}>"


class Outputs:
    def __init__(self, study: StudyView) -> None:
        tables, figures = contents.tables_of(study.manifest), contents.figures_of(study.manifest)
        data = cache(lambda item: make_figure_data(study, item))
        self.tables: ByName[Table] = ByName(tables, cache(lambda item: make_table(study, item)))
        self.figure_data: ByName[pd.DataFrame] = ByName(figures, lambda item: data(item).reset_index())
        self.figures: ByName[Figure] = ByName(figures, lambda item: draw_figure(study, item, data(item)))
