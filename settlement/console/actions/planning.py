"""The plan for an uploaded profile. It writes nothing."""

import io
from fractions import Fraction

from auction.errors import InputError
from auction.exact.numbers import exact
from auction.planning import report
from auction.pricing.quotes import argument, optional_day
from auction.tables import writer
from auction.tables.files import File
from settlement.console import plan_charts
from settlement.console.outcomes import Outcome, Report, Task
from settlement.console.tables import Listing
from settlement.model.statement import in_words
from settlement.services import planning, uploads

LEGS = ("", "_2", "_3")  # what ends the names of each leg's fields


def _asked(task: Task) -> planning.Asked:
    fields, (profile, held) = task.fields, uploads.profile_and_held(task.files, task.access.findings)
    flat = argument("held", exact, fields["held"]) if "held" in fields else Fraction(0)
    if flat < 0 or (flat and held):
        raise InputError("not a capacity that is held", "Give 0 or more, or else upload bookings", column="held")
    legs = [
        f"{fields[f'place{n}'].replace('/', ':')}:{task.required(f'direction{n}')}"
        for n in LEGS
        if f"place{n}" in fields
    ]
    return planning.Asked(
        profile=profile,
        legs=[f"{leg}:{fields.get('category', '')}" for leg in legs[:1]] + legs[1:],
        held=held or flat,
        without=fields.get("without", "").replace(",", " ").split(),
        premiums=fields.get("premiums", "").replace(", ", " ").split(),
        as_of=optional_day("as_of", fields.get("as_of")),
        interruptible="interruptible" in fields,
        fuel_gas_in_money="fuel_gas_in_money" in fields,
        shipper=fields.get("shipper", ""),
    )


def plan(task: Task) -> Outcome:
    found = planning.plan(_asked(task), task.server.rulebook.current(), task.access.findings)
    shown = Report(headline=f"The plan costs {in_words({each.currency: each.total for each in found.totals})}.")
    for each in found.totals:
        shown.figures |= {f"For each MWh, in {each.currency}": str(each.per_mwh)} if each.per_mwh else {}
        shown.figures[f"With the charges on gas, in {each.currency}"] = f"{each.all_in:,f}"
    shown.charts = list(map(plan_charts.stacked, found.legs, found.profiles, found.held))
    shown.onward = {"Plan again": "/plan"}
    tables = [
        Listing.of("savings", report.SAVING_COLUMNS, found.savings()),
        Listing.of("costs", report.COST_COLUMNS, found.costs()),
        Listing.of("products", planning.BOOKING_COLUMNS, found.bookings()),
    ]
    writer.write(found.table, planning.TABLE_COLUMNS, "csv", text := io.StringIO())
    return Outcome(shown, tables, [File("bookings.csv", text.getvalue().encode())] * bool(found.table))
