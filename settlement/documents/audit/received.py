"""Reading a UBL invoice or credit note, whoever wrote it. A credit note's amounts become negative."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from auction.errors import InputError
from auction.market.gasdays import Month
from auction.tables.files import File

_UBL = "urn:oasis:names:specification:ubl:schema:xsd:"
_KINDS = {f"{{{_UBL}{kind}-2}}{kind}": kind for kind in ("Invoice", "CreditNote")}
_NUMERAL = re.compile(r"[+-]?(\d{1,30}(\.\d{0,30})?|\.\d{1,30})", re.ASCII)
_WORDS = ("Item/Name", "Item/Description", "Note", "Item/SellersItemIdentification/ID", "AllowanceChargeReason")
_TOTALS = (
    *("LineExtensionAmount", "TaxExclusiveAmount", "TaxInclusiveAmount", "AllowanceTotalAmount"),
    *("ChargeTotalAmount", "PrepaidAmount", "PayableRoundingAmount", "PayableAmount"),
)

Category = tuple[str, Fraction]  # of VAT, with its rate


@dataclass(frozen=True)
class ReceivedLine:
    name: str
    words: str  # all that it says of itself
    properties: dict[str, str]
    month: Month | None
    amount: Fraction
    by_price: Fraction | None  # its quantity times its price, with its own allowances and charges
    category: Category


@dataclass(frozen=True)
class Subtotal:
    category: Category
    base: Fraction
    tax: Fraction


@dataclass(frozen=True)
class Named:
    id: str
    name: str
    vat_id: str


@dataclass(frozen=True)
class Received:
    number: str
    corrects: bool
    month: Month | None
    currency: str
    seller: Named
    buyer: Named
    lines: list[ReceivedLine]
    adjustments: list[ReceivedLine]  # allowances and charges on the whole document
    subtotals: list[Subtotal]
    vat: Fraction
    totals: dict[str, Fraction]  # by their names in UBL


def is_xml(file: File) -> bool:
    return file.content[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n").startswith(b"<")


def read_ubl(file: File) -> Received:
    try:
        root: Element = ElementTree.fromstring(file.content, forbid_dtd=True)
    except (ParseError, DefusedXmlException, LookupError, ValueError) as error:
        raise InputError(f"cannot be read as XML: {error}", "Ask for the file again", file=file.name) from None
    # An access point may hand it over inside its envelope.
    if (document := next((each for each in root.iter() if each.tag in _KINDS), None)) is None:
        raise InputError("is XML, and no UBL invoice or credit note", "Give UBL 2.1, or a table", file=file.name)
    try:
        return _document(document, _KINDS[document.tag])
    except InputError as error:
        raise error.at(file=file.name) from None


def _all(element: Element, path: str) -> list[Element]:
    return element.findall("/".join(f"{{*}}{name}" for name in path.split("/")))


def _text(element: Element, path: str) -> str:
    return " ".join(" ".join(each.text or "" for each in _all(element, path)[:1]).split())


def _number(element: Element, path: str, default: int = 0) -> Fraction:
    if (text := _text(element, path)) and not _NUMERAL.fullmatch(text):
        raise InputError("not a number", "Ask for the file again", column=path, value=text)
    return Fraction(text or default)


def _month(element: Element) -> Month | None:
    for path in ("InvoicePeriod/StartDate", "InvoicePeriod/EndDate", "TaxPointDate", "Delivery/ActualDeliveryDate"):
        with suppress(ValueError):
            return Month.of(date.fromisoformat(_text(element, path)[:10]))
    return None


def _category(element: Element, path: str) -> Category:
    return _text(element, f"{path}/ID"), _number(element, f"{path}/Percent")


def _adjustment(element: Element) -> Fraction:
    return _number(element, "Amount") * (1 if _text(element, "ChargeIndicator") in ("true", "1") else -1)


def _words(element: Element) -> list[str]:
    return [text for path in _WORDS if (text := _text(element, path))]


def _line(element: Element, sign: int) -> ReceivedLine:
    quantity = _number(element, "InvoicedQuantity" if sign > 0 else "CreditedQuantity")
    price = _number(element, "Price/PriceAmount") / (_number(element, "Price/BaseQuantity") or 1)
    by_price = quantity * price + sum(map(_adjustment, _all(element, "AllowanceCharge")))
    properties = {_text(each, "Name"): _text(each, "Value") for each in _all(element, "Item/AdditionalItemProperty")}
    words = _words(element) or [f"line {_text(element, 'ID')}"]
    return ReceivedLine(
        name=words[0],
        words=", ".join([*words, *properties.values()]),
        properties=properties,
        month=_month(element),
        amount=sign * _number(element, "LineExtensionAmount"),
        by_price=sign * by_price if _all(element, "Price/PriceAmount") else None,
        category=_category(element, "Item/ClassifiedTaxCategory"),
    )


def _named(document: Element, role: str) -> Named:
    paths = "PartyIdentification/ID", "PartyLegalEntity/RegistrationName", "PartyTaxScheme/CompanyID"
    return Named(*(_text(document, f"Accounting{role}Party/Party/{path}") for path in paths))


def _document(document: Element, kind: str) -> Received:
    sign, currency = 1 if kind == "Invoice" else -1, _text(document, "DocumentCurrencyCode")
    adjustments = []
    for each in _all(document, "AllowanceCharge"):
        name = ", ".join(_words(each)) or "An allowance or a charge"
        adjustments.append(
            ReceivedLine(name, name, {}, None, sign * _adjustment(each), None, _category(each, "TaxCategory"))
        )
    subtotals = [
        Subtotal(
            _category(each, "TaxCategory"), sign * _number(each, "TaxableAmount"), sign * _number(each, "TaxAmount")
        )
        for each in _all(document, "TaxTotal/TaxSubtotal")
    ]
    vat = (_number(each, "TaxAmount") for each in _all(document, "TaxTotal") if _all(each, "TaxSubtotal"))
    return Received(
        number=_text(document, "ID"),
        corrects=sign < 0 or bool(_all(document, "BillingReference")),
        month=_month(document),
        currency=currency,
        seller=_named(document, "Supplier"),
        buyer=_named(document, "Customer"),
        lines=[_line(each, sign) for each in _all(document, f"{kind}Line")],
        adjustments=adjustments,
        subtotals=subtotals,
        vat=sign * next(vat, Fraction(0)),
        totals={name: sign * _number(document, f"LegalMonetaryTotal/{name}") for name in _TOTALS},
    )
