"""The suites that a study can name."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

from shadelab.problems import cec2014, cec2017, cec2020, cec2022, traps
from shadelab.problems.recipes import Recipe

MAX_DIMENSION = 1000
MAX_WIDTH = 1e150  # of a coordinate's range, so that squared distances stay finite


class Suite(NamedTuple):
    module: str  # in this package, with `load`
    functions: Sequence[int]
    dimensions: Callable[[int], Sequence[int]]  # in which a function exists
    default_dimensions: Sequence[int]
    budgets: Mapping[int, int] = {}  # the competition's, where it is not 10,000 D
    recipes: Mapping[int, Recipe] = {}  # of a compiled suite
    library: str | None = None  # that evaluates any other
    has_optima: bool = True  # that are known
    has_seeds: bool = False  # its competition prescribes them
    has_instances: bool = False
    has_own_boxes: bool = False  # that differ by function and coordinate
    withdrawn: Collection[tuple[int, int | None]] = ()  # functions and dimensions that run only if asked for
    note: str = ""  # for the report


def _dimensions(usual: Sequence[int], others: Mapping[int, Collection[int]]) -> Callable[[int], Sequence[int]]:
    """`others` has the functions that also exist in a further dimension."""
    return lambda function: sorted([*usual, *(size for size, functions in others.items() if function in functions)])


_FOUR = (10, 30, 50, 100)
_CEC2019 = {1: 9, 2: 16, 3: 18}
_CEC2011 = dict(enumerate((6, 30, 1, 1, 30, 30, 20, 7, 126, 12, 120, 240, 6, 13, 15, 40, 140, 96, 96, 96, 26, 22), 1))
SUITES = {
    "cec2022": Suite(
        "compiled",
        range(1, 13),
        lambda _: (10, 20),
        (10, 20),
        {10: 200_000, 20: 1_000_000},
        cec2022.RECIPES,
        has_seeds=True,
    ),
    "cec2020": Suite(
        "compiled",
        range(1, 11),
        _dimensions((5, 10, 15, 20), {2: (1, 2, 3, 4, 8, 9, 10)}),
        (10,),
        {5: 50_000, 10: 1_000_000, 15: 3_000_000, 20: 10_000_000},
        cec2020.RECIPES,
        withdrawn=[(7, 5)],  # the organisers' code reads outside an array there
        note="This is the older version of CEC 2020, which the winners ran. Its F4 has its optimum at 0, which "
        "flatters an optimizer that tries a midpoint or is drawn to the centre. F7 is not well defined at D = 5.",
    ),
    "cec2019": Suite(
        "minion_suites", range(1, 11), lambda f: (_CEC2019.get(f, 10),), (9, 10, 16, 18), library="minionpy"
    ),
    "cec2017": Suite(
        "compiled",
        range(1, 31),
        _dimensions(_FOUR, {20: [*range(1, 11), *range(20, 29)], 2: [*range(1, 11), *range(23, 29)]}),
        (10,),
        recipes=cec2017.RECIPES,
        withdrawn=[(2, None)],
    ),
    "cec2014": Suite(
        "compiled",
        range(1, 31),
        _dimensions((20, *_FOUR), {2: [*range(1, 17), *range(23, 29)]}),
        (10,),
        recipes=cec2014.RECIPES,
    ),
    "cec2011": Suite(
        "minion_suites",
        range(1, 23),
        lambda function: (_CEC2011[function],),
        sorted(set(_CEC2011.values())),
        dict.fromkeys(_CEC2011.values(), 150_000),
        library="minionpy",
        has_optima=False,
        has_own_boxes=True,
    ),
    "bbob": Suite("bbob", range(1, 25), lambda _: range(2, 101), (10,), library="ioh", has_instances=True),
    "traps": Suite("compiled", range(1, 16), lambda _: range(2, 101), (10,), recipes=traps.RECIPES),
}


def problem_module(name: str) -> str:
    """For a suite, or "custom". It is put together at run time, so that a fingerprint follows only the one in use."""
    return f"shadelab.problems.{SUITES[name].module if name in SUITES else name}"


def is_compiled(name: str) -> bool:
    return name in SUITES and bool(SUITES[name].recipes)


def has_seeds(name: str) -> bool:
    return name in SUITES and SUITES[name].has_seeds
