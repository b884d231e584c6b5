"""A message in the words of the door that it leaves by. Messages are written, and stored, for the command line."""

import re
from collections.abc import Mapping
from contextvars import ContextVar
from dataclasses import replace

from auction.errors import Fault

_PROSE = frozenset({"warnings", "text", "error", "waiting", "notes", "finding"})  # the fields of an answer


class Wording:
    def __init__(self, phrases: Mapping[str, str]) -> None:
        """From each pattern to its replacement, applied in order."""
        self._phrases = [(re.compile(pattern), words) for pattern, words in phrases.items()]

    def __call__(self, text: str) -> str:
        if "`gascap" in text or "--" in text or ".csv" in text or "folder" in text:
            for pattern, words in self._phrases:
                text = pattern.sub(words, text)
        return text

    def of_fault(self, fault: Fault) -> Fault:
        return replace(fault, problem=self(fault.problem), remedy=self(fault.remedy), file=self(fault.file))

    def throughout(self, answer: object, prose: bool = False) -> object:
        if isinstance(answer, dict):
            return {name: self.throughout(each, name in _PROSE) for name, each in answer.items()}
        if isinstance(answer, list):
            return [self.throughout(each, prose) for each in answer]
        return self(answer) if prose and isinstance(answer, str) else answer


FETCHING = r"get the published prices with `gascap fetch [^`]*` and keep them with `gascap tariffs add tariffs`"
INDEX_ROW = (
    r"Add the row `(\w+),([\w-]+),VALUE` (?:to indices\.csv, or give it with --indices|with `gascap indices add`)"
)

PRICING_ROUTES = {
    r"`gascap tariffs show ([\w.-]+)`": r"GET /v1/tariffs/\1",
    r"`gascap tariffs show`": "a shipped tariff file",
    r"`gascap calendar`": "GET /v1/calendar",
}
STATELESS = Wording(
    {
        INDEX_ROW: r"Add the value of \1 for \2 to the server's GASCAP_INDICES",
        FETCHING: "add one that holds ENTSOG's published prices",
        "Give its tariff file with --tariffs": "Add its tariff file to the server's GASCAP_TARIFFS",
        "with --indices": "in the server's GASCAP_INDICES",
        **PRICING_ROUTES,
    }
)

CURRENT: ContextVar[Wording] = ContextVar("wording", default=STATELESS)
