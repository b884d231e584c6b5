"""What the console's forms do. Each action calls one service, and says who may ask for it."""

from collections.abc import Callable
from dataclasses import dataclass

from settlement.console.actions import checking, invoicing, keeping, planning, posting
from settlement.console.outcomes import Outcome, Task
from settlement.services.keys import KEEPERS, OVERSEERS, PLATFORM, ROLES

__all__: list[str] = []


@dataclass(frozen=True)
class Action:
    title: str
    work: Callable[[Task], Outcome]
    roles: tuple[str, ...] = KEEPERS
    previews: bool = False  # one that does not goes ahead at once, unless there are doubts


ACTIONS = {
    "settle": Action("Settle", posting.settle, previews=True),
    "undo": Action("Undo a run", posting.undo, previews=True),
    "cancel-auction": Action("Cancel an auction", posting.cancel_auction, PLATFORM, previews=True),
    "auction": Action("Run an auction", posting.run_auction, PLATFORM, previews=True),
    "invoice": Action("Invoice", invoicing.invoice, previews=True),
    "credit-invoice": Action("Credit an invoice", invoicing.credit, previews=True),
    "close": Action("Close a month", keeping.close_month),
    "reopen": Action("Reopen a month", keeping.reopen_month),
    "tariffs": Action("Add tariffs", keeping.add_tariffs),
    "remove-tariff": Action("Remove a tariff", keeping.remove_tariff),
    "indices": Action("Add index values", keeping.add_indices),
    "parties": Action("Add parties", keeping.add_parties),
    "withdraw-party": Action("Withdraw a party", keeping.withdraw_party),
    "limit": Action("Set a credit limit", keeping.set_limit),
    "limits": Action("Add credit limits", keeping.add_limits),
    "withdraw-row": Action("Withdraw a row", keeping.withdraw_row),
    "plan": Action("Plan", planning.plan, tuple(ROLES.names)),
    "replay": Action("Replay", checking.replay_runs, OVERSEERS),
    "compare": Action("Compare with today's rules", checking.compare_with_current, OVERSEERS),
    "audit": Action("Audit an invoice", checking.audit_invoice, OVERSEERS),
}
