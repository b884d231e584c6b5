"""An invoice's item: what a line is called, its quantity and unit price, and what a correction changes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from auction.exact.derivation import Step
from auction.exact.numbers import decimal, places_of, rounded
from auction.market.gasdays import Month
from settlement.documents.vat import total_of
from settlement.model.lines import Particulars
from settlement.model.statement import Line

_PLACES_OF_A_TARIFF = 8


@dataclass(frozen=True)
class Figures:
    quantity: Decimal
    amount: Decimal

    @staticmethod
    def of(lines: Sequence["Line | Figures"]) -> "Figures":
        quantity, amount = total_of(each.quantity for each in lines), total_of(each.amount for each in lines)
        return Figures(decimal(quantity, 3), decimal(amount, 2))

    def __bool__(self) -> bool:
        return bool(self.quantity or self.amount)

    def __neg__(self) -> "Figures":
        return Figures(decimal(-Fraction(self.quantity), 3), decimal(-Fraction(self.amount), 2))


@dataclass(frozen=True)
class Item:
    line: Line  # for its names alone
    particulars: Particulars
    point: str  # as the decision prints it
    was: Figures  # on the earlier documents
    change: Figures  # on this one
    why: str = ""
    steps: tuple[Step, ...] = ()  # that arrive at what it is now

    @cached_property
    def now(self) -> Figures:
        return Figures.of([self.was, self.change])

    @property
    def amount(self) -> Decimal:
        return self.change.amount

    @cached_property
    def title(self) -> str:
        """Article 43(2) of the Slovenian act wants capacity shown by direction and by type of product."""
        charge = f"{self.line.direction} {self.line.charge}".strip().replace("_", " ").capitalize()
        product = self.particulars.product and f"{self.particulars.product.replace('_', '-')} product"
        in_kind = self.line.charge == "fuel_gas" and not (self.was.amount or self.amount)
        marks = "interruptible" * self.particulars.interruptible, "owed in kind" * in_kind
        return ", ".join(filter(None, (charge, product, *marks)))

    @cached_property
    def subject(self) -> str:
        line, period = self.line, self.particulars.period
        days = " to ".join(dict.fromkeys(map(str, period or ())))
        parts = self.point, line.site and f"site {line.site}", days, line.booking and f"booking {line.booking}"
        return ", ".join(filter(None, (*parts, line.detail)))

    @cached_property
    def description(self) -> str:
        return ", ".join(filter(None, (self.title, self.subject)))

    @cached_property
    def days_billed(self) -> tuple[date, date]:
        month = Month.parse(self.line.month)
        first, last = self.particulars.period or (month.first, month.last)
        within = max(first, month.first), min(last, month.last)
        return within if within[0] <= within[1] else (month.first, month.last)

    @cached_property
    def quantity(self) -> Decimal:
        """Where only the price changed, the difference is billed on the whole quantity."""
        return self.change.quantity or self.now.quantity or Decimal(1)

    @property
    def unit(self) -> str:
        return self.line.quantity_unit if self.change.quantity or self.now.quantity else ""

    @cached_property
    def unit_price(self) -> Decimal:
        """The tariff's own where that gives the amount to the cent, and else the shortest that does."""
        quantity, amount, price = Fraction(self.quantity), Fraction(self.amount), self.particulars.price
        if price is None or rounded(price * quantity, 2) != amount:
            price = amount / quantity
        places = places_of(price)
        places = max(places, 2) if places is not None and places <= _PLACES_OF_A_TARIFF else 4
        while rounded(rounded(price, places) * quantity, 2) != amount:
            price, places = amount / quantity if places > _PLACES_OF_A_TARIFF else price, places + 1
        return decimal(price, places)

    @property
    def history(self) -> str:
        """Of a correction: what the line was, what it is now, and why."""
        if not self.why:
            return ""
        return f"Was {self._in_words(self.was)}. Now {self._in_words(self.now)}. Reason: {self.why.rstrip('.')}."

    def _in_words(self, figures: Figures) -> str:
        quantity = f"{trimmed(figures.quantity)} {self.line.quantity_unit}".strip()
        return f"{quantity} for {figures.amount:,f} {self.line.currency}" if figures else "nothing"

    def reversed(self, why: str) -> "Item":
        return replace(self, was=self.now, change=-self.change, why=why, steps=())


def trimmed(quantity: Decimal) -> str:
    return f"{decimal(Fraction(quantity)):,f}"
