"""A visit to the console: who is signed in, the token against forged forms, and the page in its frame."""

import hmac
import secrets
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Annotated
from urllib.parse import quote

import jinja2
from anyio import from_thread
from fastapi import Depends, Form, HTTPException, Request
from fastapi.responses import HTMLResponse, RedirectResponse, Response

from auction.errors import InputError, NotFound
from settlement.api.access import server_of, whose
from settlement.api.answers import download
from settlement.console.outcomes import whole_number
from settlement.console.tables import CONTROLS, Listing
from settlement.console.wording import CONSOLE
from settlement.model.statement import in_words
from settlement.services import keys
from settlement.services.keys import Caller

SESSION, _TOKEN = "gascap_session", "gascap_form"
HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; "
    "frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("settlement.console"), autoescape=True, trim_blocks=True, lstrip_blocks=True
)
_TEMPLATES.filters["grouped"] = lambda number: "" if number in (None, "") else f"{Decimal(number):,f}"
_TEMPLATES.filters["segment"] = lambda name: quote(str(name), safe="")
_TEMPLATES.filters["money"] = in_words
_TEMPLATES.filters["worded"] = lambda message: CONSOLE(str(message))


class Visit:
    def __init__(self, request: Request) -> None:
        self.request, self.server, self.query = request, server_of(request), request.query_params
        self.root: str = request.scope.get("root_path", "")
        self.access = self.server.ledger.anew()
        self.token = request.cookies.get(_TOKEN) or secrets.token_urlsafe(24)
        self.caller: Caller | None = None

    def identify(self) -> "Visit":
        if session := self.request.cookies.get(SESSION):
            self.caller = keys.signed_in(self.access, session)
            self.request.scope["caller"] = self.caller and self.caller.name
        return self

    def signed_in(self, roles: Sequence[str] = keys.ROLES.names) -> Caller:
        if not self.caller:
            raise HTTPException(401, "Sign in with a key to read the ledger.")
        if self.caller.role not in roles:
            raise HTTPException(403, f"This needs a key with the role {' or '.join(roles)}.")
        return self.caller

    def require_our_form(self, token: object) -> None:
        """Another site can make a browser send our cookie, but cannot read it to put it in the form."""
        cookie, sent = (str(each).encode(errors="replace") for each in (self.request.cookies.get(_TOKEN, ""), token))
        foreign = self.request.headers.get("sec-fetch-site") in ("cross-site", "same-site")
        if foreign or not cookie or not hmac.compare_digest(cookie, sent):
            raise HTTPException(403, "This form did not come from this console, or has expired. Open its page again.")

    def take_turn(self) -> None:
        """Count the page as a heavy job. Its route gives the turn back."""
        if self.caller and not self.request.scope.get("turn"):
            from_thread.run(self.server.limits.begin_heavy_job)
            self.request.scope["turn"] = True

    def filters(self, *names: str) -> dict[str, str]:
        """Those that are filled in. A shipper's key always has its own shipper among them."""
        if unknown := sorted(self.query.keys() - {*names, *CONTROLS}):
            raise InputError("this page has no such filter", f"It has: {', '.join(names) or 'none'}", column=unknown[0])
        given = {name: value for name in names if (value := self.query.get(name, "").strip())}
        if "shipper" in names and (shipper := whose(self.signed_in(), given.get("shipper"))):
            given["shipper"] = shipper
        return given

    def number(self, name: str) -> int | None:
        return whole_number(name, text) if (text := self.query.get(name, "").strip()) else None

    def set_cookie(self, response: Response, name: str, value: str, seconds: int | None = None) -> None:
        secure = self.request.url.scheme == "https"
        response.set_cookie(
            name, value, seconds, path=self.root or "/", httponly=True, samesite="strict", secure=secure
        )

    def redirect(self, address: str) -> Response:
        return RedirectResponse(self.root + address, 303)

    def page(self, template: str, *tables: Listing, status: int = 200, **context: object) -> Response:
        """Or the workbook of one of its tables, if the query asks for that."""
        if status == 200 and (name := self.query.get("download")):
            if not (table := next((each for each in tables if each.name == name), None)):
                raise NotFound("this page has no such table", column="download", value=name)
            self.take_turn()
            return download(table.workbook(self.query))
        role, writable = self.caller and self.caller.role, not self.access.database.read_only
        html = _TEMPLATES.get_template(f"{template}.html").render(
            context,
            tables={each.name: each.shown(self.query) for each in tables},
            query=self.query,
            today=date.today(),
            root=self.root,
            token=self.token,
            who=self.caller,
            oversees=role in keys.OVERSEERS,
            keeps=writable and role in keys.KEEPERS,
            runs_auctions=writable and role in keys.PLATFORM,
            read_only=not writable,
        )
        response = HTMLResponse(html.encode(errors="replace"), status, HEADERS)
        if _TOKEN not in self.request.cookies:
            self.set_cookie(response, _TOKEN, self.token)
        return response


def _visit(request: Request) -> Visit:
    return Visit(request).identify()


def _with_role(*roles: str) -> object:
    def visit(request: Request) -> Visit:
        (found := _visit(request)).signed_in(roles)
        return found

    return Depends(visit)


def _submission(request: Request, token: Annotated[str, Form()] = "") -> Visit:
    (visit := _visit(request)).require_our_form(token)
    return visit


Visiting = Annotated[Visit, Depends(_visit)]
SignedIn = Annotated[Visit, _with_role(*keys.ROLES.names)]
Overseeing = Annotated[Visit, _with_role(*keys.OVERSEERS)]
Keeping = Annotated[Visit, _with_role(*keys.KEEPERS)]
Submitting = Annotated[Visit, Depends(_submission)]
