"""The gas days and the hours that a row of ENTSOG's covers."""

from datetime import UTC, date, datetime

from auction.errors import InputError
from auction.market.gasdays import DAY, HOUR
from auction.publishers.reading import moment

_LONGEST_DAYS = 40 * 366


def day_at(text: str) -> date:
    """Operators start a day at 06:00, at midnight, or by a slip of the clock at 23:00 on its eve."""
    return (moment(text).replace(tzinfo=None) + 6 * HOUR).date()


def days_between(start: str, end: str) -> tuple[date, date]:
    """The first and the last. The `end` is exclusive, and without one it is a single day."""
    first = day_at(start)
    last = day_at(end) - DAY if end else first
    if not first <= last <= first + _LONGEST_DAYS * DAY:
        raise InputError("its period does not run forwards for whole days", column="period_to", value=end)
    return first, last


def hours_between(start: str, end: str) -> list[datetime]:
    """The start of each, in UTC. With no offset, the hour that the clocks repeat ends at 02:00 the first time and at
    03:00 the second."""
    begins = moment(start)
    if not end:
        return [begins.astimezone(UTC)]
    ends = moment(end)
    if ends.replace(fold=1).utcoffset() != ends.utcoffset() and ends.replace(tzinfo=None) == begins.replace(
        tzinfo=None
    ):
        ends = ends.replace(fold=1)
    elif begins.replace(fold=1).utcoffset() != begins.utcoffset() and ends.utcoffset() != begins.utcoffset():
        begins = begins.replace(fold=1)
    begins, ends = begins.astimezone(UTC), ends.astimezone(UTC)
    count, rest = divmod(ends - begins, HOUR)
    if rest or not 0 < count <= 24 * 366:
        raise InputError("its period does not run forwards for whole hours", column="period_to", value=end)
    return [begins + n * HOUR for n in range(count)]
