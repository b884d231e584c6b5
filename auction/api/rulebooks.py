"""Where a server's quotes get their tariffs and index values."""

from dataclasses import dataclass
from typing import Protocol

from auction.pricing.rulebook import Rulebook


class Rulebooks(Protocol):
    def at_hand(self) -> Rulebook | None:
        """The current one, if that takes no waiting."""

    def current(self) -> Rulebook: ...


@dataclass(frozen=True)
class Fixed:
    rulebook: Rulebook

    def at_hand(self) -> Rulebook:
        return self.rulebook

    def current(self) -> Rulebook:
        return self.rulebook
