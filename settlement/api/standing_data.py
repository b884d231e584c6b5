"""Tariffs and credit limits over HTTP."""

from fastapi import APIRouter, Response

from auction.api.prices import answer
from auction.api.problems import WITH_A_BODY, may_fail
from auction.tables.fields import Name
from settlement.api import schemas
from settlement.api.access import Anyone, Heavy, Keeper, Served, whose
from settlement.api.answers import Strictly, recorded
from settlement.services import credit, standing_data, uploads

routes = APIRouter(tags=["Tariffs and credit"])


@routes.post("/tariffs", response_model=schemas.Recorded, responses=may_fail(409, *WITH_A_BODY))
def add_tariff(
    server: Served, caller: Keeper, _: Heavy, sent: schemas.TariffFile, strict: Strictly = False
) -> Response:
    """Keep a tariff file in the ledger, for every quote, auction and run from now on. It posts nothing."""
    access = server.access(caller, strict)
    return recorded(standing_data.add_tariffs(access, uploads.tariff_of(sent.toml), sent.reason).run, access)


@routes.delete("/tariffs/{tariff}", response_model=schemas.Recorded, responses=may_fail(404, 409))
def remove_tariff(server: Served, caller: Keeper, _: Heavy, tariff: str, strict: Strictly = False) -> Response:
    """End one of your own tariffs. A shipped decision with its id holds again."""
    access = server.access(caller, strict)
    return recorded(standing_data.remove_tariff(access, tariff).run, access)


@routes.put("/credit", response_model=schemas.Recorded, responses=may_fail(409, *WITH_A_BODY))
def set_credit_limit(server: Served, caller: Keeper, sent: schemas.CreditLimit, strict: Strictly = False) -> Response:
    """Limit what a shipper may owe in its open auctions and its wins not yet invoiced, together."""
    access = server.access(caller, strict)
    return recorded(credit.set_limit(access, sent.shipper, sent.limit, sent.currency, sent.reason), access)


@routes.get("/credit", response_model=list[schemas.Credit])
def list_credit_limits(
    server: Served, caller: Anyone, shipper: Name | None = None, currency: Name | None = None
) -> Response:
    """Each limit, what is used of it, and what is left."""
    return answer(credit.list_limits(server.access(caller), whose(caller, shipper), currency))
