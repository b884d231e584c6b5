"""Signing in with a key, and out again."""

import re
from typing import Annotated

from fastapi import Form, Response

from settlement.api.access import address_of
from settlement.console.routing import page_routes
from settlement.console.visits import SESSION, Submitting, Visiting
from settlement.services import keys

routes = page_routes()

_OUR_PAGE = re.compile(r"/[a-z][\w/%?=&.+~-]*", re.ASCII)  # never another site


@routes.get("/sign-in")
def sign_in_form(visit: Visiting, next: str = "") -> Response:
    return visit.page("sign_in", next=next)


@routes.post("/sign-in")
def sign_in(visit: Submitting, key: Annotated[str, Form()] = "", next: Annotated[str, Form()] = "") -> Response:
    if not (session := keys.sign_in(visit.access, key.strip())):
        visit.server.limits.count_failed_key(address_of(visit.request))
        return visit.page("sign_in", status=401, next=next, failed=True)
    caller = keys.signed_in(visit.access, session)
    home = "/statements" if caller and caller.shipper else "/months"
    response = visit.redirect(next if _OUR_PAGE.fullmatch(next) else home)
    visit.set_cookie(response, SESSION, session)
    return response


@routes.post("/sign-out")
def sign_out(visit: Submitting) -> Response:
    visit.set_cookie(response := visit.redirect("/"), SESSION, "", seconds=0)
    return response
