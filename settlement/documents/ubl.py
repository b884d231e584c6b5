"""An item as a UBL line states it."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from auction.exact.numbers import fixed, plain
from settlement.documents.invoices import Invoice
from settlement.documents.items import Item
from settlement.documents.vat import Vat, vat_on

# Item properties that let a receiver, and `gascap audit invoice`, match a line without reading its words.
NAMES = ("charge", "booking", "point", "site", "direction", "detail")
WAS, NOW = "amount before", "amount now"

# UN/ECE Recommendation 20 has no code for energy a day. Such a quantity counts in ones, and names its unit in words.
_UNIT_CODES = {"MWh": "MWH", "kWh": "KWH", "m3": "MTQ", "m3/d": "G52", "d": "DAY", "month": "MON"}
_ONE = "C62"


@dataclass(frozen=True)
class UblLine:
    item: Item
    quantity: str
    unit_code: str
    price: str
    vat: Vat
    properties: dict[str, str]


def signed(invoice: Invoice, amount: str | Decimal) -> str:
    """A credit note states what it credits as positive."""
    return fixed(_sign(invoice) * Fraction(amount), 2)


def _sign(invoice: Invoice) -> int:
    return -1 if invoice.kind == "credit note" else 1


def line_of(item: Item, invoice: Invoice) -> UblLine:
    """A price may not be negative (BR-27), so a refund's sign goes to its quantity."""
    price, vat = item.unit_price, vat_on(item.line.charge, invoice.buyer)
    quantity = _sign(invoice) * Fraction(item.quantity) * (-1 if price < 0 else 1)
    properties = {name: getattr(item.line, name) for name in NAMES} | {"unit": item.unit, "VAT ground": vat.reason}
    if item.why:
        properties |= {WAS: f"{item.was.amount:f}", NOW: f"{item.now.amount:f}"}
    filled = {name: value for name, value in properties.items() if value}
    return UblLine(item, plain(quantity), _UNIT_CODES.get(item.unit, _ONE), f"{price.copy_abs():f}", vat, filled)
