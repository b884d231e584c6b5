"""One operator's month: what every charge works from."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import wraps
from typing import TypeVar, cast

import numpy as np

from auction.errors import InputError
from auction.exact.column import Days, Exact, Integers
from auction.exact.input_rows import InputRows
from auction.exact.labels import Labels, Names
from auction.exact.rows import Rows
from auction.exact.spans import Spans, day_counts, each_day
from auction.indices.series import Indices
from auction.market.gasdays import Month
from auction.tariffs.catalogue import Operator
from auction.tariffs.marks import Mark
from auction.tariffs.schema.common import Decision
from settlement.charges.decisions import Decided
from settlement.charges.terms import Contracted
from settlement.model.inputs import Tables
from settlement.model.lines import Lines


class InMonth(InputRows):
    """Rows that run for some of the month's days."""

    first: Days
    last: Days
    days: Integers


class ByDay(InputRows):
    gas_day: Days
    parent: Integers  # the position of the row whose day it is


class Running(Contracted, InMonth):
    pass


class Priced(Running, Decided):
    priced: Exact  # the capacity as the tariff counts it
    before: Exact  # the exact capacity amount before the month, since instalments last restarted
    within: Exact  # and within the month
    basis: Labels[Mark]  # of its price


Kind = TypeVar("Kind", bound=Rows)
Touching = TypeVar("Touching", bound=InMonth)
Daily = TypeVar("Daily", bound=ByDay)
Tariff = TypeVar("Tariff", bound=Decision)


@dataclass(frozen=True)
class Charges:
    """A method's charges, and the pricing of bookings that its capacity charge and premium rest on."""

    priced: Callable[["Billing"], Priced]
    lines: tuple[Callable[["Billing"], Lines], ...]


class DayWeights(Rows):
    booking: Names
    gas_day: Days
    weight: Exact


@dataclass(frozen=True, eq=False)
class Billing:
    month: Month
    operator: Operator
    tables: Tables  # the operator's rows of any date
    bookings: Contracted
    indices: Indices
    charges: Charges
    warn: Callable[[str], None]
    built: dict[object, Rows | InputError]
    weights: dict[str, DayWeights] = field(default_factory=dict)  # of the charges whose days differ

    @property
    def first(self) -> np.datetime64:
        return np.datetime64(self.month.first)

    @property
    def last(self) -> np.datetime64:
        return np.datetime64(self.month.last)

    def dated(self, rows: Kind, day: Days) -> Kind:
        """The rows whose day is in the month."""
        return rows[(day >= self.first) & (day <= self.last)]

    def touching(self, rows: Spans, kind: type[Touching]) -> Touching:
        """The rows whose `start` to `end` touches the month."""
        rows = rows[(rows.start <= self.last) & (rows.end >= self.first)]
        found = rows.into(kind)
        found.first, found.last = np.maximum(rows.start, self.first), np.minimum(rows.end, self.last)
        found.days = day_counts(found.first, found.last)
        return found

    def running(self) -> Running:
        return self.touching(self.bookings, Running)

    def weigh_days(self, charge: str, booking: Names, gas_day: Days, weight: Exact) -> None:
        """Say what each gas day carries of a booking's line, so that a transfer takes its own days' part."""
        rows = DayWeights(len(gas_day))
        rows.booking, rows.gas_day, rows.weight = booking, gas_day, weight
        self.weights[charge] = DayWeights.stacked([self.weights.get(charge, DayWeights.empty()), rows])

    def priced(self) -> Priced:
        return self.charges.priced(self)

    def deciding(self, rows: InputRows, day: Days, kind: type[Tariff]) -> Labels[Tariff]:
        """The decision that covers each row's day."""
        return cast(Labels[Tariff], rows.each(self.operator.covering, day, blame=day))


def built_once(build: Callable[[Billing], Kind]) -> Callable[[Billing], Kind]:
    """For what several charges need. Each gets a copy, to add its own columns and steps to."""

    @wraps(build)
    def recall(billing: Billing) -> Kind:
        if build not in billing.built:
            try:
                billing.built[build] = build(billing)
            except InputError as error:
                billing.built[build] = error
        if isinstance(found := billing.built[build], InputError):
            raise found
        return cast(Kind, found.copy())

    return recall


def by_day(rows: InMonth, kind: type[Daily]) -> Daily:
    """A row for each gas day of each row."""
    parent, gas_day = each_day(rows.first, rows.last)
    days = rows[parent].into(kind)
    days.parent, days.gas_day = parent, gas_day
    return days
