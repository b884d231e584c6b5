"""The VAT of an invoice's items, and that VAT in the seller's own currency."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import MAX_PREC, Context, Decimal
from fractions import Fraction
from functools import reduce

from pydantic import BaseModel

from auction.exact.numbers import fixed, rounded
from settlement.documents.parties import Party

# EN 16931's category for each treatment, and the words that an invoice has where it adds no VAT.
_CATEGORIES = {
    "standard": ("S", ""),
    "reverse_charge": ("AE", "Reverse charge"),
    "exempt": ("E", "Exempt from VAT"),
    "export": ("G", "Export outside the EU"),
}
_EURO_AREA = (
    *("AT", "BE", "BG", "CY", "DE", "EE", "ES", "FI", "FR", "GR", "HR", "IE", "IT", "LT", "LU", "LV", "MT", "NL"),
    *("PT", "SI", "SK"),
)
_CURRENCIES = dict.fromkeys(_EURO_AREA, "EUR") | {
    "CZ": "CZK",
    "DK": "DKK",
    "HU": "HUF",
    "PL": "PLN",
    "RO": "RON",
    "SE": "SEK",
    "CH": "CHF",
    "GB": "GBP",
    "XI": "GBP",
    "NO": "NOK",
}
_BEFORE_THE_EURO = {"BG": ("BGN", 2026), "HR": ("HRK", 2023)}  # with the year in which it came


class Vat(BaseModel, frozen=True):
    category: str
    rate: str
    reason: str


class Tax(Vat, frozen=True):
    base: str
    tax: str


class Conversion(BaseModel, frozen=True):
    currency: str
    factor: str  # an exact ratio, for one unit of the invoice's currency
    quoted: str  # the published rate and its day, in words


class HomeVat(Conversion, frozen=True):
    """Article 230 of the VAT Directive wants the VAT in the national currency too."""

    vat: str


_UNROUNDED = Context(prec=MAX_PREC)
_INTEREST = Vat(category="E", rate="0", reason="Default interest is no consideration for a supply")


def total_of(amounts: Iterable[str | Decimal]) -> Fraction:
    return Fraction(reduce(_UNROUNDED.add, map(Decimal, amounts), Decimal(0)))


def vat_on(charge: str, buyer: Party) -> Vat:
    if charge == "default_interest":
        return _INTEREST
    category, words = _CATEGORIES[buyer.vat]
    reason = words and (buyer.vat_reason or words)
    if buyer.vat == "reverse_charge" and words not in reason:  # Article 226(11a) prescribes these very words
        reason = f"{words}: {reason}"
    return Vat(category=category, rate=buyer.vat_rate, reason=reason)


def taxes_on(amounts: Iterable[tuple[Vat, Decimal]], earlier: Sequence[Tax]) -> list[Tax]:
    """VAT is rounded once, on all that the `earlier` documents and this one bill at a rate. So documents that
    together cancel a supply cancel its VAT too."""
    bases: dict[Vat, Fraction] = {}
    for vat, amount in amounts:
        bases[vat] = bases.get(vat, 0) + Fraction(amount)
    taxes = []
    for vat, base in bases.items():
        alike = [each for each in earlier if each.rate == vat.rate]
        whole = rounded((total_of(each.base for each in alike) + base) * Fraction(vat.rate) / 100, 2)
        tax = whole - total_of(each.tax for each in alike)
        taxes.append(Tax(**vars(vat), base=fixed(base, 2), tax=fixed(tax, 2)))
    return taxes


def by_category(taxes: Sequence[Tax]) -> list[Tax]:
    """EN 16931 has one total for each category and rate, so that total names all their grounds."""
    alike: dict[tuple[str, str], list[Tax]] = {}
    for tax in taxes:
        alike.setdefault((tax.category, tax.rate), []).append(tax)
    return [
        Tax(
            category=category,
            rate=rate,
            reason="; ".join(each.reason for each in own),
            base=fixed(total_of(each.base for each in own), 2),
            tax=fixed(total_of(each.tax for each in own), 2),
        )
        for (category, rate), own in alike.items()
    ]


def home_currency(country: str, day: date) -> str | None:
    """None where gascap does not know it."""
    former, until = _BEFORE_THE_EURO.get(country, ("", 0))
    return former if day.year < until else _CURRENCIES.get(country)


def converted(vat: str, conversion: Conversion, earlier: Sequence[tuple[str, HomeVat]]) -> HomeVat:
    """Rounded once over the `earlier` documents' VAT and this one's, as `taxes_on` does."""
    whole = rounded(total_of([vat, *(each for each, _ in earlier)]) * Fraction(conversion.factor), 2)
    own = whole - total_of(home.vat for _, home in earlier)
    return HomeVat(**vars(conversion) | {"vat": fixed(own, 2)})
