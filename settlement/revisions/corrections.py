"""Each correction, and the revision of the rules that brought it. docs/corrections.md lists them for users."""

from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass

from auction.clearing import wins
from auction.errors import InputError
from auction.indices import series
from auction.pricing import eustream, exchange, plinovodi
from auction.revisions import reverting
from auction.tables.workbooks import xlsx
from settlement.charges import terms
from settlement.charges.eustream import ceghix, rates, simultaneous
from settlement.charges.plinovodi import emergency
from settlement.revisions import superseded

REVISION = 2  # which every new run records
FIRST_REVISION = 1  # of a run that records none


@dataclass(frozen=True, eq=False)
class Correction:
    name: str
    revision: int
    paragraph: str
    earlier_forms: Mapping[object, object]  # from each rule that it changed to what that rule was


CORRECTIONS = (
    Correction(
        "shorter-products",
        2,
        "ÚRSO's three decisions, point 3.2",
        {rates.counting_for: superseded.every_product_counts},
    ),
    Correction(
        "empty-bookings",
        2,
        "ÚRSO's three decisions, point 3.5; ERO 1/2018, point 1.2.2",
        {terms.holds_capacity: superseded.empty_bookings_count},
    ),
    Correction(
        "incremental-whole",
        2,
        "ÚRSO 0021/2017/P, point 3.19",
        {
            rates.includes_new_capacity: superseded.only_the_new_booking,
            wins.includes_new_capacity: superseded.only_the_new_win,
        },
    ),
    Correction(
        "holidays",
        2,
        "ÚRSO 0021/2017/P, points 5.4 and 5.5",
        {ceghix.working_days: superseded.holidays_are_working_days},
    ),
    Correction(
        "discount-after-cut",
        2,
        "ÚRSO 0003/2012/P, point 3.14",
        {simultaneous.paid_share: superseded.as_if_uninterrupted},
    ),
    Correction(
        "concluded-earlier",
        2,
        "ÚRSO 0003/2012/P, point 3.15",
        {eustream.check_concluded: superseded.any_day_of_conclusion},
    ),
    Correction(
        "seasonal-2022",
        2,
        "Official Gazette of Slovenia 48/21, item 960",
        {plinovodi.seasonal_table: superseded.first_seasonal_table},
    ),
    Correction(
        "emergency-once",
        2,
        "Energy Agency act EVA 2019-2430-0027, Article 38",
        {emergency.within_limits: superseded.only_the_alternative_limits},
    ),
    Correction(
        "index-revisions",
        2,
        "ÚRSO 0021/2017/P, point 3.9",
        {series.earlier_vintages: superseded.new_values_erase_all},
    ),
    Correction(
        "bundle-rate",
        2,
        "Regulation (EU) 2017/460, Article 21",
        {exchange.rate_for: superseded.the_auction_days_rate},
    ),
    Correction(
        "strict-workbooks",
        2,
        "the input that was given in Strict Open XML",
        {xlsx.as_transitional: superseded.strict_workbooks_are_empty},
    ),
)


def made_after(revision: int) -> list[Correction]:
    if revision > REVISION:
        raise InputError(f"revision {revision} of the rules is from a newer gascap", "Upgrade gascap")
    return [correction for correction in CORRECTIONS if correction.revision > revision]


def without(corrections: Iterable[Correction]) -> AbstractContextManager[None]:
    """Where a rule was corrected twice, the earlier correction knows its earliest form."""
    newest_first = sorted(corrections, key=lambda correction: -correction.revision)
    return reverting({rule: form for each in newest_first for rule, form in each.earlier_forms.items()})
