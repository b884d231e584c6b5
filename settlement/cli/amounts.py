"""gascap statement, ledger and search."""

from typing import Annotated

from typer import Argument, Option

from auction.cli.help import LEDGER, RESULT
from auction.cli.shared import Shared, command, new_app
from auction.exact.numbers import counted
from settlement.cli.access import InMonths, Only, for_reading

app = new_app("")


@command(app, "statement", "statement --month 2019-04 --out april-statement.xlsx", LEDGER, RESULT)
def statement(
    shared: Shared,
    month: InMonths = None,
    shipper: Only = None,
    operator: Only = None,
    booking: Only = None,
    point: Only = None,
    charge: Only = None,
    totals: Annotated[bool, Option("--totals", help="Give only the totals by shipper, operator and currency.")] = False,
) -> None:
    """Print what is owed: each line as its entries leave it."""
    from settlement.cli.printing import print_lines
    from settlement.services.selection import Selection
    from settlement.services.statements import LINE_COLUMNS, read_statement

    wanted = Selection(month=month, shipper=shipper, operator=operator, booking=booking, point=point, charge=charge)
    with for_reading(shared) as access:
        owed = read_statement(access, wanted)
    if totals:
        shared.write(map(vars, owed.totals), ("shipper", "operator", "amount", "currency"))
    else:
        print_lines(shared, owed.lines, LINE_COLUMNS[:-1])


@command(app, "ledger", "ledger --month 2019-04 --shipper beta", LEDGER, RESULT)
def ledger(
    shared: Shared,
    month: InMonths = None,
    shipper: Only = None,
    run: Annotated[int | None, Option(help="Only this run's.")] = None,
    booking: Only = None,
    operator: Only = None,
    point: Only = None,
    charge: Only = None,
) -> None:
    """Print the entries that were posted."""
    from settlement.cli.printing import print_lines
    from settlement.model.lines import ENTRY_COLUMNS
    from settlement.services.listings import list_entries
    from settlement.services.selection import Selection

    wanted = Selection(month=month, shipper=shipper, operator=operator, booking=booking, point=point, charge=charge)
    with for_reading(shared) as access:
        print_lines(shared, list_entries(access, wanted, run), ENTRY_COLUMNS)


@command(app, "search", "search 168,131.87", LEDGER, RESULT, text="CZ-000001")
def search(shared: Shared, text: Annotated[str, Argument(help="An amount, or a part of a name or number.")]) -> None:
    """Find an amount, a booking, a shipper, an auction, an invoice or a run."""
    from settlement.services import search

    with for_reading(shared) as access:
        found = search.search(access, text)
    shared.write(map(vars, found), search.COLUMNS)
    shared.say(f"Found {counted(len(found), 'match', 'matches')}.")
