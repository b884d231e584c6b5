"""One row of a table that is read a row at a time, such as a publisher's."""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import cast

from auction.exact.input_rows import InputRows


@dataclass(frozen=True)
class Cells:
    rows: InputRows
    position: int

    @property
    def row(self) -> int:
        """As a spreadsheet numbers it."""
        return int(self.rows.row[self.position])

    def _cell(self, name: str) -> object:
        return self.rows.column(name).item(self.position)

    def text(self, name: str) -> str:
        return cast(str, self._cell(name))

    def flag(self, name: str) -> bool:
        return cast(bool, self._cell(name))

    def day(self, name: str) -> date | None:
        return cast(date | None, self._cell(name))

    def number(self, name: str) -> Fraction | None:
        return cast(Fraction, self._cell(name)) if self._cell(f"has_{name}") else None
