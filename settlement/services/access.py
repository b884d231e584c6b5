"""What a door hands to every service that uses a ledger."""

import getpass
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from auction.errors import Findings
from settlement.ledger.database import Database
from settlement.ledger.store import LARGEST_ID as LARGEST_ID
from settlement.ledger.store import Store
from settlement.revisions.corrections import REVISION


def _local_user() -> str:
    try:
        return f"user:{getpass.getuser()}"
    except (KeyError, OSError):
        return "user:unknown"


@dataclass(frozen=True)
class LedgerAccess:
    """A ledger, who is asking, and the warnings that their request gathers."""

    database: Database
    asked_by: str = field(default_factory=_local_user)
    findings: Findings = field(default_factory=Findings)

    @staticmethod
    def at(url: str | None, findings: Findings | None = None) -> "LedgerAccess":
        return LedgerAccess(Database(url), findings=findings or Findings())

    def anew(self, asked_by: str = "") -> "LedgerAccess":
        """For the next request on the same ledger."""
        return replace(self, asked_by=asked_by or self.asked_by, findings=Findings())

    @contextmanager
    def reading(self) -> Iterator[Store]:
        with self.database.reading() as connection:
            yield Store(connection, self.asked_by, REVISION)

    @contextmanager
    def writing(self) -> Iterator[Store]:
        with self.database.writing() as connection:
            yield Store(connection, self.asked_by, REVISION)

    def prepare(self) -> None:
        """Create or migrate the ledger now, and fail if it cannot be written."""
        with self.writing():
            pass

    def is_empty(self) -> bool:
        with self.reading() as store:
            return store.head() is None

    def close(self) -> None:
        self.database.close()
