"""OFFCAP: the platform's validated offer, with our reserve price and steps, for each of its operators."""

from fractions import Fraction

from auction.pricing.prices import PricedSide
from auction.tables.files import File
from settlement.documents.edigas.markup import Addressee, Field, code_for, message
from settlement.documents.edigas.sales import Sold
from settlement.model import edigas

_ROOT = "CapacityAllocationInitialisation:SoOfferedCapacityDocument"


def offers(sold: Sold) -> list[File]:
    """Its validity starts when the auction opens, which is how a reader learns its day."""
    header = sold.header("OFFCAP", _ROOT, (sold.held[0], max(sold.period[1], sold.held[1])))
    status = edigas.CANCELLED if sold.summary.status == "cancelled" else edigas.ACTIVE
    return [
        message(
            header,
            "AMW",
            Addressee(side.operator, sold.operator(side), edigas.OPERATOR),
            [("status.statusCode", status), ("ProductIdentification_Reference", _product(sold, side))],
        )
        for side in sold.ours()
    ]


def _product(sold: Sold, recipient: PricedSide) -> list[Field]:
    auction = sold.auction
    remarks = [edigas.INCREMENTAL] * auction.incremental
    for side, priced in zip(auction.sides, sold.summary.sides, strict=True):
        remarks += [f"{edigas.CATEGORY.format(priced.direction)}{side.category}."] if side.category else []
    return [
        ("identification", edigas.reference(auction.id)),
        ("referenceCode", "ZSD"),
        ("soShare_Rate.value", Fraction(recipient.share) * 100 if sold.bundled == edigas.YES else None),
        ("complementaryText.text", " ".join(remarks) or None),
        ("ConnectionPoint", _point(sold)),
    ]


def _point(sold: Sold) -> list[Field]:
    auction, (point, other) = sold.auction, sold.points()
    entry, exit_ = sold.side_at("entry"), sold.side_at("exit")
    return [
        ("identification", point),
        ("bookablePointIdentification", other),
        ("product_PeriodSpan.periodSpanCode", code_for(auction.product, edigas.PRODUCTS)),
        ("quantity_MeasureUnit.unitOfMeasureCode", sold.unit_code),
        ("price_MeasureUnit.unitOfMeasureCode", sold.unit_code),
        ("currency.currencyCode", sold.summary.currency),
        ("availability.availabilityCode", code_for(auction.firmness, edigas.FIRMNESS)),
        ("toSo_MarketParticipant.identification", sold.operator(entry) if entry else None),
        ("fromSo_MarketParticipant.identification", sold.operator(exit_) if exit_ else None),
        ("period.timeInterval", sold.period),
        ("period.quantity.amount", sold.quantity(auction.offered)),
        ("period.quantity.bundled_Indication.indicatorCode", sold.bundled),
        ("reserve_Price.amount", sold.with_reserve("0")),
        ("largeStep_Price.amount", sold.step("large_step")),
        ("smallStep_Price.amount", sold.step("small_step")),
    ]
