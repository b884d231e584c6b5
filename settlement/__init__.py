"""What each shipper owes, and the ledger that records it."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from settlement.library import (
        Cost,
        Doubt,
        Doubted,
        Explanation,
        InvoiceAudit,
        Invoices,
        Ledger,
        LedgerError,
        Plan,
        Posting,
        Statement,
        Verdict,
        audit_invoice,
        cost,
        explain,
        plan,
        reading_costs,
        settle,
    )

__all__ = [
    "Cost",
    "Doubt",
    "Doubted",
    "Explanation",
    "InvoiceAudit",
    "Invoices",
    "Ledger",
    "LedgerError",
    "Plan",
    "Posting",
    "Statement",
    "Verdict",
    "audit_invoice",
    "cost",
    "explain",
    "plan",
    "reading_costs",
    "settle",
]


def __getattr__(name: str) -> object:
    """On first use, so that `gascap price` need not import pandas or the database."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("settlement.library"), name)
