"""A ledger that has kept many months, against one in its first."""

import statistics
from collections.abc import Iterator
from contextlib import ExitStack, closing

from auction.market.gasdays import Month
from bench import clients, workloads
from bench.timing import Row, Setting, Times, ratio
from settlement import Ledger

_LAST = Month(2021, 6)
_SHIPPERS, _TURNS = 20, 9
_PAGES = {"the month's page": "/months/{}", "its statement": "/statements?month={}", "the list of months": "/months"}


def old_ledger(setting: Setting) -> Iterator[Row]:
    """Each earlier month had an auction, was settled and invoiced, and is closed."""
    parties = workloads.parties(setting.folder)
    for name, new_ledger in setting.databases.items():
        urls, times = {"old": new_ledger(), "new": new_ledger()}, Times()
        with ExitStack() as stack:
            ledgers = {age: stack.enter_context(closing(Ledger(url))) for age, url in urls.items()}
            for month in (_LAST + (1 - setting.months)).through(_LAST + -1):
                clients.round_times(ledgers["old"], month)
                ledgers["old"].settle(_folder(setting, month, 0), str(month))
                ledgers["old"].invoice(str(month), parties)
                ledgers["old"].close_month(str(month))
            browsers = {age: stack.enter_context(clients.signed_in(url))[0] for age, url in urls.items()}
            for turn in range(_TURNS):
                folder = _folder(setting, _LAST, turn)
                for age, ledger in ledgers.items():
                    *bids, close = clients.round_times(ledger, _LAST)
                    times.add(f"{age} a round", statistics.median(bids))
                    times.add(f"{age} a closing round", close)
                    with times.of(f"{age} a month's run"):
                        ledger.settle(folder, str(_LAST))
                    for page, path in _PAGES.items():
                        with times.of(f"{age} {page}"):
                            browsers[age].get(path.format(_LAST)).raise_for_status()
        for job in ("a round", "a closing round", "a month's run", *_PAGES):
            measure = f"{name}: {job} in month {setting.months} ÷ in month 1"
            yield ratio(measure, times[f"old {job}"], times[f"new {job}"], 1.5)


def _folder(setting: Setting, month: Month, version: int) -> str:
    folder = setting.folder / f"{month}-{version}"
    workloads.days_of(folder, month, max(setting.bookings // 1000, _SHIPPERS), _SHIPPERS, version)
    return str(folder)
