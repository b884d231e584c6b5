"""Who is calling, what their role allows, and their turn at a heavy job."""

from collections.abc import AsyncIterator
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from auction.market.names import own_name
from auction.pricing.rulebook import Layer
from settlement.api.limiting import Limits
from settlement.model.sources import Source
from settlement.services import keys
from settlement.services.access import LedgerAccess
from settlement.services.keys import Caller
from settlement.services.live_rules import LiveRulebook
from settlement.services.settling import Brought

_BEARER = HTTPBearer(auto_error=False, description="A key from whoever runs this server.")


@dataclass(frozen=True)
class Server:
    ledger: LedgerAccess
    given: Layer  # its --tariffs and --indices
    rulebook: LiveRulebook
    limits: Limits

    def access(self, caller: Caller, strict: bool = False, previewed: str | None = None) -> LedgerAccess:
        return self.ledger.anew(caller.asked_by, strict=strict, previewed=previewed or "")

    def bringing(self, source: Source | None = None) -> Brought:
        return Brought(source, self.given, by_server=True)


def server_of(request: Request) -> Server:
    server: Server = request.app.state.server
    return server


def address_of(request: Request) -> str:
    return request.client.host if request.client else ""


def _allowing(*roles: str) -> object:
    def caller(request: Request, bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)]) -> Caller:
        if not (found := bearer and keys.caller_with(server_of(request).ledger, bearer.credentials)):
            if bearer:
                server_of(request).limits.count_failed_key(address_of(request))
            raise HTTPException(401, "Send a valid key as `Authorization: Bearer KEY`.", {"WWW-Authenticate": "Bearer"})
        request.scope["caller"] = found.name
        if found.role not in roles:
            raise HTTPException(403, f"This needs the role {' or '.join(roles)}.")
        return found

    return Depends(caller)


async def _turn(request: Request) -> AsyncIterator[None]:
    await server_of(request).limits.begin_heavy_job()
    try:
        yield
    finally:
        server_of(request).limits.end_heavy_job()


Served = Annotated[Server, Depends(server_of)]
Platform = Annotated[Caller, _allowing(*keys.PLATFORM)]
Keeper = Annotated[Caller, _allowing(*keys.KEEPERS)]
Overseer = Annotated[Caller, _allowing(*keys.OVERSEERS)]
Anyone = Annotated[Caller, _allowing(*keys.ROLES.names)]
Heavy = Annotated[None, Depends(_turn, scope="function")]  # it follows the caller, so that no stranger takes a turn


def whose(caller: Caller, asked: str | None) -> str | None:
    """The shipper that a listing is confined to."""
    if caller.shipper and asked is not None and own_name(asked) != caller.shipper:
        raise HTTPException(403, "A shipper's key reads only that shipper's own.")
    return caller.shipper or asked
