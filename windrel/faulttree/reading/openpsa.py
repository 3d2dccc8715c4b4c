"""Fault trees in the Open-PSA Model Exchange Format, from one file or several."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from windrel.errors import InputError, listed, nearest
from windrel.faulttree import distributions
from windrel.faulttree.distributions import Distribution, Draws
from windrel.faulttree.reading.draft import CONNECTIVES, Draft
from windrel.faulttree.reading.openpsa_expressions import boolean, expression, value_of
from windrel.faulttree.reading.xml_tree import Element
from windrel.faulttree.structure import Gate

Scope = tuple[str, ...]
_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_KINDS = {f"define-{kind}": kind for kind in ("gate", "basic-event", "house-event", "parameter")}
_REFERENCES = ("event", "gate", "basic-event", "house-event")
_TIMED = ("exponential", "GLM", "Weibull", "periodic-test")
# The parts of an event tree. They use fault trees, and no fault tree uses them.
_SKIPPED = tuple(
    f"define-{kind}{group}"
    for kind in ("event-tree", "initiating-event", "consequence", "sequence", "rule")
    for group in ("", "-group")
)


class _Names:
    """Public names, and the dotted paths by which any definition can be reached."""

    def __init__(self) -> None:
        self._paths: dict[str, str] = {}
        self.definitions: dict[str, tuple[str, Element, Scope]] = {}
        self.clashes: dict[str, str] = {}

    def add(self, kind: str, element: Element, scope: Scope, private: bool) -> str:
        path = ".".join([*scope, element["name"]])
        name = path if private else element["name"]
        if earlier := self.definitions.get(self._paths.get(path, name)):
            element.fail(f"'{element['name']}' is defined twice; first in {earlier[1].where}")
        self.definitions[name] = (kind, element, scope)
        self._paths[path] = name
        return name

    def find(self, reference: Element, scope: Scope) -> str:
        written = reference["name"]
        # The nearest enclosing container wins, and then the model as a whole.
        for depth in range(len(scope), -1, -1):
            if name := self._paths.get(".".join([*scope[:depth], written])):
                if 0 < depth < len(scope) and written != name and written in self.definitions:
                    self.clashes.setdefault(written, name)
                return name
        if written not in self.definitions:
            raise InputError(
                f"{reference.where}: the {reference.tag} '{written}' is not defined."
                + nearest(written, self.definitions)
            )
        return written


class _Reader:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.events = _Names()
        self.parameters = _Names()
        self.values: dict[str, Distribution | None] = {}
        self.groups: list[tuple[Element, Scope, list[str]]] = []
        self.skipped: list[Element] = []

    def declare(self, container: Element, scope: Scope, private: bool) -> None:
        for element in container.content:
            role = element.attributes.get("role", "private" if private else "public")
            hidden = role == "private"
            if element.tag in _CONTAINERS:
                inner = scope if element.tag == "model-data" else (*scope, element["name"])
                self.declare(element, inner, hidden)
            elif element.tag in _KINDS:
                names = self.parameters if element.tag == "define-parameter" else self.events
                names.add(_KINDS[element.tag], element, scope, hidden)
            elif element.tag == "define-CCF-group":
                members = [
                    m for part in element.content if part.tag == "members" for m in part.content
                ]
                added = [
                    self.events.add("basic-event", member, scope, hidden) for member in members
                ]
                self.groups.append((element, scope, added))
            elif element.tag in _SKIPPED:
                self.skipped.append(element)
            else:
                element.refuse()

    def define(self) -> None:
        draft = self.draft
        for name, (_, element, scope) in self.events.definitions.items():
            draft.define(name, element.where)
            for label in (child for child in element.children if child.tag == "label"):
                draft.labels[name] = " ".join(label.text.split())
            if element.tag == "define-gate":
                draft.name_gate(name, self.formula(element.only("formula"), scope), element.where)
            elif element.tag == "define-house-event":
                state = bool(element.content) and boolean(element.only("constant"))
                draft.name_gate(name, draft.truth(state, element.where), element.where)
                draft.switches.add(name)
            elif element.tag == "define-basic-event":
                if element.content:
                    draft.events[name] = self.probability(name, element, scope)
                else:
                    draft.events[name] = distributions.missing(element.where)
        split: dict[str, Gate] = {}
        for group, scope, members in self.groups:
            split |= self.common_cause(group, scope, members)
        if split:
            draft.redirect({name: f"{name}#either" for name in split})
            draft.gates |= {f"{name}#either": gate for name, gate in split.items()}

    def formula(self, top: Element, scope: Scope) -> str:
        draft = self.draft
        names: dict[Element, str] = {}
        for element in top.bottom_up():
            tag, where = element.tag, element.where
            inputs = [names.pop(child) for child in element.content]
            if tag in _REFERENCES:
                name, kind = self.reference(element, scope)
                if (wanted := element.attributes.get("type", tag)) not in ("event", kind):
                    element.fail(f"'{name}' is used as a {wanted}, but is a {kind}")
                if inputs:
                    element.fail(f"the reference to '{name}' cannot hold other elements")
            elif tag == "constant":
                name = draft.truth(boolean(element), where)
            elif tag in CONNECTIVES:
                needed = element["min"] if tag == "atleast" else "0"
                if not needed.isdecimal():
                    element.fail(f"min must be a whole number, not '{needed}'")
                name = draft.formula(tag, inputs, where, int(needed))
            else:
                element.refuse()
            names[element] = name
        return names[top]

    def reference(self, element: Element, scope: Scope) -> tuple[str, str]:
        """The name and kind of what it refers to. A model of logic alone need define no event."""
        try:
            name = self.events.find(element, scope)
        except InputError:
            kinds = {kind for kind, _, _ in self.events.definitions.values()}
            if element.tag not in ("event", "basic-event") or "basic-event" in kinds:
                raise
            return element["name"], "basic-event"
        return name, self.events.definitions[name][0]

    def expression(self, element: Element, scope: Scope) -> Distribution:
        return expression(element, lambda reference: self.parameter(reference, scope))

    def parameter(self, reference: Element, scope: Scope) -> Distribution:
        name = self.parameters.find(reference, scope)
        if name not in self.values:
            _, element, home = self.parameters.definitions[name]
            self.values[name] = None
            self.values[name] = self.expression(element.only("expression"), home)
        if (value := self.values[name]) is None:
            reference.fail(f"the parameter '{name}' depends on itself, which is a cycle")
        return value

    def probability(self, name: str, holder: Element, scope: Scope) -> Distribution:
        distribution = self.expression(holder.only("expression"), scope)
        if not distribution.varies_with_age and not 0 <= value_of(distribution) <= 1:
            holder.fail(
                f"the probability of '{name}' is {value_of(distribution):g}, outside [0, 1]"
            )
        return replace(distribution, where=holder.where)

    def common_cause(self, group: Element, scope: Scope, members: list[str]) -> Mapping[str, Gate]:
        """Split each member into its own failure, (1 − β) q, and the group's, β q."""
        name = group["name"]
        if group["model"] != "beta-factor":
            group.refuse(f"the common-cause model '{group['model']}'")
        parts = {part.tag: part for part in group.content}
        if "factors" in parts:
            parts["factor"] = parts.pop("factors").only("factor")
        if (
            set(parts) != {"members", "distribution", "factor"}
            or len(group.content) > 3
            or len(members) < 2
        ):
            group.fail(
                f"the group '{name}' needs two or more members, a distribution and one factor"
            )
        if parts["factor"].attributes.get("level", str(len(members))) != str(len(members)):
            parts["factor"].fail(
                f"the beta factor's level must be {len(members)}, the group's size"
            )
        total = self.probability(name, parts["distribution"], scope)
        factor = self.probability(f"the beta factor of {name}", parts["factor"], scope)
        if factor.varies_with_age:
            parts["factor"].refuse("a beta factor that changes with time")

        shared = f"{name}.common"
        self.draft.define(shared, group.where)
        self.draft.events |= dict.fromkeys(members, _share(total, factor, common=False))
        self.draft.events[shared] = _share(total, factor, common=True)
        self.draft.common[shared] = members
        return {member: Gate("or", (member, shared), where=group.where) for member in members}


