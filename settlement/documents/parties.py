"""Who issues and receives an invoice, and how VAT applies between them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pydantic import BaseModel

from auction.errors import Findings, InputError
from auction.exact.column import Exact
from auction.exact.input_rows import InputRows
from auction.exact.labels import Names
from auction.market.names import Vocabulary, fold, nearest
from auction.tables.columns import Number, Text
from auction.tables.draft import Draft
from auction.tables.files import File
from auction.tables.reader import read_table
from auction.tables.sheets import sheet_called
from auction.tables.writer import as_text
from settlement.documents import identifiers
from settlement.documents.identifiers import shaped
from settlement.model.doubts import Doubt

TREATMENTS = Vocabulary("VAT treatment", dict.fromkeys(("standard", "reverse_charge", "exempt", "export"), ()))
COLUMNS = (
    Text("party"),
    Text("name"),
    *(Text(name, optional=True) for name in ("street", "postcode", "city")),
    Text("country", known=shaped("[A-Z]{2}|1A", "SI")),
    Text("vat_id", optional=True, known=shaped("([A-Z]{2}|1A)[0-9A-Z+*.-]{2,18}", "SI12345678")),
    Text("vat", optional=True, known=TREATMENTS),
    Number("vat_rate", optional=True, percent=True, small=True),
    *(Text(name, optional=True) for name in ("vat_reason", "operator", "company_id", "buyer_reference")),
    Text("iban", optional=True, known=shaped("[A-Z]{2}[0-9]{2}[0-9A-Z]{10,30}", "SI56 1910 0000 0123 438")),
    Text("prefix", optional=True, known=shaped("[A-Z0-9][A-Z0-9_-]{0,19}", "PLIN")),
    Text("peppol_id", optional=True, known=identifiers.peppol_id),
    Text("eic", optional=True, known=shaped("[0-9A-Z_-]{1,16}", "21X000000001304L")),
)
NAMES = tuple(column.name for column in COLUMNS)


class Party(BaseModel, frozen=True):
    """A row of the parties table, as the ledger and an invoice store it."""

    file: str = ""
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
    company_id: str = ""
    buyer_reference: str = ""
    peppol_id: str = ""
    eic: str = ""

    def cells(self) -> dict[str, str]:
        return {name: getattr(self, name) for name in NAMES}

    def placed(self, error: InputError, column: str) -> InputError:
        """In the table that gave the row, where that is known."""
        value = getattr(self, column)
        if self.file:
            return error.at(file=self.file, row=int(self.row), column=column, value=value)
        return error.at(column=f"{column} of {self.party}", value=value)

    def rejections(self) -> Iterator[InputError]:
        """What would make an e-invoice to or from it invalid."""
        for column, check in (("country", identifiers.check_country), ("vat_id", identifiers.check_vat_prefix)):
            try:
                check(getattr(self, column))
            except InputError as error:
                yield self.placed(error, column)

    def doubts(self) -> Iterator[Doubt]:
        if lacking := [name for name in ("street", "postcode", "city") if not getattr(self, name)]:
            yield Doubt.of("address_missing", f"The address of {self.party} has no {' or '.join(lacking)}", {}, {})
        for noun, number, fails in (
            ("VAT number", self.vat_id, identifiers.vat_number_fails),
            ("IBAN", self.iban, identifiers.iban_fails),
        ):
            if number and fails(number):
                yield Doubt.of("check_digit", f"The {noun} of {self.party}, {number}, fails its check digit", {}, {})


@dataclass(frozen=True)
class Parties:
    rows: Sequence[Party]

    def seller_row(self, operator: str) -> Party | None:
        """The one given last, where its name was spelt in two ways."""
        return next((row for row in reversed(self.rows) if fold(row.party) == fold(operator)), None)

    def buyer_row(self, shipper: str, operator: str) -> Party | None:
        """A row that names the operator comes before the shipper's general one."""
        own = [row for row in self.rows if row.party == shipper and fold(row.operator) in ("", fold(operator))]
        return min(own, key=lambda row: not row.operator, default=None)

    def seller(self, operator: str) -> Party:
        party = self.seller_row(operator) or self._missing(operator)
        _need(party, "vat_id", "an operator needs its VAT number")
        return party

    def buyer(self, shipper: str, operator: str) -> Party:
        party = self.buyer_row(shipper, operator) or self._missing(shipper)
        _need(party, "vat", "a shipper needs its VAT treatment")
        if party.vat == "reverse_charge":
            _need(party, "vat_id", "a reverse charge needs the shipper's VAT number")
        return party

    def _missing(self, name: str) -> Party:
        close = nearest(name, [row.party for row in self.rows if row.party != name])
        hint = f". There is a row for {close!r}" if close else ""
        raise InputError("no row for this party", f"Give one with --parties{hint}", column="party", value=name)


def _need(party: Party, column: str, problem: str) -> None:
    if not getattr(party, column):
        raise party.placed(InputError(problem, "Fill it in"), column)


class _PartyRows(InputRows):
    vat: Names
    vat_rate: Exact


def read_parties(file: File, findings: Findings) -> list[Party]:
    """From a table, or from the sheet `parties` of a workbook."""
    sheet = sheet_called("parties", file, findings)
    table = Draft.stacked(_PartyRows, [read_table(sheet, COLUMNS, findings)], findings)
    if not (rows := table.rows):
        findings.raise_any()
        return []
    standard, rate = rows.vat.among("standard"), rows.vat_rate
    table.refuse(
        standard & ((rate <= 0) | (rate > 100)), "vat_rate", "standard VAT needs its rate", "Give it in percent"
    )
    table.refuse(standard & (rate < 1), "vat_rate", "under 1%", "Give it in percent: 21, and not 0.21")
    table.refuse(
        ~standard & rate.nonzero(), "vat_rate", "only standard VAT has a rate", "Leave it blank", needs=["vat"]
    )
    table.refuse_repeats(["party", "operator"], ["name"], "party")
    findings.raise_any()
    cells = ({name: as_text(rows.column(name).item(row)) for name in Party.model_fields} for row in range(len(rows)))
    return [Party(**each) for each in cells]
