"""gascap serve and demo, and the keys that they ask for."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

from typer import Argument, Option

from auction.cli.help import FILES, FORMAT, LEDGER, RESULT, RULES
from auction.cli.shared import Shared, command, new_app
from auction.errors import InputError
from auction.limits import HEAVY_JOBS
from settlement.cli.access import opened

app = new_app("")
keys = new_app("API keys.")


Host = Annotated[str, Option(help="The address to listen on.")]
Port = Annotated[int, Option(min=0, max=65535, help="The port to listen on.")]


@command(
    app, "serve", "serve --db april.zip", LEDGER, RULES, FILES, root_path="/gascap", proxy="10.0.0.5", heavy_jobs="2"
)
def serve(
    shared: Shared,
    host: Host = "127.0.0.1",
    port: Port = 8000,
    workers: Annotated[int, Option(min=1, help="Processes. Use PostgreSQL for more than one.")] = 1,
    root_path: Annotated[str, Option(help="The path under which a proxy offers it.", metavar="PATH")] = "",
    proxy: Annotated[
        list[str] | None,
        Option(help="A proxy whose X-Forwarded headers are believed. By default this machine.", metavar="ADDRESS"),
    ] = None,
    heavy_jobs: Annotated[int, Option(min=1, help="How many a worker runs at once.", metavar="N")] = HEAVY_JOBS,
    read_only: Annotated[
        bool, Option("--read-only", help="Write nothing, and print a key to sign in with. An export is always so.")
    ] = False,
) -> None:
    """Start the HTTP API and the console."""
    from settlement.api.server import Settings, run

    if shared.rulebook_without_ledger:  # a bad tariff file stops the start, not each worker
        settings = Settings(url=shared.db, root_path=root_path, heavy_jobs=heavy_jobs, read_only=read_only)
        settings.tariffs, settings.indices, settings.style = shared.tariffs or [], shared.indices or [], shared.style
        run(settings, host, port, workers, proxy)


@command(app, "demo", "demo", LEDGER, db="demo.db")
def demo(
    shared: Shared,
    host: Host = "127.0.0.1",
    port: Port = 8000,
    no_serve: Annotated[bool, Option("--no-serve", help="Only fill the ledger that --db names.")] = False,
) -> None:
    """Fill a ledger with a made-up year of auctions, months, corrections and invoices, and serve the console on it.

    The ledger is thrown away afterwards, unless --db names a new one. GASCAP_DB is never used.
    """
    from settlement.api.server import Settings, require_port, run
    from settlement.services.demo import fill

    if no_serve and not shared.db:
        raise InputError("with --no-serve the ledger would be thrown away", "Name a new one with --db")
    if not no_serve:
        require_port(host, port)
    with TemporaryDirectory(prefix="gascap-demo-") as folder:
        shared.db = shared.db or str(Path(folder, "demo.db"))
        with opened(shared) as access:
            shared.write(map(vars, fill(access)), ("role", "shipper", "key"))
        if not no_serve:
            shared.last_words.clear()
            shared.say("Sign in with one of these keys. Ctrl-C ends the demo.")
            run(Settings(url=shared.db, quiet=True), host, port)


@command(keys, "create", "keys create billing --role analyst", LEDGER, FORMAT, name="billing")
def create(
    shared: Shared,
    role: Annotated[str, Option(help="platform, analyst, auditor or shipper.")],
    name: Annotated[str | None, Argument(help="What the runs will record as having asked.")] = None,
    shipper: Annotated[str | None, Option(help="Whose entries a shipper key reads.")] = None,
) -> None:
    """Create a key, and print it this once."""
    from settlement.services.keys import create_key

    with opened(shared) as access:
        shared.write([vars(create_key(access, name, role, shipper))], ("name", "role", "shipper", "key"))
    shared.say("Keep the key now: only its hash is stored.")


@command(keys, "list", "keys list", LEDGER, RESULT)
def listing(shared: Shared) -> None:
    """List the keys' names and roles."""
    from settlement.services.keys import list_keys

    with opened(shared) as access:
        shared.write(map(vars, list_keys(access)), ("name", "role", "shipper", "created_at", "revoked_at"))


@command(keys, "revoke", "keys revoke billing", LEDGER, FORMAT, name="billing")
def revoke(shared: Shared, name: Annotated[str, Argument(help="As `gascap keys list` shows it.")]) -> None:
    """Revoke a key by its name, at once and for good."""
    from settlement.services.keys import revoke_key

    with opened(shared) as access:
        revoke_key(access, name)
    shared.write([{"name": name, "revoked": True}], ("name", "revoked"))
