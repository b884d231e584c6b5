"""A shipper's credit limit, as it is given."""

from dataclasses import dataclass
from fractions import Fraction

from pydantic import BaseModel


class Origin(BaseModel, frozen=True):
    """The message that gave a limit."""

    document: str
    version: int
    created: str  # in UTC

    def follows(self, other: "Origin") -> bool:
        return self.version > other.version if self.document == other.document else self.created >= other.created


@dataclass(frozen=True)
class Limit:
    shipper: str
    currency: str
    amount: Fraction | None  # None lifts it
    origin: Origin | None = None
