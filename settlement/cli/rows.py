"""gascap rows list and withdraw."""

from typing import Annotated

from typer import Argument

from auction.cli.help import LEDGER, RESULT
from auction.cli.shared import Shared, command, new_app
from settlement.cli.access import InMonths, Only, Strict, Yes, confirmed, for_reading

app = new_app("Rows that were sent through the API, and bookings won at auction.")

Table = Annotated[str, Argument(help="One of the input tables.")]


@command(app, "list", "rows list bookings --month 2019-04", LEDGER, RESULT)
def listing(shared: Shared, table: Table, month: InMonths = None, shipper: Only = None, operator: Only = None) -> None:
    """List a table's recorded rows. A folder's rows are in its files: see `gascap files`."""
    from settlement.services import sent_rows

    given = {"month": month, "shipper": shipper, "operator": operator}
    with for_reading(shared) as access:
        found = sent_rows.list_rows(access, table, {name: value for name, value in given.items() if value is not None})
    shared.write(found, sent_rows.columns_of(table))


@command(app, "withdraw", "rows withdraw flows flow-1", LEDGER, RESULT, key="flow-1")
def withdraw(
    shared: Shared,
    table: Table,
    key: Annotated[str, Argument(metavar="ID", help="The id that it was sent under.")],
    yes: Yes = False,
    strict: Strict = False,
) -> None:
    """Leave a sent row out of later runs, which then reverse its lines."""
    from settlement.services.rows import withdraw_row

    done = confirmed(shared, lambda access: withdraw_row(access, table, key, shared.given), yes, strict)
    shared.write([vars(done)], ("id", "run"))
