"""An API's answer in JSON, as the table of its rows."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from auction.errors import InputError
from auction.tables.sheets import Sheet
from auction.tables.writer import as_text

Row = Mapping[str, object]


def rows_in(text: str | bytes) -> list[Row]:
    """A list of objects, alone or as the one such list of an envelope."""
    try:
        answer = json.loads(text, parse_float=Decimal, parse_constant=str)
    except (ValueError, RecursionError, ArithmeticError) as error:
        raise InputError(f"not valid JSON: {getattr(error, 'msg', 'it cannot be read')}", "Download it again") from None
    parts = answer.values() if isinstance(answer, dict) else [answer]
    lists = [part for part in parts if isinstance(part, list) and all(isinstance(row, dict) for row in part)]
    if not lists:
        said = answer.get("message") if isinstance(answer, dict) else None
        raise InputError("JSON with no list of rows", "Download it again", value=str(said) if said else None)
    return max(lists, key=len)


def cells_of(rows: Sequence[Row]) -> list[list[str]]:
    names = list(dict.fromkeys(name for row in rows for name in row))
    return [names, *([_text(row.get(name)) for name in names] for row in rows)]


def _text(value: object) -> str:
    """A number too large or too small to write out is left for the reader of numbers to refuse."""
    return str(value) if isinstance(value, Decimal) and abs(value.adjusted()) > 100 else as_text(value)


def as_sheet(sheet: Sheet) -> Sheet:
    """Any other sheet stays as it is."""
    if not sheet.text.lstrip().startswith(("{", "[")):
        return sheet
    try:
        if not (rows := rows_in(sheet.text)):
            raise InputError("holds no rows", "Check the query")
    except InputError as error:
        raise error.at(file=sheet.name) from None
    return replace(sheet, text="", cells=cells_of(rows), style=replace(sheet.style, decimal="point"))
