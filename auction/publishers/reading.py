"""What the platforms' files have in common."""

import re
from collections.abc import Sequence
from datetime import datetime, time

from auction.errors import Findings, InputError
from auction.market.gasdays import CENTRAL_EUROPE, within_limits
from auction.tables.cells import Cells
from auction.tables.columns import Column
from auction.tables.dates import parse_day
from auction.tables.files import File
from auction.tables.reader import read_table
from auction.tables.sheets import only_sheet
from auction.tariffs.catalogue import Catalogue, Operator

_DAY_AND_TIME = re.compile(r"(.*?)\s+(\d\d?):(\d\d)(?::00)?")


def published_rows(file: File, columns: Sequence[Column], findings: Findings) -> list[Cells]:
    sheet = read_table(only_sheet(file, findings), columns, findings, published=True)
    findings.raise_any()
    return [Cells(sheet.rows, row) for row in range(len(sheet.rows))]


def moment(text: str) -> datetime:
    """In Central European time, which is what a time with no offset means. Midnight stays on its own date."""
    try:
        found = datetime.fromisoformat(text)
    except ValueError:
        match = _DAY_AND_TIME.fullmatch(text)
        day, hour, minute = (match[1], int(match[2]), int(match[3])) if match else (text, 0, 0)
        if hour > 23 or minute > 59:
            raise InputError("no such time", "Write it like 01.10.2019 06:00", value=text) from None
        found = datetime.combine(parse_day(day, None), time(hour, minute))
    within_limits(found.date())
    return found.astimezone(CENTRAL_EUROPE) if found.tzinfo and found.hour else found.replace(tzinfo=CENTRAL_EUROPE)


def known_operator(tariffs: Catalogue, *spellings: str) -> Operator | None:
    name = next(filter(None, map(tariffs.operators.get, filter(None, spellings))), None)
    return tariffs.operator(name) if name else None


def known_point(operator: Operator, *spellings: str) -> str | None:
    return next(filter(None, map(operator.points.get, filter(None, spellings))), None)
