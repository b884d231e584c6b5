"""What capacity costs and who gets it. Nothing here opens a database or reads the clock."""

from auction.errors import ConflictingDecisions, Fault, InputError, MissingIndex, NoDecision
from auction.exact.derivation import Step
from auction.library import clear, price, price_table
from auction.pricing.quotes import Quote

__all__ = [
    "ConflictingDecisions",
    "Fault",
    "InputError",
    "MissingIndex",
    "NoDecision",
    "Quote",
    "Step",
    "clear",
    "price",
    "price_table",
]
