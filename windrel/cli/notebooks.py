"""Finding notebooks, and the parameters that they take."""

import ast
import contextlib
import fnmatch
import glob
import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from windrel import check, workbook
from windrel.errors import InputError, listed, nearest
from windrel.tables.encoding import read_text

Parameters = dict[str, Any]


@dataclass(frozen=True)
class Notebook:
    """A notebook file, the defaults in its parameters cell, and its content less the outputs."""

    path: Path
    defaults: Parameters
    content: dict[str, Any]

    @property
    def code(self) -> list[dict[str, Any]]:
        """Its code cells."""
        return [cell for cell in self.content["cells"] if cell["cell_type"] == "code"]

    @property
    def parameters_source(self) -> str:
        """The text of its parameters cell."""
        return "\n".join(cell["source"] for cell in self.code if has_tag(cell, "parameters"))

    @property
    def key(self) -> str:
        """The name of its folder of results: its number, if it has one."""
        number = self.path.stem.split("_")[0]
        return number if number.isdecimal() else self.path.stem

    def own(self, parameters: Mapping[str, Any]) -> Parameters:
        """Those of the parameters that it takes."""
        return {name: value for name, value in parameters.items() if name in self.defaults}

    def named_files(self, parameters: Mapping[str, Any]) -> list[Path]:
        """The notebook, and the files that its parameters name."""
        defaults = {name: source.strip("'\"") for name, source in self.defaults.items()}
        values = (defaults | self.own(parameters)).values()
        names = [name for value in values for name in [str(value).strip(), *check.texts(value)]]
        return [self.path, *map(Path, filter(os.path.isfile, map(os.path.expanduser, names)))]

    def would_replace(self, folder: Path) -> list[Path]:
        """The files in `folder` that a run would write, as far as its source shows."""
        patterns = ["results.json", *(glob.escape(self.path.stem) + s for s in (".ipynb", ".html"))]
        for cell in self.code:
            patterns += (name for node in ast.walk(_parsed(cell)) for name in _written_by(node))
        there = [file.name for file in folder.glob("*")]
        hits = (name for pattern in patterns for name in fnmatch.filter(there, pattern))
        return [folder / name for name in {"results.json", *hits}]

    def cells_for_numbers(self) -> list[dict[str, Any]]:
        """The definitions and the own case; or every cell, if another one changes a definition."""
        start = next((i for i, cell in enumerate(self.code) if has_tag(cell, "parameters")), 0)
        needed = [cell for cell in self.code[:start] if has_tag(cell, "definitions")]
        lesson = [cell for cell in self.code[:start] if cell not in needed]
        if not needed or _bound(needed) & _bound(lesson):
            return self.code
        return needed + self.code[start:]


def has_tag(cell: Mapping[str, Any], tag: str) -> bool:
    return tag in cell["metadata"].get("tags", [])


def _parsed(cell: Mapping[str, Any]) -> ast.Module:
    with contextlib.suppress(SyntaxError):  # A cell may hold IPython's own syntax.
        return ast.parse(cell["source"])
    return ast.parse("")


def _bound(cells: Iterable[Mapping[str, Any]]) -> set[str]:
    """The names that these cells set, or set a part of."""
    names = set()
    pending: list[ast.AST] = [_parsed(cell) for cell in cells]
    for node in pending:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.add(node.name)
        elif isinstance(getattr(node, "ctx", None), ast.Store) and not isinstance(node, ast.Tuple):
            names.add(re.split(r"\W", ast.unparse(node))[0])
        elif not isinstance(node, ast.comprehension):
            pending += ast.iter_child_nodes(node)
    return names


def _written_by(node: ast.AST) -> Iterator[str]:
    """The files that a call of a report's method names."""
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
        forms = {"table": "{}.csv", "figure": "{}.png", "parameters": "parameters_{}.yaml"}
        for argument in node.args[:2] if node.func.attr in forms else ():
            if isinstance(argument, ast.Constant) and isinstance(argument.value, str):
                yield forms[node.func.attr].format(glob.escape(argument.value))
        if node.func.attr == "answer":
            yield "report.html"


def _load(path: Path) -> Notebook:
    try:
        content = json.loads(read_text(path))
        for cell in content["cells"]:
            cell["source"] = "".join(cell["source"])
            if cell["cell_type"] == "code":
                cell.update(outputs=[], execution_count=None)
        defaults = {
            ast.unparse(
                line.targets[0] if isinstance(line, ast.Assign) else line.target
            ): ast.unparse(line.value)
            for cell in content["cells"]
            if cell["cell_type"] == "code" and has_tag(cell, "parameters")
            for line in ast.parse(cell["source"]).body
            if isinstance(line, ast.Assign | ast.AnnAssign) and line.value
        }
    except (json.JSONDecodeError, KeyError, TypeError, SyntaxError) as error:
        raise InputError(
            f"{path} is not a notebook with a readable parameters cell ({error})."
        ) from None
    return Notebook(path, defaults, content)


def find(names: Iterable[str]) -> list[Notebook]:
    """The notebooks with these numbers, names or paths; the whole workbook if there are none."""
    shipped = sorted(workbook.root().glob("notebooks/[0-9]*.ipynb"))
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


def read_parameters(path: Path, encoding: str | None = None) -> Parameters:
    """A YAML or JSON file. Values stay text: YAML would read 010 as 8, and no as false."""
    try:
        root = yaml.compose(read_text(path, encoding), yaml.BaseLoader)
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
