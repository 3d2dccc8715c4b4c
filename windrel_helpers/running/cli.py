"""The `windrel` command. Heavy imports wait until a command needs them."""

import os
import signal
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from windrel_helpers import workbook
from windrel_helpers.errors import InputError

Pairs = tuple[tuple[str, str], ...]


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        if sys.getfilesystemencoding() == "ascii" and os.environ.get("PYTHONUTF8") != "1":
            # Under the C locale, an accent in an argument could not be written into a notebook.
            os.execve(sys.executable, sys.orig_argv, os.environ | {"PYTHONUTF8": "1"})
        for stream in (sys.stdout, sys.stderr):
            if hasattr(stream, "reconfigure"):
                stream.reconfigure(errors="backslashreplace")
        # Being told to stop clears up as Ctrl-C does.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise click.ClickException(str(error)) from None
        except KeyboardInterrupt:
            click.echo("\nInterrupted.", err=True)
            sys.exit(130)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="windrel")
def main() -> None:
    """A study workbook on the reliability of wind and geothermal plant."""


def _run_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in [
        click.option(
            "-j", "--jobs", type=click.IntRange(1), help="Runs at once; one a core by default."
        ),
        click.option(
            "-f",
            "file",
            multiple=True,
            type=Path,
            metavar="FILE",
            help="Parameters in YAML or JSON.",
        ),
        click.option(
            "-p",
            "pairs",
            nargs=2,
            multiple=True,
            metavar="NAME VALUE",
            help="A parameter; overrides -f.",
        ),
        click.option(
            "--out", required=True, type=Path, metavar="DIR", help="The folder for the results."
        ),
    ]:
        command = option(command)
    return command


def _parameters(files: tuple[Path, ...], pairs: Pairs) -> dict[str, Any]:
    from windrel_helpers.running import notebooks

    merged: dict[str, Any] = {}
    for file in files:
        merged |= notebooks.read_parameters(file)
    return merged | {name: notebooks.from_text(value) for name, value in pairs}


@main.command()
@click.argument("names", nargs=-1, metavar="[NN]...")
@_run_options
def run(
    names: tuple[str, ...], out: Path, pairs: Pairs, file: tuple[Path, ...], jobs: int | None
) -> None:
    """Run notebooks, by number or path; all of them if none is named."""
    from windrel_helpers.running import notebooks

    chosen, parameters = notebooks.find(names), _parameters(file, pairs)
    notebooks.require_known(parameters, chosen)
    from windrel_helpers.running import execute, run

    for note in run.run(chosen, parameters, out, jobs or execute.cores()):
        click.echo(note, err=True)
    click.echo(f"Results are in {out}")


@main.command()
@click.argument("name", metavar="NN")
@click.option(
    "--grid", multiple=True, metavar="NAME=V1,V2,...", help="Values to try; repeat to combine."
)
@click.option("--scenarios", type=Path, metavar="FILE", help="A table with a run in each row.")
@_run_options
def sweep(
    name: str,
    grid: tuple[str, ...],
    scenarios: Path | None,
    out: Path,
    pairs: Pairs,
    file: tuple[Path, ...],
    jobs: int | None,
) -> None:
    """Run one notebook over a grid or scenarios, into DIR/sweep.csv. Finished runs are kept."""
    from windrel_helpers.running import execute, notebooks, sweep

    if not grid and not scenarios:
        raise click.UsageError("Give --grid or --scenarios.")
    (notebook,), fixed, points = notebooks.find([name]), _parameters(file, pairs), sweep.grid(grid)
    notebooks.require_known([*fixed, *points[0]], [notebook])
    rows = sweep.scenarios(scenarios, notebook) if scenarios else [{}]
    for taken in [dict(pairs), *rows]:
        if twice := [name for name in points[0] if name in taken]:
            raise InputError(f"'{twice[0]}' is set by --grid, and also by -p or --scenarios.")
    table = sweep.sweep(
        notebook,
        [row | point for row in rows for point in points],
        fixed,
        out,
        jobs or execute.cores(),
    )
    click.echo(f"The table is {out / 'sweep.csv'}")
    if (noted := table["notes"][table["notes"] != ""]).size:
        click.echo(f"{len(noted)} runs have notes. The first: {noted.iloc[0]}", err=True)
    if (errors := table["error"].dropna()).size:
        raise InputError(f"{len(errors)} of {len(table)} runs failed. The first: {errors.iloc[0]}")


@main.command(context_settings={"ignore_unknown_options": True})
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="[DIR] [JUPYTERLAB OPTIONS]")
def lab(arguments: tuple[str, ...]) -> None:
    """Open JupyterLab on notebook 00.

    The workbook is first copied to DIR, never over a file that is there. With no DIR, a checkout
    is opened in place, and an installed package is copied to ./windrel-workbook.
    """
    from windrel_helpers.running import lab

    if arguments and not arguments[0].startswith("-"):
        folder, arguments = Path(arguments[0]), arguments[1:]
    else:
        folder = workbook.ROOT if workbook.IN_CHECKOUT else Path("windrel-workbook")
    if copied := lab.copy_workbook(folder):
        click.echo(f"Copied {copied} files of the workbook to {folder}")
    lab.launch(folder, arguments)
