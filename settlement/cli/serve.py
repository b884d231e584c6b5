"""gascap serve, and the keys that it asks for."""

from typing import Annotated

from typer import Argument, Option

from auction.cli.shared import Shared, command, new_app
from settlement.cli.access import opened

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

    if shared.rulebook_without_ledger:  # a bad tariff file stops the start, not each worker
        run(host, port, workers, shared.db, shared.tariffs or [], shared.indices or [], shared.style)


@command(keys, "create")
def create(
    shared: Shared,
    role: Annotated[str, Option(help="platform writes, auditor reads all, and shipper reads its own.")],
    name: Annotated[str | None, Argument(help="What the runs will record as having asked.")] = None,
    shipper: Annotated[str | None, Option(help="Whose entries a shipper key reads.")] = None,
) -> None:
    """Create a key, and print it this once."""
    from settlement.services.keys import create_key

    with opened(shared) as access:
        shared.write([vars(create_key(access, name, role, shipper))], ("name", "role", "shipper", "key"))
    shared.say("Keep the key now: only its hash is stored.")


@command(keys, "list")
def listing(shared: Shared) -> None:
    """List the keys' names and roles."""
    from settlement.services.keys import list_keys

    with opened(shared) as access:
        shared.write(map(vars, list_keys(access)), ("name", "role", "shipper", "created_at", "revoked_at"))


@command(keys, "revoke")
def revoke(shared: Shared, name: str) -> None:
    """Revoke a key by its name, at once and for good."""
    from settlement.services.keys import revoke_key

    with opened(shared) as access:
        revoke_key(access, name)
    shared.write([{"name": name, "revoked": True}], ("name", "revoked"))
