"""A plan, as every door shows it."""

from pydantic import BaseModel

from auction.tables.fields import Day, Figure

PLACE_COLUMNS = ("operator", "point", "direction")
COST_COLUMNS = (*PLACE_COLUMNS, "by", "item", "amount", "currency", "in_kind")
SAVING_COLUMNS = (*PLACE_COLUMNS, "instead", "cost", "saving", "currency")
LEG_COLUMNS = (
    *PLACE_COLUMNS,
    "total",
    "currency",
    "per_mwh",
    "unused",
    "gas_unit",
    "unused_percent",
    "proven",
    "at_least",
)
TOTAL_COLUMNS = ("currency", "total", "per_mwh", "on_the_gas", "all_in")


class PlannedBooking(BaseModel, frozen=True):
    product: str
    start: Day
    end: Day
    capacity: Figure
    unit: str
    auction: Day | None
    booked: Day
    term_start: Day
    term_end: Day
    premium: Figure | None
    cost: Figure


class Saving(BaseModel, frozen=True):
    """Against booking each period's peak in one product alone."""

    product: str
    cost: Figure
    saving: Figure


class Charge(BaseModel, frozen=True):
    charge: str
    amount: Figure
    in_kind: Figure | None = None
    gas_unit: str | None = None

    def __str__(self) -> str:
        owed = [str(self.amount)] * bool(self.amount) + [f"{self.in_kind} {self.gas_unit} in kind"] * bool(self.in_kind)
        return f"{self.charge} {' and '.join(owed) or self.amount}"


class PlannedLeg(BaseModel, frozen=True):
    operator: str
    point: str
    direction: str
    category: str
    firmness: str
    currency: str
    total: Figure
    proven: bool
    at_least: Figure
    indicative: bool
    basis: str
    gas: Figure
    gas_unit: str
    per_mwh: Figure | None
    unused: Figure
    unused_percent: Figure
    by_product: dict[str, Figure]
    by_charge: dict[str, Figure]
    on_the_gas: list[Charge] = []
    savings: list[Saving]
    bookings: list[PlannedBooking]

    @property
    def place(self) -> dict[str, str]:
        return {"operator": self.operator, "point": self.point, "direction": self.direction}

    def costs(self) -> list[dict[str, object]]:
        """The rows of one table."""
        parts = {"product": self.by_product, "charge": self.by_charge}
        rows: list[dict[str, object]] = [
            {"by": by, "item": name, "amount": amount} for by, own in parts.items() for name, amount in own.items()
        ]
        for each in self.on_the_gas:
            in_kind = each.in_kind and f"{each.in_kind} {self.gas_unit}"
            rows.append({"by": "gas", "item": each.charge, "amount": each.amount, "in_kind": in_kind})
        return [self.place | row | {"currency": self.currency} for row in rows]

    def compared(self) -> list[dict[str, object]]:
        """The rows of one table."""
        words = {each: f"each {each}'s peak" for each in ("year", "quarter", "month")} | {"day": "day by day"}
        return [
            self.place | vars(each) | {"instead": words[each.product], "currency": self.currency}
            for each in self.savings
        ]

    @property
    def verdict(self) -> str:
        if self.proven:
            return "It is the least that the standard products can cost."
        gap = (self.total - self.at_least) / self.total
        return f"No mix of the standard products costs less than {self.at_least:,f}, which is {gap:.2%} below it."


class PlanTotal(BaseModel, frozen=True):
    currency: str
    total: Figure
    per_mwh: Figure | None
    on_the_gas: Figure
    all_in: Figure
