"""The search, and the final on fresh seeds that keeps a lucky trial from winning."""

import math
import time
from collections.abc import Callable
from functools import reduce
from typing import Any

import yaml

from shadelab.config.algorithms import Algorithm, nested, setting_at
from shadelab.config.layers import KeyFault, merge
from shadelab.config.ranges import position_in
from shadelab.plan.pace import spell_duration
from shadelab.plan.tuning import TuningPlan
from shadelab.tuning.history import History, Trial, settings_of
from shadelab.tuning.judge import Judge
from shadelab.tuning.proposals import propose
from shadelab.tuning.workers import JobFailed

FINALISTS = 4
_FAILURES = 10  # in a row, which no unlucky settings explain


class Search:
    def __init__(self, tuning: TuningPlan, judge: Judge, history: History, say: Callable[[str], None]) -> None:
        self._tuning, self._judge, self._history, self._say = tuning, judge, history, say
        self._trials = history.trials
        if not self._trials:
            given = {key: position_in(own, setting_at(tuning.base.settings, key)) for key, own in tuning.ranges.items()}
            self._trials.append(Trial({key: at for key, at in given.items() if at is not None}, judge.untuned_score))

    def run_trials(self, count: int) -> None:
        """Until there are that many, with those of earlier calls."""
        trials, started, first = self._trials, time.monotonic(), len(self._trials)
        for number in range(first, count + 1):
            positions = propose(self._tuning.ranges, trials)
            if positions is None:
                self._say("Every combination has been tried.")
                break
            try:
                trials.append(Trial(positions, self._judge.score(self._algorithm(positions))))
                outcome = f"{trials[-1].score:.1%}"
            except (KeyFault, JobFailed) as fault:
                trials.append(Trial(positions, None))
                outcome = f"failed ({fault})"
                self._stop_if_hopeless(fault, count)
            self._history.save()
            best = max(trial.score or 0 for trial in trials)
            seconds = (time.monotonic() - started) / (number + 1 - first) * (count - number)
            left = f"; about {spell_duration(seconds)} left" if number < count else ""
            self._say(f"Trial {number} of {count}: {outcome}; the best is {best:.1%}{left}.")
        self._history.save()

    def _stop_if_hopeless(self, fault: Exception, count: int) -> None:
        """The failed trials are then forgotten, since their cause is more likely a typo or a full disk."""
        length = min(_FAILURES, count)
        if all(trial.score is None for trial in self._trials[-length:]):
            del self._trials[-length:]
            self._history.save()
            raise JobFailed(f"{length} trials in a row have failed; the last: {fault}", getattr(fault, "output", ""))

    def run_final(self) -> int:
        """Return the number of the winning trial, which is 0 if none beats the untuned algorithm."""
        trials = self._trials
        scored = [number for number in range(1, len(trials)) if trials[number].score is not None]
        finalists = [0, *sorted(scored, key=lambda number: -(trials[number].score or 0))[:FINALISTS]]
        for number in finalists:
            name, trial = f"trial {number}" if number else "untuned", trials[number]
            if trial.final_score is None:
                try:
                    score = self._judge.score(self._algorithm(trial.positions), is_final=True)
                except JobFailed as fault:
                    self._say(f"Final, {name}: failed ({fault}).")
                    continue
                trials[number] = trial._replace(final_score=score)
                self._history.save()
            self._say(f"Final, {name}: {trials[number].final_score:.1%}, after {trial.score:.1%} in the search.")
        return max(finalists, key=lambda number: trials[number].final_score or 0)

    def config_line(self, number: int, name: str) -> str:
        entry = {"extends": self._tuning.base_name} | self._changes(self._trials[number].positions)
        text = yaml.safe_dump(
            {name: entry}, default_flow_style=True, sort_keys=False, width=math.inf, allow_unicode=True
        )
        return text.strip()[1:-1]

    def _changes(self, positions: dict[str, float]) -> dict[str, Any]:
        settings = settings_of(positions, self._tuning.ranges)
        return reduce(merge, (nested(key, value) for key, value in settings.items()), {})

    def _algorithm(self, positions: dict[str, float]) -> Algorithm:
        return self._tuning.base.changed(self._changes(positions), ())
