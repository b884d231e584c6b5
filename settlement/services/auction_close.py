"""What an auction's close posts: its bookings' own charges, and the repricing of the contracts that they join.

It reads only those contracts' entries, so its time does not grow with the ledger. Charges that hang on other
input, such as interruptions and overruns, follow at the month's next settlement.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby

from auction.clearing.reports import Booking
from auction.errors import Findings, Unpriceable
from auction.indices.series import Indices
from auction.market.gasdays import Month
from auction.pricing.rulebook import Layer
from auction.tariffs.catalogue import Operator
from settlement.charges import engine
from settlement.charges.terms import Contracted, with_terms
from settlement.inputs.load import load
from settlement.ledger.manifests import AuctionManifest, Pending, StoredLayer
from settlement.ledger.store import Store
from settlement.model.inputs import Tables, Watch
from settlement.model.lines import Changes, Entries, Lines, difference, in_order
from settlement.model.sources import Source
from settlement.services import ledger_rows

OWN_CHARGES = ["capacity", "premium", "minimum_premium", "neutrality"]


@dataclass(frozen=True)
class Closing:
    lines: Lines
    pending: list[Pending]


def due(store: Store, manifest: AuctionManifest, earlier: Sequence[Booking], watch: Watch | None = None) -> Closing:
    """Its own months are priced under its own tariffs, and its contracts' other months under theirs."""
    rows = with_their_contracts(manifest.summary.bookings, earlier)
    return priced(store, rows, {str(month): manifest.posted_under(month) for month in months_of(rows)}, watch)


def with_their_contracts(won: Sequence[Booking], earlier: Sequence[Booking]) -> list[Booking]:
    contracts = {row["contract"] for row in won}
    return [*(row for row in earlier if row["contract"] in contracts), *won]


def priced(
    store: Store,
    rows: Sequence[Booking],
    layers: Mapping[str, list[StoredLayer]],
    watch: Watch | None = None,
    above: Sequence[Layer] = (),
) -> Closing:
    """The bookings in each month that `layers` names, under that month's files."""
    parts = []
    for stored, alike in groupby(sorted(layers) if rows else (), key=layers.__getitem__):
        files = [*map(store.files.layer, stored), *above]
        parts.append(_priced_alike(rows, list(map(Month.parse, alike)), files, watch))
    pending = sorted((each for part in parts for each in part.pending), key=lambda each: list(vars(each).values()))
    return Closing(in_order(Lines.stacked([part.lines for part in parts])), pending)


def _priced_alike(
    rows: Sequence[Booking], months: Sequence[Month], layers: Sequence[Layer], watch: Watch | None
) -> Closing:
    findings = Findings()
    sources = [ledger_rows.as_source({"bookings": rows}), *(Source("", given=layer) for layer in layers[1:])]
    inputs = load(layers[0], sources, findings).watching(watch)
    findings.raise_any()
    parts, pending, indices = list[Lines](), [], inputs.rulebook.indices
    for name, tables in inputs.tables.by_operator().items():
        operator = inputs.rulebook.tariffs.operator(name)
        bookings = with_terms(tables.bookings, operator)
        for month in months:
            try:
                parts += _lines(month, operator, bookings, indices)
            except Unpriceable:  # one shipper's contract must not hold up another's
                for shipper, own in bookings.split(bookings.shipper):
                    try:
                        parts += _lines(month, operator, own, indices)
                    except Unpriceable as error:
                        reason = error.faults[0].problem
                        pending.append(Pending(month=str(month), operator=name, shipper=shipper, reason=reason))
    return Closing(Lines.stacked(parts), pending)


def months_of(bookings: Sequence[Booking]) -> list[Month]:
    spans = {(Month.of(date.fromisoformat(row["start"])), Month.of(date.fromisoformat(row["end"]))) for row in bookings}
    return sorted({month for first, last in spans for month in first.through(last)})


def _lines(month: Month, operator: Operator, bookings: Contracted, indices: Indices) -> list[Lines]:
    findings = Findings()
    parts = list(engine.month_lines(month, operator, Tables(), bookings, indices, findings))
    findings.raise_any()
    return parts


def posted_for(store: Store, due: Lines, before: int) -> Entries:
    month, shipper, booking = (list(column.used().values) for column in (due.month, due.shipper, due.booking))
    return store.entries(month=month, shipper=shipper, booking=booking, charge=OWN_CHARGES, runs=range(1, before))


def changes_from(due: Lines, posted: Entries) -> Changes:
    found = difference(due, posted)
    # A neutrality line that stands may reflect interruptions, and a line that is not due here is only pending.
    return found[~found.reverses & ~(found.charge.among("neutrality") & (found.corrects > 0))]
