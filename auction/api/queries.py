"""A query is never ignored: a parameter that a route does not take is refused, and so is one that is given twice."""

from collections import Counter

from fastapi import Request
from fastapi.dependencies.utils import get_flat_params
from fastapi.params import Query
from fastapi.routing import APIRoute

from auction.errors import Fault, InputError
from auction.market.names import nearest


def _parameters(route: APIRoute) -> dict[str, bool]:
    """Each with whether it may be repeated."""
    fields = (field for field in get_flat_params(route.dependant) if isinstance(field.field_info, Query))
    return {field.alias: "list[" in str(field.field_info.annotation) for field in fields}


async def refuse_unknown(request: Request) -> None:
    if not (given := Counter(name for name, _ in request.query_params.multi_items())):
        return
    known, faults = _parameters(request.scope["route"]), []
    for name, count in given.items():
        if name not in known:
            guess = f"Did you mean {close}? " if (close := nearest(name, list(known))) else ""
            takes = f"This route takes: {', '.join(known)}" if known else "This route takes none"
            faults.append(Fault("unknown parameter", guess + takes, column=name[:80]))
        elif count > 1 and not known[name]:
            faults.append(Fault("the parameter is given twice", "Ask for each value apart", column=name))
    if faults:
        raise InputError.of(faults)
