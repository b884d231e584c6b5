"""A message as XML: its header, and how its elements, numbers and intervals are written."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from fractions import Fraction
from hashlib import sha256
from xml.etree import ElementTree

from auction.exact.numbers import rounded
from auction.market.names import slug
from auction.tables.files import File
from auction.tables.writer import as_text
from settlement.model import edigas


@dataclass(frozen=True)
class Coded:
    code: str
    scheme: str = edigas.EIC


@dataclass(frozen=True)
class Addressee:
    name: str
    code: Coded
    role: str


Interval = tuple[datetime, datetime]
Field = tuple[str, "str | int | Fraction | Coded | Interval | list[Field] | None"]  # None leaves it out


@dataclass(frozen=True)
class Header:
    kind: str  # as OFFCAP
    root: str  # the process and the document, as its namespace has them
    auction: str
    created: datetime
    validity: Interval
    issuer: Coded
    version: int


def code_for(meaning: str, codes: Mapping[str, str]) -> str:
    return next(code for code, each in codes.items() if each == meaning)


def digest(*parts: object) -> str:
    return sha256(repr(parts).encode()).hexdigest()


def message(header: Header, code: str, recipient: Addressee, body: Iterable[Field]) -> File:
    """Its id depends only on its auction and its recipient, so the same message written again is the same."""
    own = digest(header.auction, code, recipient.name)
    fields: list[Field] = [
        ("identification", f"{header.kind}-{own[:24]}"),
        ("version", header.version),
        ("documentCode", code),
        ("creationDateTime", f"{header.created.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"),
        ("validityPeriod", header.validity),
        ("issuer_MarketParticipant.identification", header.issuer),
        ("issuer_MarketParticipant.marketRole.roleCode", edigas.PLATFORM),
        ("recipient_MarketParticipant.identification", recipient.code),
        ("recipient_MarketParticipant.marketRole.roleCode", recipient.role),
    ]
    name = header.root.partition(":")[2].replace("Document", "_Document")
    root = ElementTree.Element(name, xmlns=f"{edigas.NAMESPACE}{header.root}:6:1", schemaVersion="1")
    _fill(root, [*fields, *body])
    ElementTree.indent(root)
    names = header.auction, recipient.name
    plain = "-".join(slug(each)[:60] for each in names) + ("" if names == tuple(map(slug, names)) else f"-{own[:8]}")
    return File(f"{header.kind}-{code}-{plain}.xml", ElementTree.tostring(root, "UTF-8", xml_declaration=True) + b"\n")


def _fill(parent: ElementTree.Element, fields: Iterable[Field]) -> None:
    for name, value in fields:
        if value is None:
            continue
        element = ElementTree.SubElement(parent, name)
        if isinstance(value, list):
            _fill(element, value)
        elif isinstance(value, Coded):
            element.text, element.attrib["codingScheme"] = value.code, value.scheme
        elif isinstance(value, tuple):
            element.text = "/".join(f"{moment.astimezone(UTC):%Y-%m-%dT%H:%MZ}" for moment in value)
        else:
            element.text = as_text(rounded(value, edigas.PLACES) if isinstance(value, Fraction) else value)
