"""A DataFrame as a sheet, so that it meets the same reader as a file."""

import csv
import io
from decimal import Decimal
from typing import cast

import numpy as np
import pandas as pd

from auction.errors import InputError
from auction.tables.files import File, Style
from auction.tables.sheets import Sheet
from auction.tables.workbooks.cells import number_text
from auction.tables.writer import as_text

_WHOLE_FLOATS = 2**53
_FLOAT_DIGITS = 15  # any decimal of so many survives as a float, so the shortest one is what was typed


def _float_text(value: float | np.floating) -> str:
    if value.is_integer() and abs(float(value)) < _WHOLE_FLOATS:  # pandas makes floats of whole numbers beside a blank
        return str(int(value))
    if not np.isfinite(value) or len(Decimal(str(value)).normalize().as_tuple().digits) > _FLOAT_DIGITS:
        remedy = "Round it, or use strings or Decimals, as read_csv(dtype=str) gives"
        raise InputError(f"a float is not exact beyond {_FLOAT_DIGITS} digits", remedy, value=str(value))
    return number_text(float(str(value)), percent=False)


def sheet_of(frame: pd.DataFrame, name: str) -> Sheet:
    def text(value: object, row: int, column: str) -> str:
        if pd.isna(cast(float, value)) is True:
            return ""
        try:
            return _float_text(value) if isinstance(value, float | np.floating) else as_text(value)
        except InputError as error:
            raise error.at(file=name, row=row, column=column) from None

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
