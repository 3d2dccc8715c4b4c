"""The frames of the book's panels, drawn by the notebooks' own code and kept between builds."""

import hashlib
import itertools
import json
import shutil
import tempfile
import tomllib
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
from IPython.utils.capture import capture_output

from windrel.report import style
from windrel.report.controls import Panel, Slider, readout
from windrel.workbook import SHIPPED
from windrel_helpers.canvas import Canvas

CACHE = SHIPPED / ".book_cache"
INDEX = "panels.json"
STOPS = 9
# With more sliders than this, every combination would be too many frames.
MOST_IN_COMBINATION = 2


def lesson_code(notebook: Path) -> list[str]:
    cells = [c for c in json.loads(notebook.read_bytes())["cells"] if c["cell_type"] == "code"]
    lesson = itertools.takewhile(lambda c: "parameters" not in c["metadata"].get("tags", []), cells)
    return ["".join(cell["source"]) for cell in lesson]


def figures_file(notebook: Path) -> Path:
    return SHIPPED / f"data/figures/{notebook.name[:2]}.toml"


def folder_for(notebook: Path) -> Path:
    """Named after all that its frames depend on, so that a change to any of it redraws them."""
    shared = [
        *SHIPPED.glob("windrel*/**/*.py"),
        *SHIPPED.glob("windrel*/**/*.toml"),
        *SHIPPED.glob("data/[0-9]*/*"),
        *SHIPPED.glob("data/examples/*"),
    ]
    digest = hashlib.sha256(repr([lesson_code(notebook), metadata.version("matplotlib")]).encode())
    for file in [Path(__file__), figures_file(notebook), *sorted(shared)]:
        digest.update(file.read_bytes())
    return CACHE / f"{notebook.name[:2]}-{digest.hexdigest()[:16]}"


def stops_of(slider: Slider, suggested: Sequence[Any]) -> list[Any]:
    """About nine of a slider's stops, with its start and the values that the prose suggests."""
    stops = list(slider.stops)
    if isinstance(slider.value, str) or len(stops) <= STOPS:
        return stops
    needed = {stops.index(value) for value in [slider.value, *suggested]}
    spacing = (len(stops) - 1) / (STOPS - 1)
    chosen = {0, len(stops) - 1, *needed}
    for place in np.linspace(0, len(stops) - 1, STOPS):
        if min(abs(place - other) for other in needed) > spacing / 2:
            chosen.add(round(place))
    return [stops[place] for place in sorted(chosen)]


def positions(sizes: list[int], start: list[int]) -> Iterator[tuple[int, ...]]:
    """The places of the sliders in each frame."""
    if len(sizes) <= MOST_IN_COMBINATION:
        yield from itertools.product(*map(range, sizes))
        return
    yield tuple(start)
    for moved, size in enumerate(sizes):
        for place in range(size):
            if place != start[moved]:
                yield (*start[:moved], place, *start[moved + 1 :])


def draw_panel(panel: Panel, suggested: dict[str, list[Any]], folder: Path) -> dict[str, Any]:
    """Write a panel's frames, and describe its controls for the page."""
    stops = {name: stops_of(s, suggested.get(name, [])) for name, s in panel.sliders.items()}
    start = [stops[name].index(slider.value) for name, slider in panel.sliders.items()]
    canvas, frames = Canvas(panel), []
    folder.mkdir()
    for places in positions([len(values) for values in stops.values()], start):
        canvas.redraw({name: stops[name][at] for name, at in zip(stops, places, strict=True)})
        picture = style.with_few_colours(canvas.sharp_picture())
        frames.append("-".join(map(str, places)))
        picture.save(folder / f"{frames[-1]}.webp", lossless=True, quality=30, method=2)
    return {
        "alt": panel.alt,
        "reset": panel.reset,
        "width": picture.width // style.SHARP,
        "height": picture.height // style.SHARP,
        "frames": frames,
        "first": "-".join(map(str, start)),
        "one_at_a_time": len(stops) > MOST_IN_COMBINATION,
        "sliders": [
            {"label": slider.label, "readouts": list(map(readout, stops[name])), "start": at}
            for (name, slider), at in zip(panel.sliders.items(), start, strict=True)
        ],
    }


def draw_notebook(notebook: Path) -> None:
    """Run the lesson, and put the frames of its panels in the cache, in place of older ones."""
    variables: dict[str, Any] = {}
    with capture_output():
        for source in lesson_code(notebook):
            exec(source, variables)
    figures = tomllib.loads(figures_file(notebook).read_text(encoding="utf-8"))
    with tempfile.TemporaryDirectory(dir=CACHE) as scratch:
        fresh = Path(scratch, "frames")
        fresh.mkdir()
        described = {
            name: draw_panel(panel, figures[name].get("try", {}), fresh / name)
            for name, panel in variables["report"].panels.items()
        }
        (fresh / INDEX).write_text(json.dumps(described), encoding="utf-8")
        for older in CACHE.glob(f"{notebook.name[:2]}-*"):
            shutil.rmtree(older)
        fresh.rename(folder_for(notebook))
    count = sum(len(panel["frames"]) for panel in described.values())
    print(f"Drew {count} frames for {notebook.stem}", flush=True)


def draw_changed(notebooks: Sequence[Path]) -> dict[str, Path]:
    """Each notebook's folder of frames, by its number. Those that are missing are drawn."""
    CACHE.mkdir(exist_ok=True)
    folders = {notebook: folder_for(notebook) for notebook in notebooks}
    with ProcessPoolExecutor() as pool:
        list(pool.map(draw_notebook, [n for n in notebooks if not folders[n].exists()]))
    return {notebook.name[:2]: folder for notebook, folder in folders.items()}
