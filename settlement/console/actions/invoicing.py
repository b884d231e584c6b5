"""The actions that issue documents. Each is drafted first."""

from datetime import date

from auction.exact.numbers import counted
from auction.market.gasdays import iso_day
from auction.pricing.quotes import argument
from settlement.console.outcomes import Outcome, Report, Task
from settlement.console.tables import Listing
from settlement.model.statement import in_words
from settlement.services import uploads
from settlement.services.invoicing import cancelling, issuing, listing
from settlement.services.invoicing.batches import Invoiced, Issue, totals_of

DRAFT_LINK = "/jobs/JOB/files/{number}.html"  # the job's page puts its id in


def invoice(task: Task) -> Outcome:
    fields = task.fields
    order = issuing.Order(
        task.months, fields.get("operator"), fields.get("shipper"), "separate_services" in fields, task.server.given
    )
    return _documents(task, issuing.invoice(task.access, order, _issue(task)))


def credit(task: Task) -> Outcome:
    return _documents(task, cancelling.cancel_invoice(task.access, task.required("number"), _issue(task)))


def _issue(task: Task) -> Issue:
    today, parties = date.today(), uploads.only_one(task.files) if task.files else None
    issued = argument("issued", iso_day, task.fields["issued"]) if "issued" in task.fields else today
    return Issue(issued=issued, today=today, parties=parties, reason=task.reason, preview=task.preview)


def _documents(task: Task, done: Invoiced) -> Outcome:
    if not (new := [each for each in done.invoices if each.number in done.new]):
        return Outcome(Report(headline="There is nothing new to issue.", onward={"Invoices": "/invoices"}))
    documents, month = counted(len(new), "document"), new[0].month
    report = Report(headline=f"Issued {documents}.", figures={"With VAT": in_words(totals_of(new))}, doubts=done.doubts)
    if task.preview:
        report.headline, report.verdict = f"This would issue {documents}. A number opens its draft.", "review"
        report.seal, report.button = done.seal(), f"Issue {documents}"
    else:
        report.onward = {f"Go on with {month}": f"/months/{month}", "Invoices": f"/invoices?month={month}"}
    listed, names = listing.as_listed(new, drafts=task.preview), {file.name for each in new for file in each.files}
    links = {"number": DRAFT_LINK if task.preview else "/invoices/{number}", "corrects": "/invoices/{corrects}"}
    table = Listing.of("documents", listing.COLUMNS, map(vars, listed), **links)
    return Outcome(report, [table], [file for file in done.documents if file.name in names])
