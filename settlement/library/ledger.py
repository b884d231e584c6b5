"""The jobs on a ledger."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

import pandas as pd

from auction.clearing.terms import auction_of
from auction.exact.numbers import exact
from auction.market.gasdays import iso_day, parse_months
from auction.pricing.quotes import argument
from auction.pricing.rulebook import Layer, Places
from auction.tables.files import File, PathLike, Style, files_in
from auction.tables.frames import as_csv
from auction.tables.notebooks import Derivation
from settlement.documents.parties import NAMES
from settlement.library.folders import Tables, files_at, source_of
from settlement.library.results import (
    Explanation,
    InvoiceAudit,
    Invoices,
    Posting,
    Statement,
    as_frame,
    audit_of,
    invoices_of,
)
from settlement.model.lines import ENTRY_COLUMNS
from settlement.model.sources import DEFAULT_SOURCE
from settlement.model.statement import frame
from settlement.services import (
    auction_states,
    auctions,
    cancelling,
    credit,
    explaining,
    exports,
    listings,
    month_states,
    months,
    readings,
    replay,
    rows,
    run_files,
    search,
    sent_rows,
    settling,
    standing_data,
    statements,
    undoing,
)
from settlement.services.access import LedgerAccess
from settlement.services.cancelling import Reversal
from settlement.services.diff import amounts
from settlement.services.edigas import importing, receiving, sending
from settlement.services.invoice_audit import Asked, audit_by_ledger
from settlement.services.invoicing import issuing, listing, reading
from settlement.services.invoicing import parties as standing_parties
from settlement.services.invoicing.batches import Issue
from settlement.services.invoicing.cancelling import cancel_invoice
from settlement.services.invoicing.issuing import Order
from settlement.services.live_rules import rulebook_of
from settlement.services.replay import Verdict
from settlement.services.selection import Selection

Parties = PathLike | pd.DataFrame
Paths = PathLike | Sequence[PathLike]


def _posting(done: Reversal, access: LedgerAccess) -> Posting:
    posted = Statement(done.changes, access.findings.warnings)
    return Posting(done.run, posted, posted, tuple(done.doubts))


def _parties_file(parties: Parties, style: Mapping[str, str]) -> File:
    return as_csv(parties, "parties.csv") if isinstance(parties, pd.DataFrame) else File.read(parties, Style(**style))


def _parties_if_any(parties: Parties | None) -> File | None:
    return None if parties is None else _parties_file(parties, {})


def _messages(paths: Paths) -> list[File]:
    return files_in([paths] if isinstance(paths, str | os.PathLike) else paths, ".xml")


def _issue(parties: File | None, out: PathLike | None, issued: date | str | None, reason: str, preview: bool) -> Issue:
    day, folder = argument("issued", iso_day, issued or date.today()), None if out is None else Path(out)
    return Issue(issued=day, today=date.today(), parties=parties, reason=reason, out=folder, preview=preview)


class Ledger:
    """A ledger in a SQLite file, at a database URL, or in an export to read. By default GASCAP_DB, else gascap.db.

    A write goes ahead in spite of its doubts, unless it is `strict`: then it raises `Doubted`, and writes nothing.
    """

    def __init__(self, url: PathLike | None = None) -> None:
        self._access = LedgerAccess.at(os.fspath(url) if url else None)

    def settle(
        self,
        tables: Tables | None,
        month: str,
        *,
        source: str = DEFAULT_SOURCE,
        preview: bool = False,
        tariffs: Places = (),
        indices: Places = (),
        add: bool = False,
        strict: bool = False,
        **style: str,
    ) -> Posting:
        """Make the tables the months' input under that source name, or `add` them to it, and post what changed.

        With None for the tables, it settles what stands.
        """
        read = None if tables is None else source_of(tables, tariffs, indices, style, source, add)
        brought = settling.Brought(read, read.given if read else Layer.given(tariffs, indices, Style(**style)))
        access = self._access.anew(strict=strict)
        done = (settling.preview if preview else settling.settle)(access, parse_months(month), brought)
        return Posting(
            done.run, Statement(done.due, access.findings.warnings), Statement(done.changes, ()), tuple(done.doubts)
        )

    def run_auction(
        self,
        auction: PathLike | Mapping[str, object],
        *,
        tariffs: Places = (),
        indices: Places = (),
        strict: bool = False,
    ) -> dict[str, Any]:
        """Record what is new in an auction file. The answer is that of `auction run --format json`."""
        terms, given = auction_of(auction), Layer.given(tariffs, indices)
        return auctions.run_auction(self._access.anew(strict=strict), terms, given).state.model_dump()

    def receive_edigas(
        self, messages: Paths, *, parties: Parties | None = None, preview: bool = False, strict: bool = False
    ) -> list[dict[str, Any]]:
        """Keep the messages' credit limits and run their auctions. The answer is each auction's state."""
        access, known = self._access.anew(strict=strict), _parties_if_any(parties)
        done = receiving.receive(access, _messages(messages), known, Layer(), preview=preview)
        return [each.model_dump() for each in done.auctions]

    def import_edigas(self, messages: Paths, *, parties: Parties | None = None) -> dict[str, bytes]:
        """The files that `gascap import edigas` writes, by name. Any warnings are in notes.md."""
        access = self._access.anew()
        files = importing.import_messages(
            access, _messages(messages), _parties_if_any(parties), rulebook_of(access, Layer())
        )
        return {file.name: file.content for file in (*files, *importing.as_notes(access.findings))}

    def edigas_offer(self, auction: str, *, parties: Parties | None = None) -> dict[str, bytes]:
        files = sending.offer_messages(self._access.anew(), auction, _parties_if_any(parties), Layer())
        return {file.name: file.content for file in files}

    def edigas_results(self, auction: str, *, parties: Parties | None = None) -> dict[str, bytes]:
        files = sending.result_messages(self._access.anew(), auction, _parties_if_any(parties), Layer())
        return {file.name: file.content for file in files}

    def cancel_auction(self, auction: str, reason: str, *, preview: bool = False, strict: bool = False) -> Posting:
        access = self._access.anew(strict=strict)
        return _posting(cancelling.cancel_auction(access, auction, reason, preview=preview), access)

    def undo(self, run: int, reason: str = "", *, preview: bool = False, strict: bool = False) -> Posting:
        access = self._access.anew(strict=strict)
        return _posting(undoing.undo(access, run, reason, preview=preview), access)

    def add_tariffs(self, paths: Places, reason: str = "", *, strict: bool = False) -> int | None:
        """This and the next six give their run, or None where there was nothing to record."""
        return standing_data.add_tariffs(self._access.anew(strict=strict), Layer.given(paths), reason).run

    def remove_tariff(self, tariff: str, reason: str = "", *, strict: bool = False) -> int | None:
        return standing_data.remove_tariff(self._access.anew(strict=strict), tariff, reason).run

    def add_indices(self, paths: Places, reason: str = "", *, strict: bool = False, **style: str) -> int | None:
        layer = Layer.given((), paths, Style(**style))
        return standing_data.add_indices(self._access.anew(strict=strict), layer, reason).run

    def set_credit(
        self, shipper: str, limit: Decimal | int | str | None, currency: str, reason: str = "", *, strict: bool = False
    ) -> int | None:
        amount = None if limit is None else exact(limit)
        return credit.set_limit(self._access.anew(strict=strict), shipper, amount, currency, reason)

    def close_month(self, month: str, reason: str = "", *, strict: bool = False) -> int | None:
        return months.close_months(self._access.anew(strict=strict), parse_months(month), reason)

    def reopen_month(self, month: str, reason: str) -> int | None:
        return months.reopen_months(self._access.anew(), parse_months(month), reason)

    def add_parties(self, parties: Parties, reason: str = "", *, strict: bool = False, **style: str) -> int | None:
        return standing_parties.add_parties(self._access.anew(strict=strict), _parties_file(parties, style), reason)

    def invoice(
        self,
        month: str,
        parties: Parties | None = None,
        *,
        out: PathLike | None = None,
        issued: date | str | None = None,
        operator: str | None = None,
        shipper: str | None = None,
        separate_services: bool = False,
        reason: str = "",
        preview: bool = False,
        strict: bool = False,
        **style: str,
    ) -> Invoices:
        """Invoice what no invoice covers yet. The files are in the answer, and with `out` in that folder too."""
        access, order = (
            self._access.anew(strict=strict),
            Order(parse_months(month), operator, shipper, separate_services),
        )
        issue = _issue(None if parties is None else _parties_file(parties, style), out, issued, reason, preview)
        return invoices_of(issuing.invoice(access, order, issue), preview, access.findings)

    def cancel_invoice(
        self,
        number: str,
        reason: str,
        *,
        out: PathLike | None = None,
        issued: date | str | None = None,
        preview: bool = False,
        strict: bool = False,
    ) -> Invoices:
        access, issue = self._access.anew(strict=strict), _issue(None, out, issued, reason, preview)
        return invoices_of(cancel_invoice(access, number, issue), preview, access.findings)

    def audit_invoice(
        self,
        invoice: PathLike | Sequence[PathLike],
        *,
        month: str | None = None,
        operator: str | None = None,
        shipper: str | None = None,
        **style: str,
    ) -> InvoiceAudit:
        """An operator's invoice, as UBL or as a table, against the lines that are posted."""
        access, asked = self._access.anew(), Asked(files_at(invoice, style), month, operator, shipper)
        return audit_of(audit_by_ledger(access, asked, Layer()), access.findings)

    def invoices(
        self, *, month: str | None = None, operator: str | None = None, shipper: str | None = None
    ) -> pd.DataFrame:
        """What was issued, and what is not yet invoiced."""
        order = Order(parse_months(month) if month else [], operator, shipper)
        return as_frame(listing.list_invoices(self._access, order), listing.COLUMNS)

    def parties(self) -> pd.DataFrame:
        return pd.DataFrame((each.cells() for each in standing_parties.list_parties(self._access)), columns=list(NAMES))

    def withdraw_party(self, party: str, reason: str = "") -> int | None:
        return standing_parties.withdraw_party(self._access.anew(), party, reason)

    def invoice_files(self, month: str, *, operator: str | None = None, shipper: str | None = None) -> dict[str, bytes]:
        """The files of what was issued, by name."""
        files = reading.invoice_files(self._access, Order(parse_months(month), operator, shipper))
        return {file.name: file.content for file in files}

    def statement(self, month: str | None = None, **filters: str | None) -> Statement:
        """What is owed. The filters are `operator`, `shipper`, `charge`, `booking`, `point`, `site`, `direction`
        and `currency`."""
        return Statement(statements.read_statement(self._access, Selection(month=month, **filters)).lines, ())

    def entries(
        self, *, month: str | None = None, shipper: str | None = None, run: int | None = None, **filters: str | None
    ) -> pd.DataFrame:
        """With the filters of `statement`."""
        wanted = Selection(month=month, shipper=shipper, **filters)
        return frame(listings.list_entries(self._access, wanted, run), ENTRY_COLUMNS)

    def search(self, text: str) -> pd.DataFrame:
        return as_frame(search.search(self._access, text), search.COLUMNS)

    def rows(self, table: str, **filters: str) -> pd.DataFrame:
        """Those sent through the API, and the bookings won at auction."""
        return pd.DataFrame(sent_rows.list_rows(self._access, table, filters), columns=sent_rows.columns_of(table))

    def withdraw_row(self, table: str, id: str, *, strict: bool = False) -> int:
        return rows.withdraw_row(self._access.anew(strict=strict), table, id, Layer()).run

    def runs(self) -> pd.DataFrame:
        return as_frame(listings.list_runs(self._access), listings.RUN_COLUMNS)

    def files(self, run: int) -> dict[str, bytes]:
        """What a run stored, by the paths that `gascap files --save` writes."""
        return {file.name: file.content for file in run_files.named_files(self._access, run)}

    def diff(self, first: int, second: int) -> pd.DataFrame:
        moved = amounts.diff(self._access, first, second)
        return pd.DataFrame((each.record() for each in moved), columns=list(amounts.COLUMNS))

    def export(self, run: int, path: PathLike) -> str:
        """The answer is the head hash of the file, which `Ledger(path)` opens for reading."""
        return exports.export_run(self._access, run, Path(path)).head

    def months(self) -> pd.DataFrame:
        return as_frame(month_states.list_months(self._access), list(month_states.MonthState.__annotations__))

    def auction(self, auction: str) -> dict[str, Any]:
        """The answer is that of `auction show --format json`."""
        return auction_states.read_auction(self._access, auction).model_dump()

    def auctions(self) -> pd.DataFrame:
        columns = ("id", "status", "held", "product", "start", "offered", "unit", "premium")
        return as_frame(auction_states.list_auctions(self._access), columns)

    def credit(self) -> pd.DataFrame:
        return as_frame(credit.list_limits(self._access), list(credit.Credit.__annotations__))

    def explain(self, entry: int) -> Explanation:
        found = explaining.explain_entry(self._access.anew(), entry)
        return Explanation(found.record() | asdict(found.trail), Derivation(found.steps))

    def reading_costs(self, month: str) -> pd.DataFrame:
        return as_frame(readings.costs_in_ledger(self._access.anew(), parse_months(month), Layer()), readings.COLUMNS)

    def replay(self, run: int | None = None, *, expect: str | None = None) -> Verdict:
        return replay.replay(self._access, run, expect)

    def close(self) -> None:
        self._access.close()
