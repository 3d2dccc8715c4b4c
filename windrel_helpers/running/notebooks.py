"""Finding notebooks, and the parameters that they take."""

import ast
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from windrel_helpers import workbook
from windrel_helpers.errors import InputError, listed, nearest
from windrel_helpers.reading import encoding

Parameters = dict[str, Any]


@dataclass(frozen=True)
class Notebook:
    """A notebook file, and the defaults in its parameters cell."""

    path: Path
    defaults: Parameters
    code_cells: int

    @property
    def key(self) -> str:
        """The name of its folder of results: its number, if it has one."""
        number = self.path.stem.split("_")[0]
        return number if number.isdecimal() else self.path.stem

    def own(self, parameters: Mapping[str, Any]) -> Parameters:
        """Those of the parameters that it takes."""
        return {name: value for name, value in parameters.items() if name in self.defaults}


def _load(path: Path) -> Notebook:
    try:
        cells = [
            c for c in json.loads(encoding.read_text(path))["cells"] if c["cell_type"] == "code"
        ]
        tagged = [c for c in cells if "parameters" in c["metadata"].get("tags", [])]
        defaults = {
            ast.unparse(
                line.targets[0] if isinstance(line, ast.Assign) else line.target
            ): ast.unparse(line.value)
            for cell in tagged
            for line in ast.parse("".join(cell["source"])).body
            if isinstance(line, ast.Assign | ast.AnnAssign) and line.value
        }
    except (json.JSONDecodeError, KeyError, TypeError, SyntaxError) as error:
        raise InputError(
            f"{path} is not a notebook with a readable parameters cell ({error})."
        ) from None
    return Notebook(path, defaults, len(cells))


def find(names: Iterable[str]) -> list[Notebook]:
    """The notebooks with these numbers, names or paths; the whole workbook if there are none."""
    shipped = sorted(workbook.NOTEBOOKS.glob("[0-9]*.ipynb"))
    paths = []
    for name in names:
        if name.endswith(".ipynb") and Path(name).is_file():
            paths.append(Path(name).resolve())
        elif hits := [p for p in shipped if name.zfill(2) in (p.stem[:2], p.stem, p.name)]:
            paths += hits
        else:
            stems = [path.stem for path in shipped]
            raise InputError(
                f"There is no notebook '{name}'.{nearest(name, stems)} The workbook has "
                f"{listed(stems)}."
            )
    found = [_load(path) for path in dict.fromkeys(paths or shipped)]
    if len({notebook.key for notebook in found}) < len(found):
        raise InputError("Two of these notebooks have the same number, and would share a folder.")
    return found


def require_known(names: Iterable[str], notebooks: list[Notebook]) -> None:
    """papermill only warns of a misspelt name, and then runs with the default."""
    known = [name for notebook in notebooks for name in notebook.defaults if name != "output_dir"]
    for name in names:
        if name == "output_dir":
            raise InputError("output_dir is set by --out.")
        if name not in known:
            keys = ", ".join(notebook.key for notebook in notebooks)
            hint = (
                nearest(name, known)
                or f" The parameters are {listed(dict.fromkeys(known), 60) or 'none'}."
            )
            raise InputError(f"'{name}' is not a parameter of notebook {keys}.{hint}")


def from_text(value: str) -> str | None:
    """A value from the command line. It stays text, which the notebook's own checks read."""
    return None if value.strip() in ("None", "null", "~", "") else value


def read_parameters(path: Path) -> Parameters:
    """A YAML or JSON file. Values stay text: YAML would read 010 as 8, and no as false."""
    try:
        root = yaml.compose(encoding.read_text(path), yaml.BaseLoader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f"{path}, line {mark.line + 1}" if mark else str(path)
        raise InputError(
            f"{where}: this is not YAML ({getattr(error, 'problem', error)})."
        ) from None
    if not isinstance(root, yaml.MappingNode):
        raise InputError(f"{path} must hold lines such as `lam: 1e-5`.")
    parameters: Parameters = {}
    for name, node in root.value:
        where = f"{path}, line {name.start_mark.line + 1}"
        items = node.value if isinstance(node, yaml.SequenceNode) else [node]
        if not all(isinstance(item, yaml.ScalarNode) for item in [name, *items]):
            raise InputError(f"{where}: a parameter takes one value, or a plain list of them.")
        if name.value in parameters:
            raise InputError(f"{where}: '{name.value}' is set twice.")
        parameters[name.value] = (
            [item.value for item in items] if items is node.value else from_text(node.value)
        )
    return parameters
