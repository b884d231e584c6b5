"""Settlement for a Python program. `settlement` exports these."""

from settlement.errors import LedgerError
from settlement.library.folders import audit_invoice, explain, reading_costs, settle
from settlement.library.ledger import Ledger
from settlement.library.results import Explanation, InvoiceAudit, Invoices, Posting, Statement
from settlement.model.doubts import Doubt, Doubted
from settlement.services.replay import Verdict

__all__ = [
    "Doubt",
    "Doubted",
    "Explanation",
    "InvoiceAudit",
    "Invoices",
    "Ledger",
    "LedgerError",
    "Posting",
    "Statement",
    "Verdict",
    "audit_invoice",
    "explain",
    "reading_costs",
    "settle",
]
