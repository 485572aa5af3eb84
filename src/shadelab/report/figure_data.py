"""The numbers behind each figure of a study. The figures are drawn from these, and they are saved beside them."""

import numpy as np
import pandas as pd

from shadelab.analysis.ecdf import overall
from shadelab.analysis.summary import quartiles
from shadelab.analysis.trials import floors
from shadelab.report.study import StudyView

_HUGE = 1e300  # stands for infinity, which cannot be interpolated


def _over_time(wide: pd.DataFrame) -> pd.Series:
    return wide.rename_axis(columns="evaluations").stack()


def ecdf(study: StudyView, dimension: int) -> pd.DataFrame:
    return _over_time(overall(study.ecdf(dimension))).to_frame("share")


def ecdfs(study: StudyView, dimension: int) -> pd.DataFrame:
    return _over_time(study.ecdf(dimension)).to_frame("share")


def convergence(study: StudyView, dimension: int) -> pd.DataFrame:
    runs = study.runs[study.runs["dimension"] == dimension]
    errors = quartiles(study.results.curves[dimension], floors(runs).groupby(runs["function"]).first())
    table = pd.concat(map(_over_time, errors.values()), axis=1, keys=["lower_quartile", "median", "upper_quartile"])
    return _with_origin(table, study, dimension)


def boxes(study: StudyView, dimension: int) -> pd.DataFrame:
    runs = study.runs[study.runs["dimension"] == dimension]
    errors = runs["error"].clip(upper=_HUGE).groupby([runs["function"], runs["algorithm"]])
    table = errors.quantile([0, 0.25, 0.5, 0.75, 1]).unstack()
    table = table.set_axis(["best", "lower_quartile", "median", "upper_quartile", "worst"], axis=1)
    return _with_origin(table.mask(table > _HUGE / 1e3, np.inf), study, dimension)


def _with_origin(errors: pd.DataFrame, study: StudyView, dimension: int) -> pd.DataFrame:
    """Where the optimum is unknown, an error plus `measured_from` is an objective value."""
    if not (origins := study.best_values(dimension)):
        return errors
    return errors.assign(measured_from=errors.index.get_level_values("function").map(origins))


def heatmap(study: StudyView, dimension: int) -> pd.DataFrame:
    most = study.scoring.most(len(study.algorithms), study.manifest.runs)
    return (100 * study.scores.loc[dimension].T / most).rename_axis(index="algorithm", columns=None)


def differences(study: StudyView, _: None) -> pd.DataFrame:
    test = study.friedman
    ranks = test.mean_ranks.sort_values(kind="stable").rename_axis("algorithm").to_frame("mean_rank")
    return ranks.assign(p=test.p, critical_difference=test.critical_difference)
