"""The fault-tree format that a person can type; docs/fault-trees.md describes it."""

import math
import re
from collections.abc import Iterator

from windrel.errors import InputError
from windrel.faulttree.distributions import DISTRIBUTIONS
from windrel.faulttree.reading.draft import (
    CONNECTIVES,
    Draft,
    parameter_names,
    unknown_kind,
)

_TOKEN = re.compile(r'"[^"]*"|#.*|[(),="]|[^\s(),="#]+')


def read_into(draft: Draft, text: str, source: str) -> None:
    """Add the definitions in `text` to the draft."""
    for where, tokens in _statements(text, source):
        if len(tokens) < 3 or tokens[1] != "=" or not _is_word(tokens[0]):
            raise InputError(f"{where}: expected 'name = or(a, b)' or 'name = exponential(0.2)'.")
        name, _, *body = tokens
        draft.define(name, where)
        if len(body) > 1 and len(body[-1]) > 1 and body[-1].startswith('"'):
            draft.labels[name] = body.pop()[1:-1]
        if body[0].casefold() in DISTRIBUTIONS and body[1:2] == ["("]:
            draft.event(name, body[0].casefold(), _values(body, where), where)
        else:
            draft.name_gate(name, _formula(draft, body, where), where)


def _is_word(token: str) -> bool:
    return token[0] not in '(),="'


def _statements(text: str, source: str) -> Iterator[tuple[str, list[str]]]:
    """Each definition's tokens. It runs on over lines while a bracket is open."""
    tokens: list[str] = []
    depth = 0
    where = source
    for number, line in enumerate(text.splitlines(), 1):
        fresh = [token for token in _TOKEN.findall(line) if not token.startswith("#")]
        if not tokens:
            where = f"{source}, line {number}"
        tokens += fresh
        depth += fresh.count("(") - fresh.count(")")
        if tokens and depth <= 0:
            yield where, tokens
            tokens = []
            depth = 0
    if tokens:
        raise InputError(f"{where}: a bracket is never closed.")


def _number(token: str, where: str) -> float:
    try:
        if math.isfinite(value := float(token)):
            return value
    except ValueError:
        pass
    raise InputError(f"{where}: expected a number, not '{token}'.")


def _values(body: list[str], where: str) -> list[float]:
    kind = body[0].casefold()
    inner = body[2:-1]
    wanted = parameter_names(kind)
    if body[-1] != ")" or len(inner) != 2 * len(wanted) - 1 or set(inner[1::2]) - {","}:
        raise InputError(f"{where}: expected '{kind}({', '.join(wanted)})', with decimal points.")
    return [_number(token, where) for token in inner[::2]]


def _formula(draft: Draft, body: list[str], where: str) -> str:
    open_gates: list[tuple[str, list[str]]] = [("", [])]
    wants_input = True
    tokens = iter(zip(body, [*body[1:], ""], strict=True))
    for token, following in tokens:
        if wants_input and _is_word(token) and following == "(":
            if token.casefold() not in CONNECTIVES:
                known = [*CONNECTIVES, *(DISTRIBUTIONS if len(open_gates) == 1 else [])]
                raise InputError(f"{where}: {unknown_kind(token, known)}")
            open_gates.append((token.casefold(), []))
            next(tokens)
        elif wants_input and _is_word(token):
            open_gates[-1][1].append(token)
            wants_input = False
        elif not wants_input and token == "," and len(open_gates) > 1:
            wants_input = True
        elif not wants_input and token == ")" and len(open_gates) > 1:
            kind, inputs = open_gates.pop()
            needed = _number(inputs.pop(0), where) if kind == "atleast" else 0
            open_gates[-1][1].append(draft.formula(kind, inputs, where, needed))
        else:
            raise InputError(f"{where}: did not expect '{token}' here.")
    return open_gates[0][1][0]
