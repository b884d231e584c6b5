"""The actions that recompute and compare, and write nothing."""

from auction.exact.derivation import as_text
from auction.exact.numbers import counted
from settlement.console.outcomes import Outcome, Report, Task
from settlement.console.tables import Listing
from settlement.documents.audit import comparison
from settlement.model.lines import TITLE
from settlement.model.statement import in_words, totals
from settlement.services import invoice_audit, replay, with_current


def _one_run(task: Task) -> int | None:
    return task.number("run") if "run" in task.fields else None


def replay_runs(task: Task) -> Outcome:
    found = replay.replay(task.access, _one_run(task), task.fields.get("expect"))
    report = Report(headline=str(found), verdict="done" if found.identical else "differs")
    report.notes, report.onward = [f"The head hash is {found.head}."], {"Runs": "/runs"}
    report.onward |= {f"Run {found.run}": f"/runs/{found.run}"} if found.run else {}
    return Outcome(report)


def compare_with_current(task: Task) -> Outcome:
    if not (found := with_current.with_current(task.access, _one_run(task), task.server.given)).moves:
        return Outcome(Report(headline="Today's tariffs, index values and corrections would change nothing."))
    report = Report(headline=f"Today's rules would move {counted(len(found.moves), 'line')}.", verdict="differs")
    report.figures = {"Would move by": in_words(totals(found.moves))}
    report.notes = [f"{each.correction} ({each.paragraph}) moves {in_words(each.moves)}." for each in found.effects]
    columns = (*TITLE, "amount", "currency", "run", "correction")
    return Outcome(report, [Listing.of_lines("changes", columns, found.moves)])


def audit_invoice(task: Task) -> Outcome:
    asked = invoice_audit.Asked(task.files, *map(task.fields.get, ("month", "operator", "shipper")))
    found = invoice_audit.audit_by_ledger(task.access, asked, task.server.given)
    agree, differ = counted(found.agreeing, "line agrees", "lines agree"), len(found.differing)
    headline = f"{agree}, and {counted(differ, 'differs', 'differ') if differ else 'none differs'}."
    records = (each.record() | {"derivation": as_text(each.steps)} for each in found.differing)
    tables = [Listing.of("differences", (*comparison.COLUMNS, "derivation"), records)] if differ else []
    return Outcome(Report(headline=headline, verdict="differs" if differ else "done"), tables)
