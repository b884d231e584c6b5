"""Reserve prices and clearing for a Python program. `auction` exports these."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from auction.market.names import fold, nearest
from auction.pricing.quotes import Quote, Request, quote
from auction.pricing.rulebook import Layer, Places, Rulebook
from auction.tables.files import PathLike
from auction.tables.notebooks import Derivation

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
    found = quote(request, _rulebook(tariffs, indices), explain=True)
    return replace(found, derivation=Derivation(found.derivation))


def price_table(requests: "pd.DataFrame", *, tariffs: Places = (), indices: Places = ()) -> "pd.DataFrame":
    """A quote for each row, under the same index. Prices are Decimals; a row that fails has `error` filled.

    Further columns come back as they are, after ours.
    """
    import pandas as pd

    from auction.pricing.batch import COLUMNS, quote_sheet
    from auction.tables.frames import sheet_of

    known = {fold(column.name): column.name for column in COLUMNS}
    is_further = [fold(str(name)) not in known for name in requests.columns]
    further, asked = requests.loc[:, is_further], requests.loc[:, [not each for each in is_further]]
    for name in map(str, further.columns):
        if (close := nearest(name, known)) and close not in asked and not name.startswith("#"):
            warnings.warn(f"The column {name} is passed through, and not priced. Did you mean {close}?", stacklevel=2)
    filled = asked.fillna({"operator": "?"}) if "operator" in asked else asked  # an empty row is answered too
    records, columns = quote_sheet(sheet_of(filled, "requests"), _rulebook(tariffs, indices))
    rows = [[record.get(column) for column in columns] for record in records]
    answers = pd.DataFrame(rows, requests.index, list(columns), dtype=object)
    return pd.concat([answers, further.rename(columns={name: f"your_{name}" for name in columns})], axis=1)


def clear(auction: PathLike | Mapping[str, object], *, tariffs: Places = (), indices: Places = ()) -> dict[str, Any]:
    """Clear an auction file, or its content, with no ledger. The answer is that of `auction run --format json`."""
    from auction.clearing.sale import Sale
    from auction.clearing.terms import auction_of

    return Sale(auction_of(auction), _rulebook(tariffs, indices)).report().model_dump()
