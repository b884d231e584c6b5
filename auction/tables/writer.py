"""The one writer: records as an aligned table for a person, as CSV or as JSON."""

import csv
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import is_dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TextIO

from pydantic import BaseModel

from auction.exact.numbers import decimal

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NUMERAL = re.compile(r"-?[0-9][0-9,]*(\.[0-9]+)?")
_AS_THEY_ARE = frozenset({str, bool, type(None)})

Record = Mapping[str, object]


def as_text(value: object) -> str:
    if type(value) is Fraction:
        value = decimal(value)
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value)


def as_json(value: object) -> object:
    """Numbers become strings, because JSON's own lose digits."""
    if type(value) in _AS_THEY_ARE:
        return value
    if isinstance(value, dict):
        return {str(key): each if type(each) in _AS_THEY_ARE else as_json(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(as_json, value))
    return as_json(vars(value)) if isinstance(value, BaseModel) or is_dataclass(value) else as_text(value)


def shielded(value: object) -> str:
    """A spreadsheet runs text that starts like a formula, unless an apostrophe leads it."""
    text = as_text(value)
    return f"'{text}" if text.startswith(FORMULA_STARTS) and not _NUMERAL.fullmatch(text) else text


def write_json(value: object, out: TextIO) -> None:
    out.write(json.dumps(as_json(value), indent=2, ensure_ascii=False) + "\n")


def write(records: Iterable[Record], columns: Sequence[str], form: str, out: TextIO) -> None:
    if form == "json":
        write_json([{column: record.get(column) for column in columns} for record in records], out)
    elif form == "csv":
        writer = csv.writer(out, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows([shielded(record.get(column)) for column in columns] for record in records)
    else:
        out.write(aligned(records, columns) + "\n")


def aligned(records: Iterable[Record], columns: Sequence[str]) -> str:
    """Columns that are blank throughout are left out, and numbers are set to the right."""
    rows = [[as_text(record.get(column)) for column in columns] for record in records]
    laid = []
    for position, column in enumerate(columns):
        cells = [row[position] for row in rows]
        if any(cells) or not rows:
            width = max(map(len, [column, *cells]))
            pad = str.rjust if all(_NUMERAL.fullmatch(cell) for cell in cells if cell) else str.ljust
            laid.append([pad(cell, width) for cell in (column, "-" * width, *cells)])
    return "\n".join("  ".join(line).rstrip() for line in zip(*laid, strict=True))
