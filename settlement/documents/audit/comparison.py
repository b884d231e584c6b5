"""What an audit finds: for each line, what was invoiced beside what is ours."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from auction.exact.derivation import Step
from auction.exact.numbers import decimal
from settlement.model.lines import KEYS
from settlement.model.statement import ExplainedLine

NAMES = (*KEYS[:8], "currency")
COLUMNS = ("result", *KEYS[:8], "invoiced", "ours", "difference", "currency", "description")
NOT_MATCHED = "not matched"

Names = dict[str, str]  # a line's keys, by column


@dataclass
class Compared:
    names: Names
    invoiced: Fraction | None = None
    ours: Fraction | None = None
    steps: tuple[Step, ...] = ()
    description: str = ""
    result: str = ""  # where the two amounts do not tell it

    @property
    def difference(self) -> Fraction:
        return (self.invoiced or Fraction(0)) - (self.ours or 0)

    def take(self, line: ExplainedLine) -> None:
        self.ours, self.steps = Fraction(line.line.amount) + (self.ours or 0), self.steps + line.steps

    def record(self) -> dict[str, object]:
        result = "not invoiced" if self.invoiced is None else "not ours" if self.ours is None else "differs"
        amounts = {"invoiced": self.invoiced, "ours": self.ours, "difference": self.difference}
        found: dict[str, object] = {"result": self.result or result, **self.names, "description": self.description}
        return found | {name: _written(amount) for name, amount in amounts.items()}


@dataclass(frozen=True)
class Comparison:
    agreeing: int
    differing: list[Compared]

    @staticmethod
    def of(lines: Sequence[Compared], sums: Sequence[Compared] = ()) -> "Comparison":
        """`sums` are a document's own totals that are wrong."""
        differing = [each for each in lines if each.difference]
        return Comparison(len(lines) - len(differing), [*differing, *sums])


def names_of(line: ExplainedLine) -> Names:
    return {key: getattr(line.line, key) for key in NAMES}


def _written(amount: Fraction | None) -> Decimal | None:
    return None if amount is None else decimal(amount, 2 if (amount * 100).denominator == 1 else None)
