"""What a notebook hands on: its lesson's figures and tables, and the reader's own answer."""

import inspect
import json
import math
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import yaml
from IPython import get_ipython
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from windrel import check
from windrel.errors import InputError
from windrel.report import page, style, text, writing
from windrel.report.case import Case, Chart, Drawn, Listing
from windrel.tables.encoding import FILES_READ

# Set by a sweep that wants results.json and the notes, and nothing else.
NUMBERS_ONLY = "WINDREL_NUMBERS_ONLY"


class Report:
    """Collects a notebook's outputs, and writes them together. With no folder it writes nothing."""

    def __init__(self, notebook: str, output_dir: object = None) -> None:
        self._notebook = notebook
        self._folder = self._prepared(output_dir)
        self._files: dict[str, bytes] = {}
        self._tables: dict[str, pd.DataFrame] = {}
        self._given: dict[str, Any] = {}

    def figure(
        self, axes: Drawn, name: str | None = None, *, alt: str = "", show: bool = True
    ) -> None:
        """Show the figure that holds these axes, and with a name keep it as `name`.png.

        `alt` says what it shows, for those who cannot see it.
        """
        png, width = _picture(axes)
        if name:
            self._files[f"{name}.png"] = png
        if show:
            text.picture(png, width, alt or (name or "").replace("_", " "))

    def table(self, frame: pd.DataFrame, name: str) -> None:
        """Keep a table, in full, as `name`.csv."""
        self._tables[name] = frame.copy(deep=False)

    def parameters(self, notebook: str, **values: float | str) -> None:
        """Show and keep a parameter file for another notebook."""
        name = f"parameters_{notebook}.yaml"
        self._files[name] = _yaml(values)
        text.show(pd.Series(values, dtype=object, name=name))

    def finish(self, **results: float | None) -> None:
        """Show the headline numbers, and write everything. NaN and infinity become null."""
        if results:
            text.show({name: _plain(value) for name, value in results.items()}, digits=6)
        self._write(self._folder, {"results.json": _json(results)})

    def save(self, output_dir: object) -> None:
        """Write the lesson's figures and tables, for a notebook that has no own case."""
        self._write(self._prepared(output_dir), {"results.json": _json({})})

    def answer(self, own_case: Callable[..., Case], names: dict[str, Any]) -> None:
        """Call `own_case` on the parameters in `names`; then draw, write and show its case.

        The parameters are taken out of `names`, so that none can linger into a later run.
        """
        given = self._take([*inspect.signature(own_case).parameters, "output_dir"], names)
        folder = self._prepared(given.pop("output_dir"))
        FILES_READ.clear()
        case = own_case(**given)
        if os.environ.get(NUMBERS_ONLY):
            if folder:
                writing.write_results(
                    folder, self._notebook, {"results.json": _json(case.results)}, FILES_READ
                )
            _show_answer(case)
            return
        case._complete()
        if folder:
            writing.require_free((folder / name for name in case._file_names()), FILES_READ)
        pictures = _draw(case, all_of_them=bool(folder)) if folder or not case.example else {}
        if folder:
            self._write(folder, _contents(case, pictures, given, self._notebook))
        _show_answer(case)
        if not case.example:
            _show_details(case, pictures, folder)

    def _take(self, wanted: list[str], names: dict[str, Any]) -> dict[str, Any]:
        # The call may be run again alone, but not after a failed cell: Run All can go on past an
        # error in the parameters, and the answer would be for the ones before.
        shell = get_ipython()
        if shell and not shell.last_execution_succeeded:
            self._given = {}
        self._given |= {name: names.pop(name) for name in wanted if name in names}
        if missing := [name for name in wanted if name not in self._given]:
            raise InputError(
                f"{missing[0]} is not set. Run the cell of parameters above, mend any error that "
                "it shows, and then run this one. A file's name goes in quotes."
            )
        return {name: self._given[name] for name in wanted}

    def _prepared(self, output_dir: object) -> Path | None:
        if (name := check.text(output_dir)) is None:
            return None
        folder = Path(name).expanduser()
        if folder.is_file():
            raise InputError(f"output_dir must be a folder, but '{folder}' is a file.")
        writing.require_free([folder / "results.json"], ())
        return folder

    def _write(self, folder: Path | None, more: dict[str, bytes]) -> None:
        if folder:
            contents = self._files | _csvs(self._tables) | more
            writing.write_results(folder, self._notebook, contents, FILES_READ)
            FILES_READ.clear()


def _picture(axes: Drawn) -> tuple[bytes, int]:
    """The figure as a PNG, and the width at which to show it."""
    figure = (axes if isinstance(axes, Axes) else axes[0]).get_figure(root=True)
    assert isinstance(figure, Figure)
    picture = style.render(figure)
    return style.png(picture), picture.width // style.SHARP


def _draw(case: Case, *, all_of_them: bool) -> dict[str, tuple[bytes, int]]:
    charts = [c for c in case._exhibits if isinstance(c, Chart) and (c.caption or all_of_them)]
    return {chart.name: _picture(axes) for chart in charts if (axes := chart.draw()) is not None}


def _contents(
    case: Case, pictures: Mapping[str, tuple[bytes, int]], given: dict[str, Any], notebook: str
) -> dict[str, bytes]:
    pngs = {name: png for name, (png, _) in pictures.items()}
    return {
        **{f"{name}.png": png for name, png in pngs.items()},
        **_csvs(case._tables),
        **{f"parameters_{key}.yaml": _yaml(values) for key, values in case._parameters.items()},
        "results.json": _json(case.results),
        "report.html": page.report_html(case, pngs, given, notebook),
    }


def _show_answer(case: Case) -> None:
    look = "border-left:5px solid #0072B2;background:#0072B218;padding:.7em 1em;font-size:1.1em"
    html = f'<p style="{look}">{text.escaped(case.answer)}</p>'
    text.publish({"text/plain": case.answer, "text/html": html}, {"windrel_answer": True})
    for note in case.notes:
        text.warn(note)


def _show_details(
    case: Case, pictures: Mapping[str, tuple[bytes, int]], folder: Path | None
) -> None:
    if case.headline:
        text.show(pd.DataFrame([case.headline]))
    for exhibit in case._exhibits:
        if isinstance(exhibit, Listing):
            text.say(exhibit.caption)
            text.show_texts(exhibit.texts, exhibit.rest)
        elif exhibit.caption and exhibit.name in pictures:
            text.picture(*pictures[exhibit.name], exhibit.caption)
            text.say(exhibit.caption)
    for show_panel in case._panels:
        show_panel()
    if case.read:
        text.say(" ".join(case.read))
    text.say(
        f"This is also in {folder.resolve() / 'report.html'}, beside its figures and tables."
        if folder
        else "Set output_dir to get this as report.html, a page to send on."
    )


def _csvs(tables: Mapping[str, pd.DataFrame]) -> dict[str, bytes]:
    return {f"{name}.csv": writing.csv_bytes(frame) for name, frame in tables.items()}


def _yaml(values: Mapping[str, float | str]) -> bytes:
    plain = {name: v if isinstance(v, str) else float(v) for name, v in values.items()}
    return yaml.safe_dump(plain, sort_keys=False).encode()


def _json(results: Mapping[str, float | str | None]) -> bytes:
    plain = {name: _plain(value) for name, value in results.items()}
    return json.dumps(plain, indent=2).encode() + b"\n"


def _plain(value: float | str | None) -> float | str | None:
    if value is None or isinstance(value, str):
        return value
    if not math.isfinite(value):
        return None
    return int(value) if pd.api.types.is_integer(value) else float(value)
