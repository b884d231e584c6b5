"""What a shipper should book, and what a booking will really cost."""

from fractions import Fraction
from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, Field

from auction import limits
from auction.api import schemas
from auction.api.prices import answer
from auction.api.problems import WITH_A_BODY, may_fail
from auction.api.schemas import Word, example
from auction.errors import Findings, InputError
from auction.planning.report import Charge, PlannedLeg, PlanTotal
from auction.pricing import quotes
from auction.tables.fields import Amount, Day, Figure, Strict
from auction.tables.files import Style
from auction.tables.json_rows import cells_of
from auction.tables.sheets import Sheet
from settlement.api.access import Anyone, Heavy, Served, Server
from settlement.api.uploads import BODY, FAILURES, PATH, Uploaded
from settlement.services import costing, planning, uploads

routes = APIRouter(tags=["Plans"])

Rows = Annotated[list[dict[Word, Word]], Field(max_length=limits.BATCH)]
Words = Annotated[list[Word], Field(max_length=100)]


class CostRequest(schemas.QuoteRequest):
    model_config = example(
        operator="eustream",
        point="lanzhot",
        direction="entry",
        product="month",
        start="2019-04-01",
        capacity="50000",
        load_factor="0.8",
    )

    load_factor: Word | None = None
    fuel_gas_in_money: bool = False


class Cost(schemas.Quote):
    """A quote with all that its booking will be billed."""

    all_in: Figure
    charges: list[Charge]
    warnings: list[str]


class PlanChoices(Strict):
    legs: Words
    held: Amount = Fraction(0)
    without: Words = Field([])
    premiums: Words = Field([])
    as_of: Day | None = None
    interruptible: bool = False
    fuel_gas_in_money: bool = False
    shipper: Word = ""


class PlanRequest(PlanChoices):
    model_config = example(
        legs=["eustream:lanzhot:entry"],
        profile=[
            {"gas_day": f"2019-04-{day:02}", "quantity": str(9000 + 100 * day), "unit": "MWh"} for day in range(1, 31)
        ],
        shipper="alpha",
    )

    profile: Rows
    held_bookings: Rows = Field([])


class Plan(BaseModel):
    legs: list[PlannedLeg]
    totals: list[PlanTotal]
    table: list[dict[str, str]]
    warnings: list[str]


def _planned(server: Server, profile: Sheet, held: Sheet | None, choices: PlanChoices, findings: Findings) -> Response:
    if held and choices.held:
        raise InputError("what is held is given twice", "Give a capacity or bookings", column="held")
    own = {name: getattr(choices, name) for name in PlanChoices.model_fields.keys() - {"held"}}
    asked = planning.Asked(profile, held=held or choices.held, **own)
    found = planning.plan(asked, server.rulebook.current(), findings)
    table = [{name: cell for name, cell in row.items() if cell not in (None, "")} for row in found.table]
    return answer(
        {"legs": found.legs, "totals": found.totals, "table": table, "warnings": findings.warnings + findings.notes}
    )


def _sheet(name: str, rows: Rows) -> Sheet:
    if not rows:
        raise InputError("it has no rows", "Give each gas day's", column=name)
    return Sheet(name, Style(decimal="point"), cells=cells_of(rows))


@routes.post("/costs", response_model=Cost, responses=may_fail(*WITH_A_BODY))
def get_cost(server: Served, caller: Anyone, _: Heavy, asked: CostRequest) -> Response:
    """A quote for a capacity, with every charge that a settlement would add. It writes nothing."""
    request, explain = quotes.request_of(asked.model_dump(exclude={"load_factor", "fuel_gas_in_money"}))
    rulebook, findings = server.rulebook.current(), Findings()
    record = quotes.quote(request, rulebook, explain=explain).record()
    found = costing.all_in(request, asked.load_factor, asked.fuel_gas_in_money, rulebook, findings)
    return answer(record | vars(found) | {"warnings": findings.warnings})


@routes.post("/plans", response_model=Plan, responses=may_fail(*WITH_A_BODY))
def get_plan(server: Served, caller: Anyone, _: Heavy, asked: PlanRequest) -> Response:
    """The cheapest mix of products that covers a demand profile. It writes nothing."""
    held = _sheet("held_bookings", asked.held_bookings) if asked.held_bookings else None
    return _planned(server, _sheet("profile", asked.profile), held, asked, Findings())


@routes.post(PATH + "plans", response_model=Plan, responses=FAILURES, openapi_extra=BODY)
def upload_profile(
    server: Served,
    caller: Anyone,
    _: Heavy,
    files: Uploaded,
    legs: Annotated[Words, Query()],
    held: Amount | None = None,
    without: Annotated[Words | None, Query()] = None,
    premiums: Annotated[Words | None, Query()] = None,
    as_of: Day | None = None,
    interruptible: bool = False,
    fuel_gas_in_money: bool = False,
    shipper: Word = "",
) -> Response:
    """The same for a profile in a file. A second file that is called `bookings` gives what is held."""
    choices = PlanChoices(
        legs=legs,
        held=held or Fraction(0),
        without=without or [],
        premiums=premiums or [],
        as_of=as_of,
        interruptible=interruptible,
        fuel_gas_in_money=fuel_gas_in_money,
        shipper=shipper,
    )
    return _planned(server, *uploads.profile_and_held(files, findings := Findings()), choices, findings)