def _share(total: Distribution, factor: Distribution, *, common: bool) -> Distribution:
    """The part of a member's probability that is common to the group, or else the rest."""
    is_random = total.drawn or factor.drawn
    return replace(
        total,
        probability=partial(_share_at, total, value_of(factor), common),
        drawn=partial(_share_drawn, total, factor, common) if is_random else None,
    )


def _share_at(total: Distribution, beta: float, common: bool, t: Any) -> Any:
    q = total.probability(t)
    part = beta if common else 1 - beta
    return np.where(q > 1, q, q * part)  # A total above 1 must not hide behind its share.


def _share_drawn(
    total: Distribution, factor: Distribution, common: bool, t: Any, draws: Draws
) -> Any:
    q = np.minimum(total.sampled(t, draws), 1)
    beta = factor.sampled(t, draws)
    return q * (beta if common else 1 - beta)


def _notes_on_units(roots: Sequence[Element]) -> list[str]:
    """Units are never converted, so hours beside years would give a wrong number."""
    elements = [element for root in roots for element in root.bottom_up()]
    units = {e: e.attributes["unit"].removesuffix("-1") for e in elements if "unit" in e.attributes}
    for element in (element for element, unit in units.items() if unit == "fit"):
        element.refuse("the unit 'fit'")
    if not {"hours", "years"} <= set(units.values()):
        return []
    declared = {e["name"]: unit for e, unit in units.items() if e.tag == "define-parameter"}
    direct = [part for e in elements if e.tag in _TIMED for part in e.content]
    in_distributions = {
        units.get(part) or declared.get(part.attributes.get("name", "")): part for part in direct
    }
    if "hours" in in_distributions and "years" in in_distributions:
        in_distributions["years"].fail(
            "the model mixes 'hours', 'years'; convert it to one time unit"
        )
    return [
        "The model has both hours and years, and no unit is converted. Check that its own "
        "expressions convert them, and that horizon is in the unit of its distributions."
    ]


