"""Rows under their decisions, each of which has a charge's section or lacks it."""

from typing import TypeVar

from auction.exact.input_rows import InputRows
from auction.exact.labels import Labels, Names
from auction.tariffs.schema.common import Decision


class Decided(InputRows):
    decision: Labels[Decision]

    def cite(self, section: str) -> Names:
        return self.decision.map(lambda decision: decision.cite(section))

    def capacity_unit(self) -> Names:
        return self.decision.map(lambda decision: decision.capacity_unit)

    def gas_unit(self) -> Names:
        return self.capacity_unit().map(lambda unit: unit.removesuffix("/d"))

    def refuse_if_lacking(self, section: str) -> None:
        if any(section in decision.lacking for decision in self.decision.used().values):
            self.each(lambda decision: decision.check_known(section), self.decision)

    def require(self, section: str) -> None:
        """For input that exists only to be charged: a decision without that charge is an error."""
        self.each(lambda decision: decision.require(section), self.decision)


Kind = TypeVar("Kind", bound=Decided)


def having(rows: Kind, section: str) -> Kind:
    """The rows whose decision has a charge that follows from other input, and is simply absent otherwise."""
    rows.refuse_if_lacking(section)
    return rows[rows.decision.test(lambda decision: getattr(decision, section))]
