"""Other services, a line for each."""

from collections.abc import Iterator

from auction.exact.rows import Rows
from settlement.charges.billing import Case, cited, require
from settlement.charges.lines import BY_DETAIL, details, lines


def charge(case: Case) -> Iterator[Rows]:
    if not (rows := case.dated("services", "date")):
        return
    rows.decision = case.deciding(rows, "date")
    require(rows, "service")
    rows.label = rows.each(lambda day, service, _: f"{day} {service}", "date", "service")
    rows.detail, rows.amount = details(rows, rows.quantity, rows.price), rows.quantity * rows.price
    terms = {"label": rows.label, "quantity": rows.quantity, "price": rows.price, "cite": cited(rows, "service")}
    rows.note("{label}", rows.amount, "{quantity} × {price}", **terms)
    yield lines("service", rows, BY_DETAIL, "")
