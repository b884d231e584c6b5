"""A form's way: it starts a job, whose page shows its progress, then its review, and at last what was done."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

from fastapi import Form, Request, Response
from starlette.concurrency import run_in_threadpool

from auction import limits
from auction.errors import Fault, InputError, NotFound
from auction.tables.files import File, Style
from settlement.api.answers import download
from settlement.api.uploads import files_in
from settlement.console.actions import ACTIONS, Action
from settlement.console.jobs import Asked, Job, Jobs
from settlement.console.outcomes import Outcome, Report, Task
from settlement.console.pages.invoices import opened_or_saved
from settlement.console.routing import FAILED, NO_SUCH_PAGE, page_routes, unavailable
from settlement.console.tables import Listing
from settlement.console.visits import SignedIn, Submitting, Visit, Visiting
from settlement.console.wording import CONSOLE
from settlement.errors import LedgerError, Moved
from settlement.model.doubts import Doubted

PATH = "/do/"
PATIENCE_SECONDS = 1.5  # for a short job, whose page then needs no second look
routes = page_routes()

_FAULT_COLUMNS = ("file", "sheet", "row", "column", "value", "problem", "remedy")


def _jobs(visit: Visit) -> Jobs:
    jobs: Jobs = visit.request.app.state.jobs
    return jobs


@routes.post(PATH + "{name}")
async def submit_form(request: Request, visit: Visiting, name: str) -> Response:
    if name not in ACTIONS:
        raise NotFound(NO_SUCH_PAGE.removesuffix("."))
    owner = visit.signed_in(ACTIONS[name].roles).name  # before a stranger's upload is read
    async with request.form(max_files=limits.UPLOADED_FILES, max_fields=30) as form:
        visit.require_our_form(form.get("token", ""))
        fields = {key: text.strip() for key, text in form.items() if isinstance(text, str) and text.strip()}
        style = Style(*map(fields.get, ("decimal", "dates", "encoding")))
        files = await files_in(form, style)
    del fields["token"]
    return await run_in_threadpool(_begin, visit, Asked(owner=owner, action=name, fields=fields, style=style), files)


@routes.post("/runs")
def replay_at_once(visit: Submitting, run: Annotated[str, Form()] = "") -> Response:
    """The first release's form, which waits for its verdict."""
    asked = Asked(
        owner=visit.signed_in(ACTIONS["replay"].roles).name, action="replay", fields={"run": run} if run else {}
    )
    return _begin(visit, asked, [], patience=None)


@routes.post("/jobs/{name}/again")
def preview_again(visit: Submitting, name: str) -> Response:
    job = _own_job(visit, name)
    return _begin(visit, job.asked(), job.uploads())


@routes.post("/jobs/{name}/confirm")
def confirm(visit: Submitting, name: str) -> Response:
    job = _own_job(visit, name)
    if not (review := job.report()) or review.verdict != "review":
        raise InputError("there is nothing to confirm")
    visit.take_turn()
    if job.confirmation.claim():
        _start(visit, job.confirmation, review, PATIENCE_SECONDS)
    return visit.redirect(f"/jobs/{job.confirmation.id}")


def _own_job(visit: Visit, name: str) -> Job:
    return _jobs(visit).find(name, visit.signed_in().name)


def _begin(visit: Visit, asked: Asked, files: Sequence[File], patience: float | None = PATIENCE_SECONDS) -> Response:
    visit.take_turn()
    _start(visit, job := _jobs(visit).new(asked, files), None, patience)
    return visit.redirect(f"/jobs/{job.id}")


def _start(visit: Visit, job: Job, review: Report | None, patience: float | None) -> None:
    """With a `review`, it does what that showed, and accepts the doubts that it showed and no others."""
    asked = job.asked()
    action = ACTIONS[asked.action]
    access = visit.server.access(visit.signed_in(action.roles), not action.previews, review.seal if review else None)
    if review and not review.seal:
        access = replace(access, accepts=review.doubts.__contains__)
    task = Task(visit.server, access, asked.fields, job.uploads(), preview=not review)
    thread = _jobs(visit).start(job, lambda: _outcome(action, task), visit.server.limits.end_heavy_job)
    del visit.request.scope["turn"]  # it is the job's now
    thread.join(patience)


def _outcome(action: Action, task: Task) -> Outcome:
    try:
        found = action.work(task)
    except Doubted as error:
        report = Report(headline="Nothing is written yet. Is this what you meant?", verdict="review")
        report.doubts, report.button = list(error.doubts), "Go ahead all the same"
        found = Outcome(report if task.preview else _moved())
    except Moved:
        found = Outcome(_moved())
    except LedgerError as error:
        found = Outcome(Report(headline=unavailable(error), verdict="refused"))
    except InputError as error:
        found = _refusal(list(map(CONSOLE.of_fault, error.faults)))
    except Exception:
        logging.getLogger("gascap").exception("A job failed")
        found = Outcome(Report(headline=FAILED, verdict="refused"))
    findings, doubts = task.access.findings, set(map(str, found.report.doubts))
    found.report.warnings += [each for each in findings.warnings if each not in doubts]
    found.report.notes += findings.notes
    return found


def _moved() -> Report:
    return Report(headline="The ledger has moved since the preview, so nothing was written.", verdict="moved")


def _refusal(faults: Sequence[Fault]) -> Outcome:
    if len(faults) == 1 and not faults[0].file:
        return Outcome(Report(headline=f"Nothing was written: {faults[0]}", verdict="refused"))
    count = "1 fault" if len(faults) == 1 else f"{len(faults):,} faults"
    records = (vars(each) | dict(zip(("file", "sheet"), each.file_and_sheet, strict=True)) for each in faults)
    report = Report(headline=f"Nothing was written, because of {count}.", verdict="refused")
    return Outcome(report, [Listing.of("faults", _FAULT_COLUMNS, records)])


@routes.get("/jobs/{name}")
def job_page(visit: SignedIn, name: str) -> Response:
    job = _own_job(visit, name)
    asked, report = job.asked(), job.report()
    tables = [
        replace(each, links={column: str(link).replace("JOB", job.id) for column, link in each.links.items()})
        for each in (job.tables() if report else ())
    ]
    confirmed = job.id != job.confirmation.id and job.confirmation.folder.exists()
    title = ACTIONS[asked.action].title
    response = visit.page("job", *tables, job=job, asked=asked, title=title, confirmed=confirmed, report=report)
    response.headers.update({} if report else {"Refresh": "1"})
    return response


@routes.get("/jobs/{name}/files")
def job_files(visit: SignedIn, name: str) -> Response:
    job = _own_job(visit, name)
    if not (archive := job.archive()):
        raise NotFound("this work made no files")
    return download(File("drafts.zip" if job.id == job.review.id else "documents.zip", archive.read_bytes()))


@routes.get("/jobs/{name}/files/{file}")
def job_file(visit: SignedIn, name: str, file: str) -> Response:
    return opened_or_saved(_own_job(visit, name).file(file))
