"""Auctions in the ledger: a run for each round, and a close that books and posts the wins."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa
from sqlmodel import col

from auction.clearing.sale import Sale
from auction.clearing.terms import BIDDING, Auction, auction_of
from auction.errors import Conflict, InputError, NotFound
from auction.exact.rows import Rows
from auction.market.gasdays import Month, span_of
from auction.pricing.rulebook import Layer, Rulebook
from settlement.charges import engine
from settlement.ledger.files import Json
from settlement.ledger.store import Book, NewRecord, Stored, manifest_of
from settlement.ledger.tables import Record, Run
from settlement.services import auction_close as closing
from settlement.services import ledger_rows as recorded

KINDS = ("open", "round", "close")


def runs_of(book: Book, auction_id: str, before: int | None = None) -> list[Stored]:
    runs = book.runs(col(Run.subject) == auction_id, col(Run.kind).in_(KINDS))
    return [run for run in runs if before is None or run.id < before]


def _known(book: Book, auction_id: str) -> list[Json]:
    if not (runs := runs_of(book, auction_id)):
        raise NotFound("no such auction", "`gascap runs` lists those recorded", column="id", value=auction_id)
    return [manifest_of(run) | {"run": run.id, "entries": run.entries} for run in runs]


def state(book: Book, auction_id: str, through: int | None = None) -> Json:
    """The auction as it was recorded, or as it stood after its run `through`. Nothing is recomputed."""
    manifests = [each for each in _known(book, auction_id) if through is None or each["run"] <= through]
    rounds = [each["round"] | {"run": str(each["run"])} for each in manifests if each["round"]]
    last = manifests[-1]
    posted = {"run": str(last["run"]), "posted": str(last["entries"]), "pending": last.get("pending", [])}
    document: Json = last["summary"] | {"rounds": rounds} | posted
    return document


def _as_played(manifests: Sequence[Json]) -> Auction:
    """The auction with its recorded bids written out, whether a bidder, a curve or the rules made them."""
    terms = manifests[-1]["terms"]
    if "bids" in terms:
        return auction_of(terms)
    return auction_of(terms | {"rounds": [each["round"]["bids"] for each in manifests if each["round"]]})


def listing(book: Book, after: int, limit: int) -> list[Json]:
    """A page of auctions in the order of their first runs, each in a few words."""
    first = sa.func.min(Run.id)
    query = sa.select(first, sa.func.max(Run.id)).where(col(Run.kind).in_(KINDS)).group_by(col(Run.subject))
    spans = book.connection.execute(query.having(first > after).order_by(first).limit(limit)).all()
    brief = ("id", "held", "product", "start", "status", "premium", "offered", "unit", "price_unit", "sides")
    summaries = ((opened, manifest_of(book.run(last))["summary"]) for opened, last in spans)
    return [{name: summary[name] for name in brief} | {"first_run": str(opened)} for opened, summary in summaries]


def seen_by(state: Json, shipper: str | None) -> Json:
    """A shipper sees the demand and the premiums, and its own bids and amounts alone."""
    if shipper is None:
        return state

    def own(part: Json) -> Json:
        by_name = {
            name: {k: v for k, v in part[name].items() if k == shipper}
            for name in ("bids", "allocations")
            if name in part
        }
        lists = {
            name: [row for row in part[name] if row["shipper"] == shipper]
            for name in ("exposures", "bookings", "pending")
            if name in part
        }
        return part | by_name | lists

    return own(state) | {"rounds": list(map(own, state["rounds"])), "posted": None}


def so_far(book: Book, auction_id: str) -> Auction:
    return _as_played(_known(book, auction_id))


def _rulebook(book: Book, layers: Sequence[Json]) -> Rulebook:
    return Rulebook.of(*map(book.files.layer, layers))


def _earlier_wins(book: Book, contracts: Sequence[str], before: int) -> list[dict[str, str]]:
    rows = recorded.in_force(book, "bookings", col(Record.contract).in_(contracts), before=before)
    return [row for row in rows if {"contract", "end"} <= row.keys()]


def _report(sale: Sale, earlier: Sequence[dict[str, str]], *, played: bool) -> Json:
    """The part of a run's manifest that replay derives again."""
    return {
        "round": sale.round_report(len(sale.outcome.rounds), earlier) if played else None,
        "summary": sale.summary(earlier),
    }


def _standing_still(auction: Auction, **bidding: Any) -> Auction:
    """With no curves, the clock plays exactly the rounds that it is given."""
    return auction.model_copy(update={"curves": {}, **bidding})


