"""A spreadsheet's cell as the text that was typed, whatever the format that holds it."""

import re
from collections.abc import Sized
from datetime import datetime, time
from decimal import Decimal

from auction import limits
from auction.errors import InputError

Sheets = dict[str, list[list[str]]]  # by title

_SPREADSHEET_ROWS = 2**20


def is_percent(number_format: str) -> bool:
    return "%" in re.sub(r'".*?"|\\.', "", number_format)


def number_text(value: float, percent: bool) -> str:
    # A spreadsheet keeps 15 significant digits, so these are the digits that were typed, with no binary residue.
    number = Decimal(value if isinstance(value, int) else f"{value:.15g}")
    digits = f"{(number * 100).normalize() if percent else number:f}"
    # A trailing zero tells 1.250 from a thousands group, whatever the text cells around it do.
    return digits + "0" * bool(re.fullmatch(r"-?\d+\.\d{3}", digits)) + "%" * percent


def moment_text(value: datetime) -> str:
    return str(value.date() if value.time() == time() else value)


def holds_error(cell: str, shown: str) -> InputError:
    return InputError("the cell holds an error", "Mend its formula", column=f"cell {cell}", value=shown)


def check_size(title: str, columns: int, rows: Sized, more_rows: int = 1) -> None:
    if columns > limits.COLUMNS or len(rows) + more_rows > _SPREADSHEET_ROWS:
        problem = f"sheet {title!r} passes {limits.COLUMNS} columns or {_SPREADSHEET_ROWS} rows"
        raise InputError(problem, "Remove the stray cells")
