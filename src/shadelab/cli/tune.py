"""`shadelab tune`: search for the settings with which an algorithm wins most."""

import os
import sys
from importlib.util import find_spec
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from shadelab.cli.options import ConfigFiles, load_plan
from shadelab.errors import InputError, unknown

if TYPE_CHECKING:
    from shadelab.plan.studies import Plan
    from shadelab.plan.tuning import TuningPlan

_EXAMPLE = "tuning: {k-means: {studies: [ablation], runs: 3, ranges: {population: [2D, 30D], memory_f: [0.1, 0.9]}}}"


def tune(
    name: Annotated[str | None, Argument(help="An entry under `tuning` in the config. Default: the only one.")] = None,
    trials: Annotated[int | None, Option(min=1, help="In all, with earlier ones. Default: the entry's.")] = None,
    cores: Annotated[int | None, Option(min=1, help="Default: all.")] = None,
    configfile: ConfigFiles = None,
) -> None:
    """Tune an algorithm's settings, and print the line for the config. Run it again to resume."""
    from shadelab.plan.tuning import plan_tunings

    plan = load_plan(configfile)
    tunings = plan_tunings(plan)
    if not tunings:
        raise InputError(f"{plan.layers[-1].source}: has nothing to tune; add an entry such as\n  {_EXAMPLE}")
    if name is None and len(tunings) > 1:
        raise InputError(f"name what to tune: {', '.join(tunings)}")
    if name is not None and name not in tunings:
        raise InputError(unknown("entry under `tuning`", name, tunings))
    if find_spec("optuna") is None:
        raise InputError("tuning needs Optuna: pip install optuna, or install shadelab with the extra [tune]")
    from shadelab.tuning.workers import JobFailed

    tuning = tunings[name or next(iter(tunings))]
    try:
        _tune(plan, tuning, trials or tuning.trials, cores or _usable_cores())
    except JobFailed as failure:
        if failure.output:
            print(failure.output, file=sys.stderr)
        raise
    except KeyboardInterrupt:
        print("Stopped. The same command resumes the search.", file=sys.stderr)
        raise Exit(130) from None


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _tune(plan: "Plan", tuning: "TuningPlan", trials: int, cores: int) -> None:
    from rich.console import Console
    from rich.progress import Progress

    from shadelab.files import file_name
    from shadelab.tuning.history import History
    from shadelab.tuning.judge import Judge
    from shadelab.tuning.search import Search
    from shadelab.tuning.workers import worker_pool

    folder, console = plan.results / "tune" / file_name(tuning.name), Console(stderr=True)

    def say(text: str) -> None:
        console.print(text, markup=False, highlight=False, emoji=False, soft_wrap=True)

    for key, values in tuning.ranges.items():
        say(f"{key}: {values}")
    with worker_pool(cores) as pool, Progress(console=console, transient=True, disable=not console.is_terminal) as bars:
        bar = bars.add_task("Running", total=100)
        judge = Judge(plan, tuning, folder, pool, lambda share: bars.reset(bar, completed=int(100 * share)))
        for study in tuning.studies:
            say(f"On {study.name}, a trial meets {', '.join(judge.rivals(study.name))}.")
        say(f"Untuned, {tuning.base_name} wins {judge.untuned_score:.1%} of the pairs of runs.")
        history = History(folder, tuning.ranges, judge.digest)
        if history.trials:
            say(f"Resuming after {len(history.trials) - 1} trials.")
        elif history.has_older_ones:
            say("The code, the studies or the ranges have changed, so the search begins anew.")
        search = Search(tuning, judge, history, say)
        search.run_trials(trials)
        winner = search.run_final()
    say(f"All trials are in {history.table_path}.")
    if winner == 0:
        say(f"On fresh seeds, no trial beat {tuning.base_name} as it is. More runs or more trials may find one.")
        return
    say(f"Trial {winner} did best on fresh seeds. Add this under `algorithms`:")
    name = f"{tuning.name}-tuned" if tuning.name == tuning.base_name else tuning.name
    print(f"  {search.config_line(winner, name)}")
