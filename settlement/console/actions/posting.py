"""The actions that post entries. Each is previewed first."""

from urllib.parse import quote

from auction.clearing.terms import auction_of
from auction.exact.numbers import counted
from auction.market.gasdays import span_of
from settlement.console.outcomes import Outcome, Report, Task
from settlement.console.tables import Listing
from settlement.model.lines import TITLE
from settlement.model.statement import in_words, totals
from settlement.services import auctions, cancelling, settling, undoing, uploads
from settlement.services.cancelling import Reversal
from settlement.services.edigas import receiving

EXPOSURE_COLUMNS = ("shipper", "operator", "quantity", "final_rate", "capacity", "premium", "neutrality", "total")


def settle(task: Task) -> Outcome:
    months, name, adds = task.months, task.fields.get("source", ""), task.fields.get("mode") == "add"
    brought = task.server.bringing(uploads.as_source(task.files, name, adds=adds) if task.files else None)
    found = (settling.preview if task.preview else settling.settle)(task.access, months, brought, totals_suffice=True)
    span, entries = span_of(months), counted(len(found.changes), "entry", "entries")
    figures = {"Moves by": in_words(totals(found.changes)), f"Due for {span}": in_words(totals(found.due))}
    if not task.preview:
        onward = {f"Go on with {months[0]}": f"/months/{months[0]}", "Statement": f"/statements?month={span}"}
        report = Report(headline=f"Run {found.run} posted {entries} to {span}.", figures=figures, doubts=found.doubts)
        report.onward = onward | {f"Run {found.run}": f"/runs/{found.run}"}
        return Outcome(report)
    headline = f"This would post {entries} to {span}." if found.changes else f"No amount of {span} would move."
    report = Report(headline=headline, verdict="review", figures=figures, doubts=found.doubts, seal=found.seal())
    report.button = f"Post {entries}" if found.changes else "Record it all the same"
    lines = Listing.of_lines("changes", (*TITLE, "before", "after", "amount", "currency", "cause"), found.changes)
    cells = lines.cells.rename_columns({"amount": "change"})
    return Outcome(report, [Listing("changes", cells, {"booking": ""})])


def undo(task: Task) -> Outcome:
    run = task.number("run")
    return _reversal(task, undoing.undo(task.access, run, task.reason, preview=task.preview), f"Undo run {run}")


def cancel_auction(task: Task) -> Outcome:
    name = task.required("auction")
    done = cancelling.cancel_auction(task.access, name, task.reason, preview=task.preview)
    return _reversal(task, done, f"Cancel {name}")


def _reversal(task: Task, done: Reversal, button: str) -> Outcome:
    entries = counted(len(done.changes), "entry", "entries")
    report = Report(headline="It was done already.", figures={"Moves by": in_words(totals(done.changes))})
    report.doubts = done.doubts
    if task.preview:
        report.headline, report.verdict = f"This would post {entries}.", "review"
        report.seal, report.button = done.seal(), button
    elif done.run:
        report.headline, report.onward = f"Run {done.run} posted {entries}.", {f"Run {done.run}": f"/runs/{done.run}"}
    return Outcome(report, [Listing.of_lines("changes", (*TITLE, "amount", "currency"), done.changes)])


def _receive(task: Task) -> Outcome:
    done = receiving.receive(task.access, *uploads.with_parties(task.files), task.server.given, preview=task.preview)
    runs, reviewing = counted(done.new_runs, "run"), task.preview and done.new_runs
    report = Report(headline=f"Recorded {runs}.", onward={"Auctions": "/auctions", "Credit": "/credit"})
    if reviewing:
        report = Report(headline=f"This would record {runs}.", verdict="review", seal=done.seal, button="Record them")
    report.doubts = [doubt for each in done.auctions for doubt in each.doubts]
    states = (vars(each) | {"auction": each.id} for each in done.auctions)
    won = (vars(owed) | {"auction": each.id} for each in done.auctions for owed in each.exposures)
    links = {"auction": ""} if reviewing else {}
    tables = [
        Listing.of("auctions", ("auction", "status", "held", "premium", "price_unit"), states, **links),
        Listing.of("allocation", ("auction", *EXPOSURE_COLUMNS, "currency"), won, **links),
        Listing.of("limits", ("shipper", "amount", "currency"), map(vars, done.limits)),
    ]
    return Outcome(report, tables)


def run_auction(task: Task) -> Outcome:
    if any(map(receiving.is_message, task.files)):
        return _receive(task)
    auction = auction_of(uploads.small(uploads.only_one(task.files)))
    done = auctions.run_auction(task.access, auction, task.server.given, preview=task.preview)
    state, runs = done.state, counted(done.new_runs, "run")
    status, figures = state.status.replace("_", " "), {"Premium": f"{state.premium} {state.price_unit}"}
    report = Report(headline=f"{state.id} is {status}, after {runs}.", figures=figures, doubts=state.doubts)
    if task.preview and done.new_runs:
        report.headline, report.verdict = f"This would record {runs}, and {state.id} would be {status}.", "review"
        report.seal, report.button = done.seal(), "Record the auction"
    else:
        report.onward = {state.id: f"/auctions/{quote(state.id, safe='')}"}
    return Outcome(report, [Listing.of("allocation", (*EXPOSURE_COLUMNS, "currency"), map(vars, state.exposures))])
