"""Ask Optuna for the next settings to try."""

import warnings

import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution

from shadelab.config.ranges import Choices, Interval, Range
from shadelab.tuning.history import Trial

_REPEATS = 20  # of proposals that have been tried already, before they are drawn at random


def propose(ranges: dict[str, Range], trials: list[Trial]) -> dict[str, float] | None:
    """It depends on the trials alone, so a search that resumes goes on as if it had never stopped."""
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    distributions = {key: _distribution(values) for key, values in ranges.items()}
    with warnings.catch_warnings(action="ignore", category=optuna.exceptions.ExperimentalWarning):
        sampler = optuna.samplers.TPESampler(seed=len(trials), multivariate=True)
    study = optuna.create_study(direction="maximize", sampler=sampler)
    for trial in trials:
        if trial.positions.keys() == ranges.keys():  # the untuned settings may lie outside the ranges
            value = trial.score or 0.0
            study.add_trial(optuna.trial.create_trial(params=trial.positions, distributions=distributions, value=value))
    tried = [trial.positions for trial in trials]
    for attempt in range(_REPEATS * (1 + len(trials))):
        positions = study.ask(distributions).params
        for key, values in ranges.items():
            if isinstance(values, Interval):
                positions[key] = values.rounded(positions[key])
        if positions not in tried:
            return positions
        if attempt == _REPEATS:
            study.sampler = optuna.samplers.RandomSampler(len(trials))
    return None


def _distribution(values: Range) -> BaseDistribution:
    if isinstance(values, Choices):
        return CategoricalDistribution(list(range(len(values.values))))
    if values.is_whole:
        return IntDistribution(int(values.low), int(values.high), log=values.is_log)
    return FloatDistribution(values.low, values.high, log=values.is_log)
