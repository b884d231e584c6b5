"""Edig@s messages for the tests, written from the guides and with none of gascap's code."""

from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from xml.sax.saxutils import escape
from zoneinfo import ZoneInfo

from lxml import etree

from tests.support.helpers import EXAMPLE, SHARED, as_csv, read_csv

OFFICIAL = SHARED / "data" / "edigas"
NET4GAS, EUSTREAM, PLINOVODI = "21X000000001304L", "21X-SK-A-A0A0A-N", "21X-SI-A-A0A0A-8"
WAIDHAUS, LANZHOT = "21Z000000000489Y", "21Z000000000061Z"
EICS = {name: f"99X-{name.upper()}".ljust(16, "0") for name in ("alpha", "beta", "gamma", "delta", "platform", "other")}
_ROOTS = {
    "OFFCAP": "CapacityAllocationInitialisation:SoOfferedCapacity",
    "AUCBID": "CapacityAllocationAuction:AuctionBid",
    "AUCRES": "CapacityAllocationAuction:AuctionResults",
    "CRELIM": "CapacityAllocationInitialisation:CreditLimit",
    "MARSIT": "BalancingAndSettlement:MarketSituation",
    "CAPCUR": "CapacityAllocationCurtailment-CapacityCurtailment",
    "TRAADV": "CapacityAllocationSecondaryMarket:TransferAdvice",
}


def parties():
    rows = {row["party"]: row for row in read_csv(EXAMPLE / "parties.csv")}
    more = {name: rows["beta"] | {"party": name, "name": f"Example {name}"} for name in EICS}
    return as_csv([row | {"eic": EICS.get(name, "")} for name, row in (more | rows).items()])


def days(first, last=None):
    first, last = date.fromisoformat(first), date.fromisoformat(last or first) + timedelta(1)
    moments = (datetime.combine(day, time(6), ZoneInfo("Europe/Prague")).astimezone(UTC) for day in (first, last))
    return "/".join(f"{moment:%Y-%m-%dT%H:%MZ}" for moment in moments)


def tags(*pairs):
    return "".join(f"<{name}>{value}</{name}>\n" for name, value in pairs if value is not None)


def coded(name, code, scheme="305"):
    return f'<{name} codingScheme="{scheme}">{escape(EICS.get(code, code))}</{name}>\n' if code else ""


def _message(kind, code, issuer, recipient, validity, body, id="1", version=1, created="2019-03-01T08:00:00Z"):
    root = _ROOTS[kind].replace("-", ":").partition(":")[2] + "_Document"
    head = tags(("identification", id), ("version", version), ("documentCode", code), ("creationDateTime", created))
    head += tags(("validityPeriod", validity))
    for side, (party, role) in {"issuer": issuer, "recipient": recipient}.items():
        head += coded(f"{side}_MarketParticipant.identification", party)
        head += tags((f"{side}_MarketParticipant.marketRole.roleCode", role))
    namespace = f"urn:easee-gas.eu:edigas:{_ROOTS[kind]}Document:6:1"
    opening = f'<?xml version="1.0" encoding="UTF-8"?>\n<{root} xmlns="{namespace}" schemaVersion="1">\n'
    return f"{opening}{head}{body}</{root}>\n"


def offer(name="a", span="ZEL", period=None, amount=100_000_000, reserve="0.3116073", status="62G", **head):
    period = period or days("2019-04-01", "2019-04-30")
    point = coded("identification", WAIDHAUS) + tags(
        ("product_PeriodSpan.periodSpanCode", span),
        *((f"{each}_MeasureUnit.unitOfMeasureCode", "KW2") for each in ("quantity", "price")),
        ("currency.currencyCode", "CZK"),
        ("availability.availabilityCode", "Z06"),
    )
    point += coded("fromSo_MarketParticipant.identification", NET4GAS) + tags(
        ("period.timeInterval", period),
        ("period.quantity.amount", amount),
        ("period.quantity.bundled_Indication.indicatorCode", "02G"),
        ("reserve_Price.amount", reserve),
    )
    product = tags(("identification", name), ("referenceCode", "CT"), ("ConnectionPoint", point))
    body = tags(("status.statusCode", status), ("ProductIdentification_Reference", product))
    return _message("OFFCAP", "AMV", (NET4GAS, "ZSO"), ("platform", "ZUJ"), period, body, **head)


def bid(shipper, amount, auction="a", price=None, minimum=None, unit="KW2", status="62G", validity=None, **head):
    body = tags(
        ("contract_Reference.identification", auction),
        ("contract_Reference.referenceCode", "ZSD"),
        ("bidder_Reference.identification", "desk"),
        ("quantity_MeasureUnit.unitOfMeasureCode", unit),
        ("min_Quantity.amount", minimum),
        ("bid_Quantity.amount", amount),
        ("bid_Price.amount", price),
        ("status.statusCode", status),
    )
    validity = validity or days("2019-04-01", "2019-04-30")
    return _message("AUCBID", "ALN", (shipper, "ZUV"), ("platform", "ZUJ"), validity, body, **head)


