"""A message's kind and identity, and which version of each document counts."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from auction.errors import Findings, InputError
from auction.tables.files import File
from settlement.inputs.edigas.elements import Element, as_content, parse
from settlement.model.edigas import NAMESPACE

# By their root: the short name, and the document codes.
_KINDS = {
    "SoOfferedCapacity_Document": ("OFFCAP", "AMV AMW"),
    "AuctionBid_Document": ("AUCBID", "ALN"),
    "AuctionResults_Document": ("AUCRES", "ANA ANB ANT"),
    "CreditLimit_Document": ("CRELIM", "ANR ANS"),
    "MarketSituation_Document": ("MARSIT", "95G 96G 16G AOA 94G ANW ANY ANZ AVI AOB AOG"),
    "CapacityCurtailment_Document": ("CAPCUR", "12G AMG"),
    "TransferAdvice_Document": ("TRAADV", "AMN"),
}
# The elements that gascap knows to have no bearing on an amount. Any other that it does not read is named.
_IDLE = re.compile(
    r"validityPeriod|applicationContext|\w+_MarketParticipant\..*|identification|version|accountCode|accountTso"
    r"|.*(referenceCode|Indication\.indicatorCode|quantityCode|Account\..*|MarketArea\..*|exchangeRate|Account(Tso)?)"
    r"|(bidder|framework|soContract)_Reference.*|(total\w+|booked|bid|min)_Quantity.*|(clearing|underlying\w+)_Price.*"
    r"|(price\.amount|currency\.currencyCode|price_MeasureUnit.*|trading_Procedure.*|reasonForChange.*|position)"
    r"|.*bookablePointIdentification|complementaryText.*|auction_Sequence.*|status\.statusCode"
)


@dataclass(frozen=True, eq=False)
class Message:
    root: Element
    kind: str
    code: str
    id: str
    version: int
    created: datetime

    @property
    def issuer(self) -> Element:
        return self.root["issuer_MarketParticipant.identification"]

    @property
    def recipient(self) -> Element:
        return self.root["recipient_MarketParticipant.identification"]

    @property
    def document(self) -> str:
        """What its versions share, by the ground rules' section 2.3."""
        return f"{self.code} {self.id} of {self.issuer.text}"

    @property
    def file(self) -> str:
        return self.root.file

    def role_of(self, side: str) -> str:
        return self.root[f"{side}_MarketParticipant.marketRole.roleCode"].text

    def tell_of_unused(self, findings: Findings) -> None:
        if names := sorted({each.name for each in self.root.unused() if not _IDLE.fullmatch(each.name)}):
            findings.warn(f"{self.file}: gascap makes no use of its {', '.join(names)}.")


def is_message(file: File) -> bool:
    """Of any kind and version of Edig@s."""
    return file.name.lower().endswith(".xml") and b"edigas" in file.content[:20_000].replace(b"\0", b"").lower()


def read_message(file: File) -> Message:
    root = parse(file)
    if not root.namespace.lower().startswith(NAMESPACE):
        raise InputError(f"is no Edig@s message: its root is {root.name}", "Check the file", file=file.name)
    if root.name not in _KINDS:
        remedy = f"It reads {', '.join(short for short, _ in _KINDS.values())}"
        raise InputError(f"is a {root.name}, a kind of message that gascap does not use", remedy, file=file.name)
    if not root.namespace.endswith(":6:1"):
        raise InputError(f"is of another version, {root.namespace}", "Ask for Edig@s 6.1", file=file.name)
    kind, codes = _KINDS[root.name]
    code, version = root["documentCode"].code({each: each for each in codes.split()}), root["version"]
    if version.number().denominator != 1:
        raise version.fault("not a whole number")
    created = _moment(root["creationDateTime"])
    return Message(root, kind, code, root["identification"].text, int(version.number()), created)


def _moment(element: Element) -> datetime:
    try:
        moment = datetime.fromisoformat(element.text)
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        raise element.fault("not a time", "Edig@s writes it like 2019-04-09T10:30:00Z") from None


def latest_versions(files: Iterable[File], findings: Findings) -> list[Message]:
    """Oldest first, whatever order the files came in."""
    by_document: dict[tuple[str, str], list[Message]] = {}
    for file in files:
        with findings.gathering():
            message = read_message(file)
            # Some senders give each recipient's own message the same id.
            by_document.setdefault((message.document, message.recipient.text), []).append(message)
    found = []
    for versions in by_document.values():
        with findings.gathering():
            found.append(_latest(sorted(versions, key=lambda each: (-each.version, each.file)), findings))
    return sorted(found, key=lambda each: (each.created, each.document, each.file))


def _latest(versions: Sequence[Message], findings: Findings) -> Message:
    latest, *others = versions
    for other in others:
        if other.version < latest.version:
            findings.note(f"{other.file} is replaced by version {latest.version}, in {latest.file}.")
        elif as_content(other.root) != as_content(latest.root):
            problem = f"{latest.file} has this id and version too, with other content"
            raise other.root["identification"].fault(problem, "Remove one, or ask for a new version")
    return latest
