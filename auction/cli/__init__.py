"""The commands that need no database. `settlement.cli` mounts them."""

from auction.cli import price, tariffs
from auction.cli import publishers as publications
from auction.cli.shared import new_app

app = new_app("")
app.add_typer(price.app)
app.add_typer(tariffs.app, name="tariffs")
app.add_typer(publications.imports, name="import")
app.add_typer(publications.audits, name="audit")
