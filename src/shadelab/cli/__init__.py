"""The `shadelab` command. Each command imports what it needs when it runs, so that --help is quick."""

import io
import sys
from typing import Annotated

import typer

import shadelab
from shadelab.cli import compare, init, project, run, tune
from shadelab.errors import InputError, stop

app = typer.Typer(
    help="Run and rank variants of NL-SHADE-RSP-MID on the CEC 2022 benchmark.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    init.init,
    project.check,
    run.run,
    tune.tune,
    compare.rank,
    compare.verify,
    project.status,
    project.prune,
    project.export,
):
    app.command()(command)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        print(f"shadelab {shadelab.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    pass


_LIST_OPTIONS = ("--functions", "--dimensions", "--algorithms", "--set", "--pair")


def _repeat_list_options(arguments: list[str]) -> list[str]:
    """Turn `--functions 1 2` into `--functions 1 --functions 2`, the only form that Typer reads."""
    repeated: list[str] = []
    option = None
    for argument in arguments:
        if argument.startswith("--"):
            option = argument if argument in _LIST_OPTIONS else None
        elif option and repeated[-1] != option:
            repeated.append(option)
        repeated.append(argument)
    return repeated


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for names that the terminal cannot show
    try:
        app(_repeat_list_options(sys.argv[1:]), prog_name="shadelab")
    except (InputError, OSError) as error:
        stop(error)
