"""What a door hands to every service that uses a ledger."""

import getpass
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from auction.errors import Findings, InputError
from auction.market.names import own_name
from settlement.errors import LedgerError, Moved
from settlement.ledger import export
from settlement.ledger.database import Database
from settlement.ledger.keys import StoredKey
from settlement.ledger.manifests import Manifest
from settlement.ledger.store import LARGEST_ID as LARGEST_ID
from settlement.ledger.store import Store
from settlement.model.doubts import Doubt, Doubted
from settlement.model.lines import Amounts
from settlement.model.statement import totals
from settlement.revisions.corrections import REVISION


def _local_user() -> str:
    try:
        return f"user:{getpass.getuser()}"
    except (KeyError, OSError):
        return "user:unknown"


def required_reason(text: str) -> str:
    if not (reason := own_name(text)):
        raise InputError("a reason is needed", "Say why, for whoever audits the ledger", column="reason")
    return reason


@dataclass(frozen=True)
class LedgerAccess:
    """A ledger, who is asking, and the warnings that their request gathers."""

    database: Database
    asked_by: str = field(default_factory=_local_user)
    findings: Findings = field(default_factory=Findings)
    accepts: Callable[[Doubt], bool] = lambda doubt: True  # whether a run may go ahead in spite of a doubt
    previewed: str = ""  # the seal of the preview that a write must match
    guests: tuple[StoredKey, ...] = ()  # keys that one server knows, where the ledger cannot keep any

    @staticmethod
    def at(url: str | None, findings: Findings | None = None) -> "LedgerAccess":
        """A database's URL, a SQLite file, or an export."""
        return LedgerAccess(export.ledger_at(url), findings=findings or Findings())

    def anew(self, asked_by: str = "", *, strict: bool = False, previewed: str = "") -> "LedgerAccess":
        """For the next request on the same ledger. A `strict` one accepts no doubt."""
        asker = asked_by or self.asked_by
        return LedgerAccess(self.database, asker, Findings(), lambda doubt: not strict, previewed, self.guests)

    def require_as_previewed(self, seal: Callable[[], str]) -> None:
        if self.previewed and seal() != self.previewed:
            problem = "the ledger has moved since the preview, so this would no longer do what was shown"
            raise Moved(problem, "Nothing was written. Preview it again")

    def weigh(self, doubts: Sequence[Doubt], manifest: Manifest, changes: Amounts | None = None) -> None:
        """Refuse the run, or note in its manifest what it moves, and what it was warned of."""
        if not all(map(self.accepts, doubts)):
            raise Doubted.over(doubts)
        for doubt in doubts:
            self.findings.warn(str(doubt))
        manifest.doubts, manifest.warnings = list(doubts), list(self.findings.warnings)
        manifest.moved = {currency: f"{amount:f}" for currency, amount in totals(changes or Amounts.empty()).items()}

    def require_ledger(self) -> None:
        if not self.database.exists():
            raise LedgerError(f"there is no ledger at {self.database.name}", "Check --db and GASCAP_DB")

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
