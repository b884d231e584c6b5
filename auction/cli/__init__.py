"""The commands that need no database. `settlement.cli` mounts them."""

from auction.cli import price, publishers, tariffs
from auction.cli.shared import new_app

app = new_app("")
app.add_typer(price.app)
app.add_typer(tariffs.app, name="tariffs")
app.add_typer(publishers.imports, name="import")
app.add_typer(publishers.fetches, name="fetch")
app.add_typer(publishers.audits, name="audit")
