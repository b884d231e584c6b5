"""The actions that change what stands in the ledger, and post nothing."""

from auction.exact.numbers import exact
from auction.market.gasdays import span_of
from auction.pricing.quotes import argument
from auction.pricing.rulebook import Layer
from settlement.console.outcomes import Outcome, Report, Task
from settlement.services import credit, months, rows, standing_data, uploads
from settlement.services.edigas import receiving
from settlement.services.invoicing import parties


def _recorded(run: int | None, what: str, page: str) -> Outcome:
    onward = {page: f"/{page.lower()}"}
    if not run:
        return Outcome(Report(headline="The ledger has this already, so nothing was recorded.", onward=onward))
    return Outcome(Report(headline=f"Run {run} {what}.", onward=onward | {f"Run {run}": f"/runs/{run}"}))


def close_month(task: Task) -> Outcome:
    run = months.close_months(task.access, task.months, task.reason)
    return _recorded(run, f"closed {span_of(task.months)}", "Months")


def reopen_month(task: Task) -> Outcome:
    run = months.reopen_months(task.access, task.months, task.reason)
    return _recorded(run, f"reopened {span_of(task.months)}", "Months")


def add_tariffs(task: Task) -> Outcome:
    done = standing_data.add_tariffs(task.access, uploads.as_tariffs(task.files), task.reason)
    return _recorded(done.run, f"keeps {', '.join(done.names)}", "Tariffs")


def remove_tariff(task: Task) -> Outcome:
    done = standing_data.remove_tariff(task.access, task.required("tariff"), task.reason)
    return _recorded(done.run, f"removed {done.names[0]}", "Tariffs")


def add_indices(task: Task) -> Outcome:
    done = standing_data.add_indices(task.access, Layer(indices=tuple(task.files)), task.reason)
    return _recorded(done.run, "keeps these index values", "Months")


def add_parties(task: Task) -> Outcome:
    run = parties.add_parties(task.access, uploads.only_one(task.files), task.reason)
    return _recorded(run, "keeps these parties", "Parties")


def withdraw_party(task: Task) -> Outcome:
    party = task.required("party")
    return _recorded(parties.withdraw_party(task.access, party, task.reason), f"withdrew {party}", "Parties")


def set_limit(task: Task) -> Outcome:
    shipper, typed = task.required("shipper"), task.required("limit")
    limit = None if typed.lower() == "none" else argument("limit", exact, typed)
    run = credit.set_limit(task.access, shipper, limit, task.required("currency"), task.reason)
    return _recorded(run, f"{'lifted' if limit is None else 'set'} the limit of {shipper}", "Credit")


def add_limits(task: Task) -> Outcome:
    run = receiving.add_limits(task.access, *uploads.with_parties(task.files), task.reason)
    return _recorded(run, "keeps these limits", "Credit")


def withdraw_row(task: Task) -> Outcome:
    done = rows.withdraw_row(task.access, task.required("table"), task.required("id"), task.server.given)
    return _recorded(done.run, f"withdrew {done.id}. The next settlement reverses its lines", "Months")
