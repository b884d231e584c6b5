"""The gas days and the hours that a row of ENTSOG's covers."""

from datetime import UTC, date, datetime

from auction.errors import InputError
from auction.market.gasdays import DAY, HOUR

_LONGEST_DAYS = 40 * 366


def _day_at(moment: datetime) -> date:
    """Operators start a day at 06:00, at midnight, or by a slip of the clock at 23:00 on its eve."""
    return (moment.replace(tzinfo=None) + 6 * HOUR).date()


def is_repeated(moment: datetime) -> bool:
    """Whether it has no offset of its own, and lies in the hour that comes twice in October."""
    return (moment.replace(fold=1).utcoffset() or HOUR) < (moment.utcoffset() or HOUR)


def days_between(begins: datetime, ends: datetime | None) -> tuple[date, date]:
    """The first and the last. With no end it is a single day."""
    first = _day_at(begins)
    last = _day_at(ends) - DAY if ends else first
    if not first <= last <= first + _LONGEST_DAYS * DAY:
        raise InputError("its period does not run forwards for whole days")
    return first, last


def hours_between(begins: datetime, ends: datetime | None) -> list[datetime]:
    """The start of each, in UTC. With no offset, the hour that the clocks repeat ends at 02:00 the first time and at
    03:00 the second."""
    if not ends:
        return [begins.astimezone(UTC)]
    if is_repeated(ends) and ends.replace(tzinfo=None) == begins.replace(tzinfo=None):
        ends = ends.replace(fold=1)
    elif is_repeated(begins) and ends.utcoffset() != begins.utcoffset():
        begins = begins.replace(fold=1)
    begins, ends = begins.astimezone(UTC), ends.astimezone(UTC)
    count, rest = divmod(ends - begins, HOUR)
    if rest or not 0 < count <= 24 * 366:
        raise InputError("its period does not run forwards for whole hours")
    return [begins + n * HOUR for n in range(count)]
