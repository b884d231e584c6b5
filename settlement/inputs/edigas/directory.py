"""Shippers, operators and points, found by their EICs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from auction.errors import Findings, InputError
from auction.market.names import fold, own_name
from auction.pricing.rulebook import Rulebook
from auction.tables.sheets import Sheet, grid_of
from auction.tariffs.catalogue import Operator
from settlement.inputs.edigas.elements import Element

_ADD_IT = "Give it in the column eic of the parties"


@dataclass(frozen=True)
class Directory:
    parties: Mapping[str, str]  # from each EIC in capitals to its party
    rulebook: Rulebook
    findings: Findings

    def party(self, element: Element) -> str:
        if not (name := self.parties.get(element.text.upper())):
            raise element.fault("no party has this EIC", _ADD_IT)
        return name

    def operator_if_any(self, element: Element) -> Operator | None:
        tariffs = self.rulebook.tariffs
        name = tariffs.operators.get(self.parties.get(element.text.upper(), element.text))
        return tariffs.operator(name) if name else None

    def operator(self, element: Element) -> Operator:
        if not (found := self.operator_if_any(element)):
            raise element.fault("no operator has this EIC", f"{_ADD_IT}, in the operator's row")
        return found

    def point(self, operator: Operator, element: Element) -> str:
        if not (found := operator.points.get(element.text)):
            raise element.fault(
                f"no point of {operator} has this EIC", "Add it to the point's aliases in its tariff file"
            )
        return found


def codes_of(pairs: Iterable[tuple[str, str]], file: str = "") -> dict[str, str]:
    """From each party's name and EIC."""
    codes: dict[str, str] = {}
    for party, code in pairs:
        if (code := "".join(code.split()).upper()) and codes.setdefault(code, party) != party:
            raise InputError(f"{codes[code]} and {party} have the same EIC", "Correct one", file=file, value=code)
    return codes


def codes_in(sheet: Sheet) -> dict[str, str]:
    """Of a table of parties. Its other columns matter only to an invoice."""
    grid = grid_of(sheet, lambda cell: fold(cell[:200]) in ("party", "eic"))
    columns = {fold(name): column.to_pylist() for name, column in zip(grid.header, grid.columns, strict=True)}
    names = map(own_name, columns.get("party", ()))
    return codes_of(zip(names, columns.get("eic", ()), strict=False), sheet.name)
