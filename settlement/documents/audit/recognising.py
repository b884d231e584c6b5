"""Which charge, booking and place a received line names."""

import re
from collections.abc import Iterable, Sequence

from auction.market.names import slug
from auction.market.products import DIRECTIONS
from auction.tariffs.catalogue import Operator
from settlement.documents import ubl
from settlement.documents.audit.comparison import Names
from settlement.documents.audit.received import ReceivedLine
from settlement.model.lines import CHARGES
from settlement.model.statement import Line

_GENERAL = ("capacity", "service")  # words that other charges' lines use too
_SHORTEST_ID = 3  # that is looked for among a line's words, without `booking` before it


def names_in(line: ReceivedLine, ours: Sequence[Line], operator: Operator | None) -> Names:
    """From its item properties where gascap wrote it, and else from its words. What it does not tell is left out."""
    if line.properties.get("charge") in CHARGES.names:
        return {name: line.properties.get(name, "") for name in ubl.NAMES}
    booking = _booking(line.words, {each.booking for each in ours})
    rest = re.sub(rf"(booking )?{re.escape(booking)}(?!\w)", "", line.words) if booking else line.words
    names = {"charge": _charge(rest), "booking": booking}
    if not booking:
        directions = _among(rest, DIRECTIONS.names)
        names["direction"] = directions[0] if len(directions) == 1 else ""
        names["point"] = _point(rest, operator) if operator else ""
        for name in ("site", "detail"):
            names[name] = next(iter(_among(rest, {getattr(each, name) for each in ours})), "")
    return {name: value for name, value in names.items() if value}


def _among(text: str, phrases: Iterable[str]) -> list[str]:
    """Those that the text has as whole words, in any case and with any accents. The longest comes first."""
    words = f"-{slug(text)}-"
    return sorted((each for each in phrases if slug(each) and f"-{slug(each)}-" in words), key=lambda e: (-len(e), e))


def _charge(text: str) -> str:
    found = _among(text, CHARGES.names)
    return min(found, key=lambda charge: _GENERAL.index(charge) if charge in _GENERAL else -1, default="")


def _booking(text: str, ours: set[str]) -> str:
    for name in sorted(filter(None, ours), key=lambda each: (-len(each), each)):
        lead = r"(?<![\w-])" if len(name) >= _SHORTEST_ID else "(?i:booking) "
        if re.search(rf"{lead}{re.escape(name)}(?![\w-])", text):
            return name
    return found[1] if (found := re.search(r", booking ([^,]+)", text)) else ""


def _point(text: str, operator: Operator) -> str:
    spellings = {
        spelling: name
        for decision in operator.decisions
        for name, point in decision.points.items()
        for spelling in (name, point.name, point.eic or "", *point.aliases)
    }
    return next((spellings[each] for each in _among(text, spellings)), "")