def _skipped_note(skipped: Sequence[Element]) -> str:
    names = [element["name"] for element in skipped if element.tag == "define-event-tree"]
    named = f" ({listed(names)})" if names else ""
    note = (
        f"Event trees are skipped{named}. The answer is for one fault tree, which the parameter "
        "top chooses, and not for an accident sequence."
    )
    if any(part.tag == "set-house-event" for one in skipped for part in one.bottom_up()):
        note += " House events keep their own values, whatever an event tree sets them to."
    return note


def read_into(draft: Draft, roots: Sequence[Element]) -> None:
    """Add the model that these documents make up to the draft."""
    reader = _Reader(draft)
    try:
        for root in roots:
            if root.tag not in ("opsa-mef", "open-psa"):
                root.fail(f"this is not Open-PSA: it starts with <{root.tag}>, not <opsa-mef>")
            reader.declare(root, (), private=False)
        draft.notes += _notes_on_units(roots)
        reader.define()
    except RecursionError:
        raise InputError(
            f"{roots[0].where}: expressions or components nest hundreds deep."
        ) from None
    for written, taken in (reader.events.clashes | reader.parameters.clashes).items():
        draft.notes.append(
            f"'{written}' names both a public definition and the private '{taken}'. Inside that "
            "container's components the private one is used; SCRAM takes the public one. Rename "
            "one of them to settle it."
        )
    if reader.skipped:
        draft.notes.append(_skipped_note(reader.skipped))
