"""Reserve prices and clearing for a Python program. `auction` exports these."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from auction.pricing.quotes import Quote, Request, quote
from auction.pricing.rulebook import Layer, Places, Rulebook
from auction.tables.files import PathLike

if TYPE_CHECKING:
    import pandas as pd


def _rulebook(tariffs: Places, indices: Places) -> Rulebook:
    return Rulebook.of(Layer.shipped(), Layer.given(tariffs, indices))


def price(
    operator: str,
    point: str,
    direction: str,
    product: str,
    start: date | str,
    *,
    hours: int | None = None,
    as_of: date | str | None = None,
    interruptible: bool = False,
    capacity: Decimal | int | str | None = None,
    unit: str | None = None,
    end: date | str | None = None,
    booked: date | str | None = None,
    incremental: bool = False,
    category: str | None = None,
    tariffs: Places = (),
    indices: Places = (),
) -> Quote:
    """One quote, with its derivation. `tariffs` and `indices` are paths that add to what is shipped."""
    request = Request(
        operator,
        point,
        direction,
        product,
        start,
        hours,
        as_of,
        interruptible,
        capacity,
        unit,
        end,
        booked,
        incremental,
        category,
    )
    return quote(request, _rulebook(tariffs, indices), explain=True)


def price_table(requests: "pd.DataFrame", *, tariffs: Places = (), indices: Places = ()) -> "pd.DataFrame":
    """A quote for each row, under the same index. Prices are Decimals; a row that fails has `error` filled."""
    import pandas as pd

    from auction.pricing.batch import quote_sheet
    from auction.tables.frames import sheet_of

    filled = requests.fillna({"operator": "?"}) if "operator" in requests else requests  # an empty row is answered too
    records, columns = quote_sheet(sheet_of(filled, "requests"), _rulebook(tariffs, indices))
    rows = [[record.get(column) for column in columns] for record in records]
    return pd.DataFrame(rows, requests.index, list(columns), dtype=object)


def clear(auction: PathLike | Mapping[str, object], *, tariffs: Places = (), indices: Places = ()) -> dict[str, Any]:
    """Clear an auction file, or its content, with no ledger. The answer is that of `auction run --format json`."""
    from auction.clearing.sale import Sale
    from auction.clearing.terms import auction_of

    return Sale(auction_of(auction), _rulebook(tariffs, indices)).report().model_dump()