def limit(shipper, amount, used=None, status="62G", **head):
    period = days("2019-01-01", "2019-12-31")
    own = tags(("identification", "L1"), ("framework_Reference.identification", "F1"), ("status.statusCode", status))
    own += tags(("currency.currencyCode", "CZK"), ("limit_Price.amount", amount), ("usedLimit_Price.amount", used))
    own += tags(("validity_Period.timeInterval", period))
    body = tags(
        (
            "CapacityResponsibleParty_MarketParticipant",
            coded("identification", shipper) + tags(("CreditLimit_Reference", own)),
        )
    )
    return _message("CRELIM", "ANR", (NET4GAS, "ZSO"), ("platform", "ZUJ"), period, body, **head)


def _situation(code, operator, shipper, validity, inner, **head):
    area = tags(("MarketArea", coded("identification", "99Y-AREA00000000") + inner))
    return _message("MARSIT", code, (operator, "ZAA"), (shipper, "ZSH"), validity, area, **head)


def _account(series):
    return tags(("Account", coded("identification", "A1", "ZSO") + tags(("accountCode", "ZOE")) + series))


def allocation(periods, code="96G", unit="KW1", business="Z01", shipper="alpha", at=(EUSTREAM, LANZHOT), **head):
    """Each period is its interval, its amount and its direction's code."""
    names = ("timeInterval", "quantity.amount", "quantity.direction.gasDirectionCode")
    series = tags(("businessCode", business), ("measureUnit.unitOfMeasureCode", unit))
    series += tags(*(("Period", tags(*zip(names, each, strict=True))) for each in periods))
    point = coded("identification", at[1], "305" if at[1][:2] == "21" else "ZSO") + _account(
        tags(("TimeSeries", series))
    )
    return _situation(code, at[0], shipper, periods[0][0], tags(("ConnectionPoint", point)), **head)


def imbalance(interval, amount, direction, code="AOA", status="05G", **head):
    period = tags(("timeInterval", interval), ("status.statusCode", status))
    period += tags(
        ("accountDirection.accountDirectionCode", direction), ("accountDirection.account_Quantity.amount", amount)
    )
    part = tags(("Period", period))
    part = (
        tags(("Transaction", tags(("identification", "T1"), ("transactionCode", "A03")) + part))
        if code == "AOA"
        else part
    )
    series = tags(("businessCode", "Z01"), ("measureUnit.unitOfMeasureCode", "KWH")) + part
    return _situation(code, EUSTREAM, "alpha", interval, _account(tags(("TimeSeries", series))), **head)


def _period(interval, amount):
    return tags(("timeInterval", interval), ("direction.gasDirectionCode", "Z02"), ("quantity.amount", amount))


def curtailment(periods, recipient=("alpha", "ZUV"), **head):
    available = tags(("availabilityCode", "Z05"), *(("Period", _period(*each)) for each in periods))
    point = coded("identification", LANZHOT) + tags(
        ("measureUnit.unitOfMeasureCode", "KW1"), ("Availability", available)
    )
    return _message(
        "CAPCUR", "12G", (EUSTREAM, "ZSO"), recipient, periods[0][0], tags(("ConnectionPoint", point)), **head
    )


def advice(issuer, interval, amount, originator="alpha", kind="A01", **head):
    period = _period(interval, amount) + tags(
        ("bundled_Indication.indicatorCode", "02G"), ("availability.availabilityCode", "Z06")
    )
    body = coded("dealOriginator_MarketParticipant.identification", originator) + tags(
        ("dealId_Reference.identification", "D1")
    )
    body += coded("connectionPoint.identification", LANZHOT) + tags(
        ("quantity_MeasureUnit.unitOfMeasureCode", "KW2"),
        ("trading_Procedure.procedureCode", "A03"),
        ("type_Transaction.transactionCode", kind),
        ("Account", coded("identification", "A1", "ZSO") + tags(("Period", period))),
    )
    return _message("TRAADV", "AMN", (issuer, "ZUV"), (EUSTREAM, "ZSO"), interval, body, **head)


@cache
def _schema(root):
    (path,) = OFFICIAL.glob(f"Schemas/*/*-{root.replace('_', '')}-6-1.xsd")
    return etree.XMLSchema(file=str(path))


def check_if_the_schemas_are_here(content):
    if OFFICIAL.is_dir():
        root = etree.fromstring(content.encode() if isinstance(content, str) else content)
        _schema(etree.QName(root).localname).assertValid(root)
