"""The tariffs and index values that a ledger keeps for every month, as quotes use them."""

import logging
import threading
import time

from auction.errors import Findings, InputError
from auction.pricing.rulebook import Layer, Rulebook
from settlement.errors import LedgerError
from settlement.ledger.store import Store
from settlement.services.access import LedgerAccess
from settlement.services.own_rules import OwnRules
from settlement.services.record_kinds import INDEX_FILE, INDEX_ROWS, TARIFF

_TRUSTED_SECONDS = 0.1  # that a worker quotes without asking the ledger again
_RETRY_SECONDS = 5


def _layers(store: Store, before: int) -> list[Layer]:
    return list(map(store.files.layer, OwnRules(store, before).layers(None)))


def kept_layers(access: LedgerAccess) -> list[Layer]:
    with access.reading() as store:
        return _layers(store, store.next_run())


def rulebook_in(store: Store, before: int, server_flags: Layer, findings: Findings) -> Rulebook:
    return Rulebook.of(Layer.shipped(), server_flags, *_layers(store, before), findings=findings)


def rulebook_of(access: LedgerAccess, given: Layer) -> Rulebook:
    with access.reading() as store:
        return rulebook_in(store, store.next_run(), given, Findings())


def let_workers_catch_up(*kinds: str) -> None:
    """Wait until no worker trusts what it read before this write, so that the caller's next quote sees it."""
    if {TARIFF, INDEX_FILE, INDEX_ROWS} & set(kinds):
        time.sleep(_TRUSTED_SECONDS)


class LiveRulebook:
    """A server's rulebook, which follows the ledger. While the ledger is unavailable, the last one serves."""

    def __init__(self, access: LedgerAccess, flags: Layer) -> None:
        self._access, self._flags, self._lock = access, flags, threading.Lock()
        self._rulebook, self._layers = Rulebook.of(Layer.shipped(), flags), list[Layer]()
        self._trusted_until, self._next_run = 0.0, 0

    def at_hand(self) -> Rulebook | None:
        return self._rulebook if time.monotonic() < self._trusted_until else None

    def current(self) -> Rulebook:
        with self._lock:
            if not self.at_hand():
                asked = time.monotonic()
                try:
                    self._refresh()
                    self._trusted_until = asked + _TRUSTED_SECONDS
                except InputError as error:
                    logging.getLogger("gascap").error(f"Quotes use the tariffs that were last read: {error}")
                    self._trusted_until = time.monotonic() + _RETRY_SECONDS
            return self._rulebook

    def require_ready(self) -> None:
        self._access.require_ledger()
        try:
            with self._lock:
                self._refresh()
        except InputError as error:
            raise LedgerError.of(error.faults) from None

    def _refresh(self) -> None:
        with self._access.reading() as store:
            if (number := store.next_run()) != self._next_run and (layers := _layers(store, number)) != self._layers:
                self._rulebook, self._layers = Rulebook.of(Layer.shipped(), self._flags, *layers), layers
        self._next_run = number
