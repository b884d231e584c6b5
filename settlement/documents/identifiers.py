"""Country codes, VAT numbers, IBANs and Peppol ids: their forms, and what an e-invoice's rules accept."""

import re
from collections.abc import Callable
from functools import cache

from stdnum import ean, iban, vatin
from stdnum.au import abn
from stdnum.be import vat as belgian
from stdnum.exceptions import InvalidComponent, ValidationError
from stdnum.no import orgnr as norwegian
from stdnum.se import orgnr as swedish

from auction.errors import InputError

_MEANT = {"UK": "GB", "EL": "GR", "XK": "1A"}
# Peppol's electronic address schemes, as of its release of May 2026.
_SCHEMES = frozenset(
    f"{number:04}"
    for number in (
        *(2, 7, 9, 60, 88, 96, 97, 106, 130, 135, 142, 151, 183, 184, 188, 190, 191, 192, 195, 196, 198, 199),
        *(200, 201, 204, 208, 209, 210, 211, 216, 218, 221, 225, 230, 235, 240, 242, 244, 245, 246, 248),
        *(9910, 9913, 9914, 9915, 9918, 9919, 9920, *range(9922, 9954), 9957, 9959),
    )
)
# The schemes whose numbers Peppol itself checks.
_NUMBERS: dict[str, tuple[str, Callable[[str], bool]]] = {
    "0007": (r"\d{10}", swedish.is_valid),
    "0088": (r"\d{13}", ean.is_valid),
    "0096": (r"\d{10}", bool),
    "0151": (r"\d{11}", abn.is_valid),
    "0184": (r"(DK)?\d{8}", bool),
    "0192": (r"\d{9}", norwegian.is_valid),
    "0198": (r"DK\d{8}", bool),
    "0208": (r"\d{10}", belgian.is_valid),
}


def shaped(pattern: str, example: str) -> Callable[[str], str]:
    def check(text: str) -> str:
        if not re.fullmatch(pattern, compact := text.replace(" ", "").upper()):
            raise InputError("not in the usual form", f"Write it like {example}")
        return compact

    return check


@cache
def countries() -> dict[str, str]:
    """Names by code. EN 16931 takes ISO 3166-1, with Kosovo and Northern Ireland besides (BR-CL-14)."""
    import pycountry

    names = {each.alpha_2: getattr(each, "common_name", each.name) for each in pycountry.countries}
    return names | {"1A": "Kosovo", "XI": "Northern Ireland"}


def country_name(code: str) -> str:
    return countries()[code]


def check_country(code: str) -> None:
    if code not in countries():
        raise InputError("not a country code that an e-invoice may carry", _remedy(code))


def check_vat_prefix(number: str) -> None:
    """Greece alone may use a prefix that is not its country code (BR-CO-09)."""
    if number and number[:2] not in (*countries(), "EL"):
        raise InputError("its prefix is not one that an e-invoice may carry", _remedy(number[:2]))


def _remedy(code: str) -> str:
    return f"Use {_MEANT[code]}" if code in _MEANT else "Use the country's two letters from ISO 3166"


def vat_number_fails(number: str) -> bool:
    try:
        vatin.validate(number)
    except ValidationError as error:  # a country whose numbers the library does not know passes
        return not isinstance(error, InvalidComponent) and not number.startswith("1A")
    return False


def iban_fails(number: str) -> bool:
    return not iban.is_valid(number, check_country=False)


def peppol_id(text: str) -> str:
    """As SCHEME:NUMBER. A directory shows it behind a prefix, which is dropped."""
    scheme, _, number = text.replace(" ", "").rpartition("::")[2].partition(":")
    if scheme not in _SCHEMES or not number:
        raise InputError("not a Peppol id", "Write its scheme and its number, like 0245:1020000003")
    form, holds = _NUMBERS.get(scheme, (".+", bool))
    if not (re.fullmatch(form, number, re.ASCII) and holds(number)):
        raise InputError(f"not a valid number of Peppol's scheme {scheme}", "Check it in the Peppol Directory")
    return f"{scheme}:{number}"
