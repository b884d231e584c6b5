"""A shipper's two questions: what to book, and what it will really cost."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import pandas as pd

from auction.errors import Findings, InputError
from auction.exact.numbers import exact
from auction.planning import report
from auction.pricing.quotes import Quote, Request, argument, optional_day, quote
from auction.pricing.rulebook import Layer, Places, Rulebook
from auction.tables import notebooks
from auction.tables.files import File, PathLike, Style
from auction.tables.frames import sheet_of
from auction.tables.json_rows import Row
from auction.tables.sheets import Sheet, sheet_called
from settlement.services import costing, planning


def _frame(rows: Sequence[Row], columns: Sequence[str]) -> pd.DataFrame:
    return pd.DataFrame([[row.get(name) for name in columns] for row in rows], columns=list(columns), dtype=object)


class Plan:
    """The cheapest bookings for a profile. Its tables are DataFrames with Decimal amounts."""

    def __init__(self, planned: planning.Planned, findings: Findings) -> None:
        self._planned = planned
        self.warnings = (*findings.warnings, *findings.notes)

    @property
    def totals(self) -> dict[str, Decimal]:
        """What the bookings cost, by currency."""
        return {each.currency: each.total for each in self._planned.totals}

    @property
    def all_in(self) -> dict[str, Decimal]:
        """The same with the charges on the gas."""
        return {each.currency: each.all_in for each in self._planned.totals}

    @cached_property
    def legs(self) -> pd.DataFrame:
        return _frame(list(map(vars, self._planned.legs)), report.LEG_COLUMNS)

    @cached_property
    def products(self) -> pd.DataFrame:
        """Each with its auction day and its cost."""
        return _frame(self._planned.bookings(), planning.BOOKING_COLUMNS)

    @cached_property
    def bookings(self) -> pd.DataFrame:
        """The table that `settle` takes."""
        return _frame(self._planned.table, planning.TABLE_COLUMNS)

    @cached_property
    def costs(self) -> pd.DataFrame:
        """By product, by charge, and on the gas."""
        return _frame(self._planned.costs(), report.COST_COLUMNS)

    @cached_property
    def savings(self) -> pd.DataFrame:
        return _frame(self._planned.savings(), report.SAVING_COLUMNS)

    def _repr_html_(self) -> str:
        found, products = self._planned, self._planned.bookings()
        return (
            notebooks.table(map(vars, found.legs), report.LEG_COLUMNS)
            + notebooks.paragraphs(*self.warnings)
            + notebooks.table(found.savings(), report.SAVING_COLUMNS)
            + notebooks.table(found.costs(), report.COST_COLUMNS)
            + notebooks.table(products, planning.BOOKING_COLUMNS, len(products))
        )


@dataclass(frozen=True)
class Cost:
    """A quote with all that its booking will be billed. `charges` are by name, and fuel gas may be owed `in_kind`."""

    quote: Quote
    all_in: Decimal
    charges: dict[str, Decimal]
    in_kind: Decimal | None
    warnings: tuple[str, ...]

    def _repr_html_(self) -> str:
        own = {**self.charges, "all_in": self.all_in, "currency": self.quote.currency, "gas_in_kind": self.in_kind}
        return notebooks.facts(own, own) + notebooks.paragraphs(*self.quote.notes, *self.warnings)


def _sheet(table: PathLike | pd.DataFrame, title: str, style: Style, findings: Findings) -> Sheet:
    if isinstance(table, pd.DataFrame):
        return sheet_of(table.reset_index() if table.index.name else table, title)
    return sheet_called("flows" if title == "profile" else "bookings", File.read(table, style), findings)


def plan(
    profile: PathLike | pd.DataFrame,
    operator: str,
    point: str,
    direction: str,
    *,
    legs: Sequence[str] = (),
    held: PathLike | pd.DataFrame | Decimal | int = 0,
    without: Sequence[str] = (),
    premiums: Mapping[str, Decimal | int | str] | None = None,
    as_of: date | str | None = None,
    interruptible: bool = False,
    category: str | None = None,
    fuel_gas_in_money: bool = False,
    shipper: str = "shipper",
    tariffs: Places = (),
    indices: Places = (),
    **style: str,
) -> Plan:
    """As `gascap plan`. Further `legs` are like `eustream:baumgarten:exit`, and `premiums` like `{"month": "10%"}`."""
    findings, files = Findings(), Style(**style)
    if isinstance(held, Decimal | int | float):
        if (own := argument("held", exact, held)) < 0:
            raise InputError("a negative number", "Give 0 or more", column="held", value=str(held))
        have: Sheet | Fraction = own
    else:
        have = _sheet(held, "held", files, findings)
    asked = planning.Asked(
        profile=_sheet(profile, "profile", files, findings),
        legs=[":".join(filter(None, (operator, point, direction, category))), *_listed(legs)],
        held=have,
        without=_listed(without),
        premiums=[f"{products}={premium}" for products, premium in (premiums or {}).items()],
        as_of=optional_day("as_of", as_of),
        interruptible=interruptible,
        fuel_gas_in_money=fuel_gas_in_money,
        shipper=shipper,
    )
    rulebook = Rulebook.of(Layer.shipped(), Layer.given(tariffs, indices, files), findings=findings)
    return Plan(planning.plan(asked, rulebook, findings), findings)


def _listed(given: Sequence[str]) -> Sequence[str]:
    return [given] if isinstance(given, str) else given


def cost(
    operator: str,
    point: str,
    direction: str,
    product: str,
    start: date | str,
    *,
    capacity: Decimal | int | str,
    load_factor: Decimal | float | str | None = None,
    fuel_gas_in_money: bool = False,
    tariffs: Places = (),
    indices: Places = (),
    **terms: object,
) -> Cost:
    """The all-in cost of one booking. `terms` are further arguments of `auction.price`, such as `unit` and `end`."""
    request = Request(operator, point, direction, product, start, capacity=capacity, **terms)  # type: ignore[arg-type]
    rulebook, findings = Rulebook.of(Layer.shipped(), Layer.given(tariffs, indices)), Findings()
    quoted, found = (
        quote(request, rulebook),
        costing.all_in(request, load_factor, fuel_gas_in_money, rulebook, findings),
    )
    in_kind = next((each.in_kind for each in found.charges if each.in_kind), None)
    charges = {each.charge: each.amount for each in found.charges}
    return Cost(quoted, found.all_in, charges, in_kind, tuple(findings.warnings))
