"""What a ledger adds to a quote on the command line. It loads nothing heavy where the ledger keeps no such data."""

from contextlib import closing

from auction.errors import Findings
from auction.pricing.rulebook import Layer
from settlement.errors import LedgerError
from settlement.ledger.peeking import may_hold
from settlement.services.record_kinds import INDEX_FILE, INDEX_ROWS, TARIFF


def layers_kept_at(url: str | None, findings: Findings) -> list[Layer]:
    if not may_hold(url, (TARIFF, INDEX_FILE, INDEX_ROWS)):
        return []
    from settlement.services.access import LedgerAccess
    from settlement.services.live_rules import kept_layers

    try:
        with closing(LedgerAccess.at(url)) as access:
            return kept_layers(access)
    except LedgerError as error:
        findings.warn(f"Any tariffs and index values in the ledger are left out: {error.faults[0].problem}.")
        return []
