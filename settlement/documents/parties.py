"""Who issues and receives an invoice, and how VAT applies between them."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from pydantic import BaseModel

from auction.errors import Findings, InputError
from auction.exact.column import Exact
from auction.exact.input_rows import InputRows
from auction.exact.labels import Names
from auction.market.names import Vocabulary, fold
from auction.tables.columns import Number, Text
from auction.tables.draft import Draft
from auction.tables.files import File
from auction.tables.reader import read_table
from auction.tables.sheets import only_sheet
from auction.tables.writer import as_text

# EN 16931's VAT categories, and the reason that an invoice gives where it adds none.
VAT = {
    "standard": ("S", ""),
    "reverse_charge": ("AE", "Reverse charge"),
    "exempt": ("E", "Exempt from VAT"),
    "export": ("G", "Export outside the EU"),
}


def _shaped(pattern: str, example: str) -> Callable[[str], str]:
    def check(text: str) -> str:
        if not re.fullmatch(pattern, compact := text.replace(" ", "").upper()):
            raise InputError("not in the usual form", f"Write it like {example}")
        return compact

    return check


COLUMNS = (
    Text("party"),
    Text("name"),
    Text("country", known=_shaped("[A-Z]{2}", "SI")),
    *(Text(name, optional=True) for name in ("street", "city", "postcode", "operator", "vat_reason")),
    Text("vat_id", optional=True, known=_shaped("[A-Z]{2}[0-9A-Z+*.-]{2,18}", "SI12345678")),
    Text("vat", optional=True, known=Vocabulary("VAT treatment", dict.fromkeys(VAT, ()))),
    Number("vat_rate", optional=True, percent=True, small=True),
    Text("iban", optional=True, known=_shaped("[A-Z]{2}[0-9]{2}[0-9A-Z]{10,30}", "SI56 1910 0000 0123 438")),
    Text("prefix", optional=True, known=_shaped("[A-Z0-9][A-Z0-9_-]{0,19}", "PLIN")),
)


class Party(BaseModel):
    """A row of the parties table, as an invoice stores it."""

    row: str
    party: str
    name: str
    country: str
    street: str
    city: str
    postcode: str
    operator: str
    vat_reason: str
    vat_id: str
    vat: str
    vat_rate: str
    iban: str
    prefix: str


class _PartyRows(InputRows):
    vat: Names
    vat_rate: Exact


@dataclass(frozen=True)
class Parties:
    file: str
    rows: list[Party]

    def seller(self, operator: str) -> Party:
        party = self._find(operator, [row for row in self.rows if fold(row.party) == fold(operator)])
        self._need(party, "vat_id", "an operator needs its VAT number")
        return party

    def buyer(self, shipper: str, operator: str) -> Party:
        """A row that names the operator comes before the shipper's general one."""
        own = [row for row in self.rows if row.party == shipper and fold(row.operator) in ("", fold(operator))]
        party = self._find(shipper, sorted(own, key=lambda row: not row.operator))
        self._need(party, "vat", "a shipper needs its VAT treatment")
        if party.vat == "reverse_charge":
            self._need(party, "vat_id", "a reverse charge needs the shipper's VAT number")
        return party

    def _find(self, name: str, rows: list[Party]) -> Party:
        if not rows:
            raise InputError("no row for this party", "Add one", file=self.file, column="party", value=name)
        return rows[0]

    def _need(self, party: Party, column: str, problem: str) -> None:
        if not getattr(party, column):
            raise InputError(problem, "Fill it in", file=self.file, row=int(party.row), column=column, value="")


def read_parties(file: File, findings: Findings) -> Parties:
    table = Draft.stacked(_PartyRows, [read_table(only_sheet(file, findings), COLUMNS, findings)], findings)
    if not (rows := table.rows):
        return Parties(file.name, [])
    standard, rate = rows.vat.among("standard"), rows.vat_rate
    table.refuse(
        standard & ((rate <= 0) | (rate > 100)), "vat_rate", "standard VAT needs its rate", "Give it in percent"
    )
    table.refuse(
        ~standard & rate.nonzero(), "vat_rate", "only standard VAT has a rate", "Leave it blank", needs=["vat"]
    )
    table.refuse_repeats(["party", "operator"], ["name"], "party")
    findings.raise_any()
    cells = ({name: as_text(rows.column(name).item(row)) for name in Party.model_fields} for row in range(len(rows)))
    return Parties(file.name, [Party(**each) for each in cells])
