"""gascap tariffs add and remove, gascap indices add, and gascap credit set and list."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument

from auction.cli.help import FILES, LEDGER, RESULT
from auction.cli.shared import Shared, command, new_app
from auction.cli.tariffs import app as tariffs
from auction.exact.numbers import exact
from auction.pricing.quotes import argument
from auction.pricing.rulebook import Layer
from settlement.cli.access import Reason, Strict, Yes, confirmed, for_reading

if TYPE_CHECKING:
    from settlement.services.standing_data import Stored

indices = new_app("Index values that the ledger keeps.")
credit = new_app("Shippers' credit limits, across all auctions.")

Paths = Annotated[list[str], Argument(help="Files or folders.", show_default=False)]


def _print(shared: Shared, done: "Stored", column: str, what: str) -> None:
    shared.write(({column: name, "run": done.run} for name in done.names), (column, "run"))
    shared.say(
        f"Run {done.run} {what}. It posted nothing."
        if done.run
        else "The ledger has this already, so nothing was recorded."
    )


@command(tariffs, "add", "tariffs add tariffs", LEDGER, RESULT, paths="tariffs")
def add_tariffs(shared: Shared, paths: Paths, reason: Reason = "", yes: Yes = False, strict: Strict = False) -> None:
    """Keep tariff files in the ledger, for every settlement, auction and quote from now on."""
    from settlement.services import standing_data

    layer = Layer.given(paths)
    done = confirmed(shared, lambda access: standing_data.add_tariffs(access, layer, reason), yes, strict)
    _print(shared, done, "tariff", "keeps these tariffs")


@command(tariffs, "remove", "tariffs remove net4gas-2019", LEDGER, RESULT)
def remove_tariff(
    shared: Shared,
    tariff: Annotated[str, Argument(help="Its id.")],
    reason: Reason = "",
    yes: Yes = False,
    strict: Strict = False,
) -> None:
    """End one of your own tariffs, for every month. A shipped decision with its id holds again."""
    from settlement.services import standing_data

    done = confirmed(shared, lambda access: standing_data.remove_tariff(access, tariff, reason), yes, strict)
    _print(shared, done, "tariff", "removed it")


@command(indices, "add", "indices add rates.csv", LEDGER, FILES, RESULT, paths="rates.csv")
def add_indices(shared: Shared, paths: Paths, reason: Reason = "", yes: Yes = False, strict: Strict = False) -> None:
    """Keep index values in the ledger. With another `published` day, a value is a revision of the earlier one."""
    from settlement.services import standing_data

    layer = Layer.given((), paths, shared.style)
    done = confirmed(shared, lambda access: standing_data.add_indices(access, layer, reason), yes, strict)
    _print(shared, done, "file", "keeps these index values")


@command(credit, "set", "credit set beta 25000000 CZK", LEDGER, RESULT)
def set_limit(
    shared: Shared,
    shipper: Annotated[str, Argument(help="Whose limit it is.")],
    amount: Annotated[str, Argument(help="The limit, or `none` to lift it.")],
    currency: Annotated[str, Argument(help="The limit's currency.")],
    reason: Reason = "",
    yes: Yes = False,
    strict: Strict = False,
) -> None:
    """Limit what a shipper may owe in its open auctions and its wins not yet invoiced, together."""
    from settlement.services import credit

    limit = None if amount.lower() == "none" else argument("amount", exact, amount)
    run = confirmed(shared, lambda access: credit.set_limit(access, shipper, limit, currency, reason), yes, strict)
    shared.write(
        [{"shipper": shipper, "limit": limit, "currency": currency.upper(), "run": run}],
        ("shipper", "limit", "currency", "run"),
    )
    if not run:
        shared.say("That is the limit already, so nothing was recorded.")


@command(credit, "list", "credit list", LEDGER, RESULT)
def list_limits(shared: Shared) -> None:
    """List each limit, what is used of it, and what is left."""
    from settlement.services import credit

    with for_reading(shared) as access:
        found = credit.list_limits(access)
    shared.write(map(vars, found), ("shipper", "currency", "limit", "in_open_auctions", "won_not_invoiced", "left"))
