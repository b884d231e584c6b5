"""The ledger that a command's --db names."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

from auction.cli.shared import Shared

if TYPE_CHECKING:
    from settlement.services.access import LedgerAccess


@contextmanager
def opened(shared: Shared) -> Iterator["LedgerAccess"]:
    from settlement.services.access import LedgerAccess

    with closing(LedgerAccess.at(shared.db, shared.findings)) as access:
        yield access


@contextmanager
def for_reading(shared: Shared) -> Iterator["LedgerAccess"]:
    with opened(shared) as access:
        if access.is_empty():
            remedy = "`gascap settle` and `gascap auction run` record them."
            shared.findings.warn(f"{access.database.name} holds no runs yet. {remedy}")
        yield access
