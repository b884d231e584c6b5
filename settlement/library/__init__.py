"""Settlement for a Python program. `settlement` exports these."""

from settlement.errors import LedgerError
from settlement.library.folders import audit_invoice, explain, reading_costs, settle
from settlement.library.ledger import Ledger
from settlement.library.results import Explanation, InvoiceAudit, Invoices, Posting, Statement
from settlement.library.shipping import Cost, Plan, cost, plan
from settlement.model.doubts import Doubt, Doubted
from settlement.services.replay import Verdict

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
