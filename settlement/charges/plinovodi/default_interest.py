"""Default interest on a late payment, for the month's days of delay, at the rates that the user gives."""

from collections.abc import Iterator

import numpy as np

from auction.exact.rows import Rows
from auction.exact.spans import by_day
from auction.market.gasdays import days_in_year
from settlement.charges.billing import Case, cited, require
from settlement.charges.lines import BY_DETAIL, details, lines, one_each


def charge(case: Case) -> Iterator[Rows]:
    if not (rows := case.table("payments")):
        return
    rows.last = np.where(np.isnat(rows.paid), case.last, np.minimum(rows.paid, case.last))
    if not (rows := rows[(rows.claim < rows.last) & (rows.last >= case.first)]):
        return
    rows.decision = case.deciding(rows, "claim")
    require(rows, "default_interest")
    grace = rows.decision.array(lambda decision: decision.default_interest.after_days, np.int64)
    rows.first, rows.owed, rows.label = np.maximum(rows.claim + grace + 1, case.first), rows.amount, rows.invoice
    rows.detail = details(rows, rows.owed)
    if not (days := by_day(rows[rows.first <= rows.last])):
        return
    rates = case.table("interest_rates")
    order = rates.start.argsort() if rates else np.zeros(0, np.int64)
    at = np.searchsorted(rates.start[order], days.gas_day, side="right") - 1 if rates else np.full(len(days), -1)
    days.refuse(at < 0, "claim", "no rate of interest covers the days of delay", "Add one to interest_rates.csv")
    days.rate, days.quantity, year = rates.rate[order[at]], one_each(days), days_in_year(case.month.year)
    parts = days.totals(days.groups("parent", "rate"), "quantity")
    parts.amount = parts.owed * parts.rate / 100 * parts.quantity / year
    parts.note(
        "Interest on invoice {invoice} from {day}",
        parts.amount,
        f"{{owed}} × {{rate}}% × {{days}} ÷ {year} days",
        invoice=parts.invoice,
        day=parts.gas_day,
        owed=parts.owed,
        rate=parts.rate,
        days=parts.quantity,
        cite=cited(parts, "default_interest"),
        reading="plinovodi-interest",
    )
    yield lines("default_interest", parts, BY_DETAIL, "d")
