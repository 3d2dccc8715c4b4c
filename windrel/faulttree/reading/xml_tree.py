"""XML as a tree of elements that know their line. Entities are refused, never expanded.

Not lxml: it stops at a depth of about 2,000 elements, where expat has no limit.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from windrel.errors import InputError


@dataclass(eq=False)
class Element:
    """A tag with its attributes, children and text, and its place in its file."""

    tag: str
    attributes: dict[str, str]
    where: str
    children: list["Element"] = field(default_factory=list)
    text: str = ""

    def __getitem__(self, name: str) -> str:
        if name not in self.attributes:
            self.fail(f"<{self.tag}> has no '{name}'")
        return self.attributes[name].strip()

    @property
    def content(self) -> list["Element"]:
        """The children that bear on the answer."""
        return [child for child in self.children if child.tag not in ("label", "attributes")]

    def only(self, what: str) -> "Element":
        """The one child that this element must have."""
        if len(self.content) != 1:
            name = f" '{self['name']}'" if "name" in self.attributes else ""
            self.fail(f"<{self.tag}>{name} needs one {what}, and has {len(self.content)}")
        return self.content[0]

    def bottom_up(self) -> Iterator["Element"]:
        """This element and all below it, children first and left to right."""
        order = []
        stack = [self]
        while stack:
            order.append(stack.pop())
            stack += order[-1].content
        return reversed(order)

    def fail(self, message: str) -> NoReturn:
        """Stop, and say where."""
        raise InputError(f"{self.where}: {message}.")

    def refuse(self, what: str = "") -> NoReturn:
        """Stop at something that is not supported."""
        self.fail(f"{what or f'<{self.tag}>'} is not supported here, and could change the answer")


def parse(text: str, source: str) -> Element:
    """The root element."""
    parser = expat.ParserCreate()
    stack = [Element("", {}, source)]

    def here() -> str:
        return f"{source}, line {parser.CurrentLineNumber}"

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, attributes, here())
        stack[-1].children.append(element)
        stack.append(element)

    def characters(data: str) -> None:
        stack[-1].text += data

    def entity(name: str, *_: object) -> None:
        raise InputError(f"{here()}: the XML entity '{name}' is not expanded; write its text out.")

    def doctype(*_: object) -> None:
        # Under an external DTD, expat drops an unknown entity from an attribute in silence.
        if unknown := re.search(r"&(?!amp;|lt;|gt;|quot;|apos;)([\w.-]+);", text):
            entity(unknown[1])

    parser.StartDoctypeDeclHandler = doctype
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: stack.pop()
    parser.CharacterDataHandler = characters
    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise InputError(
            f"{source}, line {error.lineno}, column {error.offset + 1}: malformed XML "
            f"({expat.ErrorString(error.code)})."
        ) from None
    return stack[0].children[0]
