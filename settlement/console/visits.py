"""A visit to the console: who is signed in, the token against forged forms, and the page in its frame."""

import hmac
import secrets
from decimal import Decimal
from typing import Annotated
from urllib.parse import quote

import jinja2
from fastapi import Depends, Form, Request
from fastapi.responses import HTMLResponse, Response

from settlement.api.access import server_of
from settlement.services import keys
from settlement.services.keys import Caller

SESSION, _TOKEN = "gascap_session", "gascap_form"
_HEADERS = {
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
_TEMPLATES.filters["segment"] = lambda name: quote(name, safe="")


class Refused(Exception):
    """A page that this visitor may not have. 401 leads to the sign-in."""

    def __init__(self, status: int, message: str) -> None:
        self.status, self.message = status, message


class Visit:
    def __init__(self, request: Request) -> None:
        self.request, self.server = request, server_of(request)
        self.access = self.server.ledger.anew()
        self.token = request.cookies.get(_TOKEN) or secrets.token_urlsafe(24)
        self.caller: Caller | None = None

    def identify(self) -> "Visit":
        if session := self.request.cookies.get(SESSION):
            self.caller = keys.signed_in(self.access, session)
            self.request.scope["caller"] = self.caller and self.caller.name
        return self

    def signed_in(self, *, oversight: bool = False) -> Caller:
        if not self.caller:
            raise Refused(401, "Sign in with a key to read the ledger.")
        if oversight and self.caller.shipper:
            raise Refused(403, "Runs cover every shipper, so they need a platform or auditor key.")
        return self.caller

    def set_cookie(self, response: Response, name: str, value: str) -> None:
        response.set_cookie(name, value, httponly=True, samesite="strict", secure=self.request.url.scheme == "https")

    def page(self, template: str, status: int = 200, /, **context: object) -> Response:
        html = _TEMPLATES.get_template(f"{template}.html").render(context, who=self.caller, token=self.token)
        response = HTMLResponse(html.encode(errors="replace"), status, _HEADERS)
        if _TOKEN not in self.request.cookies:
            self.set_cookie(response, _TOKEN, self.token)
        return response


def _visit(request: Request) -> Visit:
    return Visit(request).identify()


def _submission(request: Request, token: Annotated[str, Form()] = "") -> Visit:
    """Another site can make a browser send our cookie, but cannot read it to put it in the form."""
    cookie, foreign = (
        request.cookies.get(_TOKEN, ""),
        request.headers.get("sec-fetch-site") in ("cross-site", "same-site"),
    )
    if (
        foreign
        or not cookie
        or not hmac.compare_digest(cookie.encode(errors="replace"), token.encode(errors="replace"))
    ):
        raise Refused(403, "This form did not come from this console, or has expired. Open its page again.")
    return _visit(request)


Visiting = Annotated[Visit, Depends(_visit)]
Submitting = Annotated[Visit, Depends(_submission)]
