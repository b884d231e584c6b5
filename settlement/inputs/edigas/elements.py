"""A message's XML as elements that know their line, so that a fault can name them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeVar
from xml.parsers import expat

from auction import limits
from auction.errors import InputError
from auction.exact.numbers import exact
from auction.market.names import own_name
from auction.tables.files import File

Meaning = TypeVar("Meaning")
_DECIMAL = re.compile(r"\+?([0-9]+\.?[0-9]*|\.[0-9]+)")


@dataclass(eq=False)
class Element:
    name: str
    namespace: str
    file: str
    line: int
    scheme: str  # its codingScheme
    content: str = ""
    children: list["Element"] = field(default_factory=list)
    used: bool = False

    @property
    def place(self) -> str:
        return f"{self.file}, line {self.line}"

    @property
    def text(self) -> str:
        try:
            if not (text := own_name(self.content)):
                raise InputError("it is empty", "Ask its sender to fill it in")
        except InputError as error:
            raise self.placed(error) from None
        return text

    def all(self, name: str) -> list["Element"]:
        found = [child for child in self.children if child.name == name]
        for child in found:
            child.used = True
        return found

    def find(self, name: str) -> "Element | None":
        if len(found := self.all(name)) > 1:
            raise found[1].fault("it is given twice", "Ask its sender for one")
        return found[0] if found else None

    def __getitem__(self, name: str) -> "Element":
        if not (found := self.find(name)):
            raise self.fault(f"it lacks the element {name}", "Ask its sender for it")
        return found

    def number(self) -> Fraction:
        if not _DECIMAL.fullmatch(self.text):
            raise self.fault("not a number of 0 or more", "Edig@s writes it like 1250.5")
        try:
            return exact(self.text.lstrip("+"))
        except InputError as error:
            raise self.placed(error) from None

    def code(self, meanings: Mapping[str, Meaning]) -> Meaning:
        if self.text not in meanings:
            raise self.fault("unknown code", f"gascap reads {', '.join(meanings)} here")
        return meanings[self.text]

    def fault(self, problem: str, remedy: str = "") -> InputError:
        value = None if self.children else self.content.strip()
        return InputError(problem, remedy, file=self.file, column=f"{self.name} on line {self.line}", value=value)

    def placed(self, error: InputError) -> InputError:
        return self.fault(error.faults[0].problem, error.faults[0].remedy)

    def pass_over(self) -> None:
        """For a part that is left out on purpose, with a word of its own."""
        self.used, self.children = True, []

    def unused(self) -> Iterator["Element"]:
        for child in self.children:
            yield from child.unused() if child.used else [child]


def parse(file: File) -> Element:
    """With no DTD, so that no entity is expanded and nothing is fetched."""
    if len(file.content) > limits.MESSAGE_BYTES:
        raise InputError(f"larger than {limits.MESSAGE_BYTES // 2**20} MiB", "Ask for it in parts", file=file.name)
    parser, open_ = expat.ParserCreate(namespace_separator=" "), [Element("", "", file.name, 0, "")]

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(open_) > limits.MESSAGE_DEPTH:
            raise InputError(f"nested deeper than {limits.MESSAGE_DEPTH} levels", "Check the file", file=file.name)
        namespace, _, name = tag.rpartition(" ")
        element = Element(name, namespace, file.name, parser.CurrentLineNumber, attributes.get("codingScheme", ""))
        open_[-1].children.append(element)
        open_.append(element)

    def characters(text: str) -> None:
        if not open_[-1].children and len(open_[-1].content) < 10_000:
            open_[-1].content += text

    def declaration(*_: object) -> None:
        raise InputError("has a DOCTYPE, which no Edig@s message has", "Ask for it without one", file=file.name)

    parser.buffer_text, parser.StartDoctypeDeclHandler = True, declaration
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: open_.pop()
    parser.CharacterDataHandler = characters
    try:
        parser.Parse(file.content.lstrip(b" \t\r\n") if b"\0" not in file.content[:4] else file.content, True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise InputError(f"cannot be read as XML: {error}", "Ask for the file again", file=file.name) from None
    return open_[0].children[0]


def as_content(element: Element) -> object:
    """What is left of it without its layout and comments."""
    return element.name, [*map(as_content, element.children)] or element.content.strip()
