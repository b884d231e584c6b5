"""A received document against itself: its lines' arithmetic, its VAT and its totals, as EN 16931 defines them."""

from collections.abc import Iterator
from fractions import Fraction

from auction.exact.numbers import plain, rounded
from settlement.documents.audit.comparison import Compared
from settlement.documents.audit.received import Received

_CENT = Fraction(1, 100)
_LINE_SLACK = 2 * _CENT  # as Peppol allows, for a rounded price
_TAXED = ("S", "L", "M", "B")  # the categories with a rate above 0


def wrong_sums(document: Received) -> Iterator[Compared]:
    """Each figure is checked against the stated ones that it rests on, so that one slip is listed once."""
    checks = {"wrong VAT": _vat(document), "wrong total": _totals(document)}
    for result, figures in checks.items():
        for name, stated, due, slack in figures:
            if abs(stated - due) > slack:
                names, description = {"currency": document.currency}, f"{document.number}: {name}"
                yield Compared(names, stated, due, description=description, result=result)


Figure = tuple[str, Fraction, Fraction, Fraction | int]  # its name, as stated, as it should be, and the slack


def _vat(document: Received) -> Iterator[Figure]:
    lines, subtotals = [*document.lines, *document.adjustments], document.subtotals
    for category in dict.fromkeys([*(each.category for each in subtotals), *(each.category for each in lines)]):
        code, rate = category
        name, own = f"category {code} at {plain(rate)}%", [each for each in subtotals if each.category == category]
        base, tax = sum((each.base for each in own), Fraction(0)), sum((each.tax for each in own), Fraction(0))
        due = sum((each.amount for each in lines if each.category == category), Fraction(0))
        yield f"the amount taxed in {name}", base, due, 0
        # A correction may round the VAT of the whole supply once, which moves its own by a cent.
        slack = _CENT if document.corrects and code in _TAXED else 0
        yield f"the VAT in {name}", tax, rounded(base * rate / 100, 2) if code in _TAXED else Fraction(0), slack
    yield "the total VAT", document.vat, sum((each.tax for each in subtotals), Fraction(0)), 0


def _totals(document: Received) -> Iterator[Figure]:
    for line in document.lines:
        if line.by_price is not None:
            yield f"the quantity times the price of {line.name}", line.amount, rounded(line.by_price, 2), _LINE_SLACK
    stated = document.totals
    lines, adjusted = (
        sum((each.amount for each in part), Fraction(0)) for part in (document.lines, document.adjustments)
    )
    net, gross = stated["TaxExclusiveAmount"], stated["TaxInclusiveAmount"]
    yield "the sum of the lines", stated["LineExtensionAmount"], lines, 0
    yield "the charges less the allowances", stated["ChargeTotalAmount"] - stated["AllowanceTotalAmount"], adjusted, 0
    yield "the total without VAT", net, stated["LineExtensionAmount"] + adjusted, 0
    yield "the total with VAT", gross, net + document.vat, 0
    payable = gross - stated["PrepaidAmount"] + stated["PayableRoundingAmount"]
    yield "the amount to pay", stated["PayableAmount"], payable, 0