def advance(book: Book, auction: Auction, given: Layer, asked_by: str, records: Sequence[NewRecord] = ()) -> list[int]:
    """Record what is new in the auction, and return those runs. `records` go with the last of them."""
    past = [manifest_of(run) for run in runs_of(book, auction.id)]
    current = [book.files.describe_layer(layer) for layer in (Layer.shipped(), recorded.indices(book), given)]
    layers = past[0]["layers"] if past else current  # its prices stay those of its first run
    if past:
        _check_terms(auction, past[0]["terms"])
    rulebook = _rulebook(book, layers)
    whole = Sale(auction, rulebook)
    bids, done = [each.bids for each in whole.outcome.rounds], sum(bool(each["round"]) for each in past)
    if past and not _has_news(whole, _as_played(past), past[-1]["summary"]["status"]):
        return []

    terms = {name: value for name, value in auction.document().items() if name not in ("rounds", "timed_out")}
    stages = [(count, True) for count in range(done + 1, len(bids) + 1)] or [(done, False)]
    runs = []
    for count, played in stages:
        timed_out = whole.outcome.status == "timed_out" and count == len(bids)
        sale = (
            whole
            if auction.bids is not None
            else Sale(_standing_still(auction, rounds=bids[:count], timed_out=timed_out), rulebook)
        )
        number, _ = book.next_ids()
        earlier = _earlier_wins(book, sale.contracts(), number)
        manifest = {"terms": terms | {"timed_out": True} if timed_out else terms, "layers": layers}
        manifest |= _report(sale, earlier, played=played)
        own = records if count == stages[-1][0] else ()
        if sale.outcome.status == "open":
            runs.append(book.append("round" if played else "open", auction.id, asked_by, manifest, records=own).id)
        else:
            runs.append(_close(book, sale, earlier, manifest | {"posting_layers": current}, asked_by, own).id)
    return runs


def _check_terms(auction: Auction, recorded_terms: Json) -> None:
    terms = auction.document()
    for name in sorted({*terms, *recorded_terms} - BIDDING):
        if terms.get(name) != recorded_terms.get(name):
            problem = f"auction {auction.id} is recorded with another {name}"
            raise Conflict(problem, "Its terms cannot change: use a new id", column=name)


def _has_news(sale: Sale, before: Auction, status: str) -> bool:
    auction, remedy = sale.auction, "A past round cannot change: send it as it was"
    if (
        before.bids is not None
        and auction.bids is not None
        and sorted(map(repr, before.bids)) != sorted(map(repr, auction.bids))
    ):
        raise Conflict(f"auction {auction.id} is recorded with other bids", remedy, column="bids")
    rounds = [each.bids for each in sale.outcome.rounds]
    for number, (old, new) in enumerate(zip(before.rounds or [], rounds, strict=False), 1):
        if changed := sorted(shipper for shipper in {*old, *new} if old.get(shipper) != new.get(shipper)):
            problem = f"round {number} is recorded with another bid of {changed[0]}"
            raise Conflict(problem, remedy, column=f"rounds.{number - 1}.{changed[0]}")
    more = len(rounds) > (len(before.rounds or []) if before.bids is None else 1)
    if more and status != "open":
        raise Conflict(f"auction {auction.id} has ended: {status}", "Remove the later rounds", column="rounds")
    ending = status == "open" and sale.outcome.status == "timed_out"
    if ending and len(rounds) < len(before.rounds or []):
        raise InputError("the auction cannot time out before a round that is recorded", "Give all its rounds")
    return (
        more
        or ending
        or (status == "open" and auction.curves != before.curves and len(rounds) == len(before.rounds or []))
    )


def _close(
    book: Book,
    sale: Sale,
    earlier: Sequence[dict[str, str]],
    manifest: Json,
    asked_by: str,
    records: Sequence[NewRecord],
) -> Stored:
    won, (number, _) = sale.bookings(), book.next_ids()
    if taken := book.records("bookings", col(Record.key).in_([row["booking"] for row in won])):
        raise Conflict(f"booking {taken[0].key} is already recorded", "Give the auction another id", column="id")
    result = closing.due(won, earlier, list(map(book.files.layer, manifest["posting_layers"])))
    months = [Month.parse(month) for month in sorted(result.due.month.used().values)]
    return book.append(
        "close",
        sale.auction.id,
        asked_by,
        manifest | {"pending": result.pending},
        months=span_of(months) if months else "",
        changes=closing.changes(book, result.due, number),
        records=[*(recorded.booking_record(row, row["end"]) for row in won), *records],
    )


def recompute(book: Book, run: Stored, watch: engine.Watch = None) -> tuple[Json, Rows | None]:
    """A run's report and, for a close, its lines: priced and cleared again from the stored files and bids."""
    manifest = manifest_of(run)
    played = _as_played([*map(manifest_of, runs_of(book, run.subject, before=run.id)), manifest])
    sale = Sale(_standing_still(played), _rulebook(book, manifest["layers"]))
    earlier = _earlier_wins(book, sale.contracts(), run.id)
    report = _report(sale, earlier, played=bool(manifest["round"]))
    if run.kind != "close":
        return report, None
    layers = list(map(book.files.layer, manifest["posting_layers"]))
    result = closing.due(sale.bookings(), earlier, layers, watch)
    return report | {"pending": result.pending}, result.due


def due_under(book: Book, run: Stored, shipped: Layer, given: Layer) -> Rows:
    """The lines of a close's stored bookings, under other shipped files and with `given` on top."""
    manifest = manifest_of(run)
    won = manifest["summary"]["bookings"]
    earlier = _earlier_wins(book, [row["contract"] for row in won], run.id)
    layers = list(map(book.files.layer, manifest["posting_layers"]))
    return closing.due(won, earlier, [shipped, *layers[1:], given]).due
