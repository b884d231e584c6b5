"""A DataFrame as a sheet, so that it meets the same reader as a file."""

import csv
import io
from typing import cast

import pandas as pd

from auction.errors import InputError
from auction.tables.files import File, Style
from auction.tables.sheets import Sheet
from auction.tables.writer import as_text

_WHOLE_FLOATS = 2**53


def sheet_of(frame: pd.DataFrame, name: str) -> Sheet:
    def text(value: object, row: int, column: str) -> str:
        if pd.isna(cast(float, value)):
            return ""
        if not isinstance(value, float):
            return as_text(value)
        if value.is_integer() and abs(value) < _WHOLE_FLOATS:  # pandas makes floats of whole numbers beside a blank
            return str(int(value))
        remedy = "Use strings or Decimals, as read_csv(dtype=str) gives"
        raise InputError("a float is not exact", remedy, file=name, row=row, column=column, value=str(value))

    header = list(map(str, frame.columns))
    rows = (
        [text(value, number, column) for value, column in zip(values, header, strict=True)]
        for number, values in enumerate(frame.itertuples(index=False), 2)
    )
    return Sheet(name, Style(), cells=[header, *rows])


def as_csv(frame: pd.DataFrame, name: str) -> File:
    text = io.StringIO()
    csv.writer(text).writerows(sheet_of(frame, name).cells or ())
    return File(name, text.getvalue().encode(errors="replace"))
