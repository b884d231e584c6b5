"""gascap serve, and the keys that it asks for."""

from contextlib import closing
from typing import Annotated

from typer import Argument, Option

from auction.cli.shared import Shared, command, new_app

app = new_app("")
keys = new_app("API keys.")


@command(app, "serve")
def serve(
    shared: Shared,
    host: Annotated[str, Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535)] = 8000,
    workers: Annotated[int, Option(min=1, help="Processes. Use PostgreSQL for more than one.")] = 1,
) -> None:
    """Start the HTTP API and the console."""
    from settlement.api.server import run

    if shared.rulebook:  # a bad tariff file stops the start, not each worker
        run(host, port, workers, shared.db, shared.tariffs or [], shared.indices or [], shared.style)


@command(keys, "create")
def create(
    shared: Shared,
    role: Annotated[str, Option(help="platform writes, auditor reads all, and shipper reads its own.")],
    name: Annotated[str | None, Argument(help="What the runs will record as having asked.")] = None,
    shipper: Annotated[str | None, Option(help="Whose entries a shipper key reads.")] = None,
) -> None:
    """Create a key, and print it this once."""
    from settlement.ledger import database, keys

    with closing(database.Database(shared.db)) as ledger:
        shared.write([keys.create(ledger, name, role, shipper)], ("name", "role", "shipper", "key"))
    shared.say("Keep the key now: only its hash is stored.")


@command(keys, "list")
def listing(shared: Shared) -> None:
    """List the keys' names and roles."""
    from settlement.ledger import database, keys

    with closing(database.Database(shared.db)) as ledger:
        shared.write(keys.listing(ledger), keys.COLUMNS)


@command(keys, "revoke")
def revoke(shared: Shared, name: str) -> None:
    """Revoke a key by its name, at once and for good."""
    from settlement.ledger import database, keys

    with closing(database.Database(shared.db)) as ledger:
        keys.revoke(ledger, name)
    shared.write([{"name": name, "revoked": True}], ("name", "revoked"))
