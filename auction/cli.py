"""The commands that need no database. `settlement.cli` mounts them."""

from auction.commands import price, publications, tariffs
from auction.commands.shared import new_app

app = new_app("")
app.add_typer(price.app)
app.add_typer(tariffs.app, name="tariffs")
app.add_typer(publications.imports, name="import")
app.add_typer(publications.audits, name="audit")
