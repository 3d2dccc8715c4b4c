"""The values given to parameters, and their types.

A value gets the type that papermill would give it, unless that would spoil a name: the turbine 007
is not the turbine 7. So it keeps its spelling until its parameter is known.
"""

import contextlib
import enum
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from windrel.errors import InputError
from windrel.tables.encoding import read_text

Parameters = dict[str, Any]

_CONSTANTS = {"True": True, "False": False, "None": None}
_BLANKS = ("", "null", "~")
# Released notebooks have no annotations, and these numbers of theirs default to None.
_RELEASED_NUMBERS = ("cut_sets", "needed", "scale", "shape", "step")


class Kind(enum.Enum):
    """What a parameter takes, as far as its annotation or its default tells."""

    TEXT = enum.auto()
    NUMBER = enum.auto()
    FLAG = enum.auto()
    # Of the workbook, whose checks read numbers from text: a list, or of no stated type.
    LABELS = enum.auto()
    ANYTHING = enum.auto()


_KINDS = {"str": Kind.TEXT, "int": Kind.NUMBER, "float": Kind.NUMBER, "bool": Kind.FLAG}


@dataclass(frozen=True)
class Parameter:
    """A variable in a notebook's cell of parameters. A default that only a kernel knows is None."""

    name: str
    default: Any
    kind: Kind


@dataclass(frozen=True)
class Word:
    """A value as the user spelt it, and what papermill takes that to mean."""

    spelling: str
    meaning: Any


def declare(name: str, default: Any, annotation: str, of_the_workbook: bool) -> Parameter:
    """The parameter that a line such as `name: annotation = default` makes."""
    types = [t for t in re.findall(r"\w+", annotation) if t not in ("None", "Optional", "typing")]
    types = types or [type(default).__name__]
    kinds = {_KINDS.get(type_name, Kind.ANYTHING) for type_name in types}
    if len(kinds) == 1 and kinds != {Kind.ANYTHING}:
        return Parameter(name, default, kinds.pop())
    if types == ["list", "str"]:
        return Parameter(name, default, Kind.TEXT)
    if not of_the_workbook or "dict" in types:
        return Parameter(name, default, Kind.ANYTHING)
    return Parameter(name, default, Kind.NUMBER if name in _RELEASED_NUMBERS else Kind.LABELS)


def from_text(spelling: str) -> Word:
    """A value from the command line, or from a table of scenarios."""
    for number in (int, float):
        with contextlib.suppress(ValueError):
            return Word(spelling, number(spelling))
    return Word(spelling, _CONSTANTS.get(spelling.strip(), spelling))


def typed(value: Any, parameter: Parameter) -> Any:
    """The value that the notebook gets."""
    if parameter.kind is not Kind.ANYTHING and _is_nested(value):
        raise InputError(f"'{parameter.name}' takes one value, or a plain list of them.")
    if isinstance(value, dict):
        return {typed(key, parameter): typed(item, parameter) for key, item in value.items()}
    if isinstance(value, list):
        return [typed(item, parameter) for item in value]
    return _meant(value, parameter) if isinstance(value, Word) else value


def _is_nested(value: Any) -> bool:
    items = value if isinstance(value, list) else [value]
    return any(isinstance(item, list | dict) for item in items)


def _meant(word: Word, parameter: Parameter) -> Any:
    is_blank = word.spelling.strip() in _BLANKS and not isinstance(parameter.default, str)
    if word.meaning is None or is_blank:
        return None
    if parameter.kind is Kind.TEXT:
        return word.spelling
    if parameter.kind is Kind.FLAG:  # To papermill, false and FALSE are text, and so true.
        return _CONSTANTS.get(word.spelling.capitalize(), word.meaning)
    if parameter.kind is Kind.NUMBER or str(word.meaning) == word.spelling:
        return word.meaning
    if parameter.kind is Kind.LABELS:
        return word.spelling
    could_be_a_name = word.spelling.isalnum() and not isinstance(word.meaning, bool)
    return word.spelling if could_be_a_name else word.meaning


def spelt(value: Any) -> str:
    """The value as the user gave it, for a table."""
    if isinstance(value, dict):
        return ",".join(f"{spelt(key)}: {spelt(item)}" for key, item in value.items())
    if isinstance(value, list):
        return ",".join(map(spelt, value))
    return value.spelling if isinstance(value, Word) else str(value)


def read_parameters(path: Path, encoding: str | None = None) -> Parameters:
    """A YAML or JSON file. What is in quotes is text."""
    try:
        root = yaml.compose(read_text(path, encoding), yaml.SafeLoader)
        if not isinstance(root, yaml.MappingNode):
            raise InputError(f"{path} must hold lines such as `lam: 1e-5`.")
        return {spelt(name): value for name, value in _from_yaml(root, path).items()}
    except RecursionError:
        raise InputError(f"{path}: a value contains itself.") from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f"{path}, line {mark.line + 1}" if mark else str(path)
        raise InputError(
            f"{where}: this is not YAML ({getattr(error, 'problem', error)})."
        ) from None


def _from_yaml(node: yaml.Node, path: Path) -> Any:
    if isinstance(node, yaml.SequenceNode):
        return [_from_yaml(item, path) for item in node.value]
    if isinstance(node, yaml.ScalarNode):
        return _from_scalar(node)
    items = {}
    for key, item in node.value:
        where = f"{path}, line {key.start_mark.line + 1}"
        if not isinstance(key, yaml.ScalarNode):
            raise InputError(f"{where}: a name must stand before the colon.")
        if key.value in items:
            raise InputError(f"{where}: '{key.value}' is set twice.")
        items[key.value] = (_from_scalar(key), _from_yaml(item, path))
    return dict(items.values())


def _from_scalar(node: yaml.ScalarNode) -> Word | str:
    if node.style:
        return node.value
    if node.tag.endswith(":null"):
        return Word(node.value, None)
    if node.tag.endswith(":bool"):
        return Word(node.value, node.value.lower() in ("true", "yes", "on"))
    return from_text(node.value)  # YAML itself would read 010 as 8, and 1e-5 as text.
