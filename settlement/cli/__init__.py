"""The gascap command."""

from collections.abc import Sequence
from contextlib import nullcontext
from typing import Annotated

from typer import Exit, Option

from auction import cli as auction_cli
from auction.cli.help import FILES, LEDGER, RESULT, RULES
from auction.cli.price import COSTERS
from auction.cli.publishers import audits
from auction.cli.shared import KEEPERS, command, new_app, run_app
from auction.version import VERSION
from settlement.cli import (
    amounts,
    auctions,
    edigas,
    invoice_audit,
    invoices,
    ledger,
    plan,
    putting_right,
    rows,
    serve,
    settle,
    standing_data,
)
from settlement.cli.starting import quick_process
from settlement.services.quoting import layers_kept_at

app = new_app("Reserve prices, auctions and settlement for gas transmission capacity, exact to the cent.")
for commands in (
    auction_cli.app,
    plan.app,
    settle.app,
    amounts.app,
    ledger.app,
    putting_right.app,
    invoices.app,
    serve.app,
):
    app.add_typer(commands)
app.add_typer(auctions.app, name="auction")
app.add_typer(edigas.app, name="edigas")
app.add_typer(standing_data.indices, name="indices")
app.add_typer(putting_right.months, name="months")
app.add_typer(rows.app, name="rows")
app.add_typer(standing_data.credit, name="credit")
app.add_typer(invoices.invoices, name="invoices")
app.add_typer(invoices.parties, name="parties")
command(audits, "invoice", "audit invoice theirs.xml", LEDGER, RULES, FILES, RESULT, file="theirs.xml")(
    invoice_audit.audit_invoice
)
app.add_typer(serve.keys, name="keys")
KEEPERS.append(layers_kept_at)
COSTERS.append(plan.all_in)


def _version(asked: bool) -> None:
    if asked:
        print(f"gascap {VERSION}")
        raise Exit


@app.callback()
def _options(
    version: Annotated[bool, Option("--version", callback=_version, help="Print the version.")] = False,
) -> None:
    pass


def main(arguments: Sequence[str] | None = None) -> None:
    """A program that gives the `arguments` itself keeps its process as it is."""
    with quick_process() if arguments is None else nullcontext():
        run_app(app, arguments)
