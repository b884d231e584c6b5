"""A row that a message gives to one of gascap's tables."""

from collections.abc import Mapping
from dataclasses import dataclass

from auction.tables.writer import as_text
from settlement.inputs.edigas.elements import Element


@dataclass(frozen=True)
class Row:
    table: str
    element: Element  # that it comes from
    cells: Mapping[str, object]

    def texts(self) -> dict[str, str]:
        return {name: text for name, cell in self.cells.items() if (text := as_text(cell))}
