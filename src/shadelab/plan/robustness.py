"""The studies that the key `robustness` stands for."""

from collections.abc import Mapping

from shadelab.config.algorithms import Algorithm, look_up
from shadelab.config.layers import KeyFault
from shadelab.config.schema import Robustness, Study
from shadelab.problems.protocol import MAX_RUNS

KEYS = ("robustness",)
_RIVALS = ("l-srtde", "auto")  # of an algorithm that comes alone
_TRAP_RUNS = 3  # times the others', since the traps are few and cheap


def robustness_studies(given: Robustness, known: Mapping[str, Algorithm]) -> dict[str, Study]:
    for name in given.algorithms:
        look_up(name, known, KEYS)
    algorithms = given.algorithms
    if len(algorithms) == 1:
        algorithms = [*(rival for rival in _RIVALS if rival in known and rival not in algorithms), *algorithms]
    if "traps" in given.suites:
        raise KeyFault((*KEYS, "suites"), "the traps are always part of it, so leave them out here")

    def study(suite: str, budget: int | str, runs: int) -> Study:
        protocol = {"suite": suite, "dimensions": [given.dimension], "budget": {0: budget}, "runs": runs}
        return Study.model_validate({"algorithms": algorithms, **protocol})

    studies = {
        f"robustness-{suite}-{budget}": study(suite, budget, given.runs)
        for suite in given.suites
        for budget in given.budgets
    }
    middle = given.budgets[len(given.budgets) // 2]
    return studies | {"robustness-traps": study("traps", middle, min(_TRAP_RUNS * given.runs, MAX_RUNS))}
