"""A doubt is something that is allowed, and is more often a slip."""

from collections.abc import Sequence
from typing import Self

from pydantic import BaseModel

from auction.errors import Fault, InputError
from auction.tables.fields import Numeral
from settlement.model.statement import Money, in_words


class Doubt(BaseModel):
    """Something in a run that looks like a slip, with the amounts that it bears on, by currency."""

    kind: str
    text: str
    before: dict[str, Numeral]
    after: dict[str, Numeral]

    @staticmethod
    def of(kind: str, text: str, before: Money, after: Money) -> "Doubt":
        was, now = ({currency: f"{amount:f}" for currency, amount in each.items()} for each in (before, after))
        return Doubt(kind=kind, text=text, before=was, after=now)

    def __str__(self) -> str:
        amounts = f" Before: {in_words(self.before)}. After: {in_words(self.after)}."
        return f"{self.text}.{amounts if self.before or self.after else ''}"


class Doubted(InputError):
    """A run that was refused for its `doubts`. Nothing was written."""

    doubts: tuple[Doubt, ...] = ()

    @classmethod
    def over(cls, doubts: Sequence[Doubt]) -> Self:
        error = cls.of(Fault(str(doubt).removesuffix("."), "Nothing was written") for doubt in doubts)
        error.doubts = tuple(doubts)
        return error
