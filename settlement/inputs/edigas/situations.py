"""MARSIT: allocations as flows, and the day's imbalance."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from fractions import Fraction

from auction.exact.numbers import rounded
from auction.market.gasdays import hours_in
from auction.pricing.methods import has_sites
from auction.tariffs.catalogue import Operator
from settlement.inputs.edigas.directory import Directory
from settlement.inputs.edigas.elements import Element
from settlement.inputs.edigas.messages import Message
from settlement.inputs.edigas.periods import Stated, hours_by_day, prevailing
from settlement.inputs.edigas.rows import Row
from settlement.model import edigas
from settlement.model.inputs import reads

_ALLOCATIONS = {"95G": 0, "96G": 2, "16G": 3}  # by rank: provisional, definitive, reconciled
_IMBALANCES = {"94G": 0, "AOA": 2}  # the account's position, and the end-of-day result
_NOT_BILLED = {
    "ANW": "a forecast of consumption",
    "ANY": "a forecast of a balancing action",
    "ANZ": "a balancing action within the day",
    "AVI": "an emergency balancing action",
    "AOB": "the position of a whole market area",
    "AOG": "a balancing account between operators",
}
_SIGNS = {"Z01": 1, "Z43": 1, "Z42": -1, "Z40": 1}  # allocated, its two corrections, and that of an imbalance
_SIGNS |= dict.fromkeys(("Z02", "Z03", "Z04", "Z41", "Z44", "Z45", "Z46", "ZXJ", "ZXK", "ZFH", "ZFI", "ZFJ"), 0)
_FLOWS = {"ZPE": "entry", "ZPD": "exit"}  # a credit raises the shipper's account
_LONG = {"ZPD": 1, "ZPE": -1}  # gas is sold for a shipper that is long, which is a debit
_FINAL = {"05G": True, "04G": False, "03G": False, "21G": False}
_PLACES = 6  # of a kWh, where a total is spread over days


def rows_of(messages: Sequence[Message], directory: Directory) -> Iterator[Row]:
    flows, imbalances, findings = list[Stated](), list[Stated](), directory.findings
    for message in messages:
        with findings.gathering():
            if message.code in _NOT_BILLED:
                findings.warn(f"{message.file} is {_NOT_BILLED[message.code]} ({message.code}), which no charge uses.")
                continue
            for area in (message.root, *message.root.all("MarketArea")):
                if message.code in _ALLOCATIONS:
                    flows += [
                        each for at in area.all("ConnectionPoint") for each in _allocations(message, at, directory)
                    ]
                else:
                    imbalances += [each for one in area.all("Account") for each in _imbalances(message, one, directory)]
            message.tell_of_unused(findings)
    for each, total in _totals(flows):
        if total < 0:
            findings.errors.append(each.element.fault(f"its corrections take {each.day} below nothing"))
        cells = dict(zip(("shipper", "operator", "point", "site"), each.subject, strict=True))
        cells |= {"direction": each.direction, "gas_day": str(each.day), "unit": "kWh"}
        yield from [Row("flows", each.element, {**cells, "quantity": total})] if total > 0 else []
    for each, total in _totals(imbalances):
        shipper, operator = each.subject
        day = {"shipper": shipper, "operator": operator, "gas_day": each.day, "imbalance": total / 1000}
        yield Row("imbalances", each.element, day)


def _totals(statements: Sequence[Stated]) -> list[tuple[Stated, Fraction]]:
    """In kWh, for each subject, direction and day."""
    found: dict[tuple[object, ...], tuple[Stated, Fraction]] = {}
    for each, hours in prevailing(statements):
        first, total = found.get(key := (each.subject, each.day, each.direction), (each, Fraction(0)))
        found[key] = first, total + each.figure * len(hours)
    return [(first, rounded(total, _PLACES)) for first, total in found.values()]


def _hourly(series: Element, period: Element, amount: Element) -> Iterator[tuple[date, range, Fraction]]:
    """The period's gas days, each with its hours and their kWh an hour."""
    unit = series["measureUnit.unitOfMeasureCode"].code(edigas.UNITS | {"KWH": "kWh"})
    days = hours_by_day(period["timeInterval"])
    for day, hours in days.items():
        spread = {"kWh/h": 1, "kWh/d": hours_in(day), "kWh": sum(map(len, days.values()))}[unit]
        yield day, hours, amount.number() / spread


def _is_final(period: Element) -> bool:
    return status.code(_FINAL) if (status := period.find("status.statusCode")) else True


def _shipper(message: Message, account: Element | None, directory: Directory) -> str:
    """A report to an operator names each shipper by its account."""
    to_shipper = message.role_of("recipient") in (edigas.BALANCING_PARTY, edigas.SHIPPER)
    return directory.party(message.recipient if to_shipper or not account else account["identification"])


def _operator(message: Message, account: Element | None, directory: Directory) -> Operator:
    if account and (named := account.find("accountTso")):
        return directory.operator(named)
    return directory.operator_if_any(message.recipient) or directory.operator(message.issuer)


def _place(operator: Operator, code: Element, directory: Directory) -> tuple[str, str]:
    """Where an operator has domestic sites, its own code for a point is one of them."""
    domestic = [point for point in operator.points.names if has_sites(operator, point)]
    if len(domestic) == 1 and code.scheme == edigas.OWN_CODE and not operator.points.get(code.text):
        return domestic[0], code.text
    return directory.point(operator, code), ""


def _allocations(message: Message, point: Element, directory: Directory) -> Iterator[Stated]:
    for account in (None, *point.all("Account")):
        holders = [account, *account.all("External_Account")] if account else [point]
        if not (every := [series for each in holders for series in each.all("TimeSeries")]):
            continue
        if account and account["accountCode"].code({"ZOE": False, "ZOF": True}):  # an operator's own account
            directory.findings.note(f"{account.place}: an operator's own account is not billed.")
            continue
        operator = _operator(message, account, directory)
        subject = (
            _shipper(message, account, directory),
            operator.name,
            *_place(operator, point["identification"], directory),
        )
        for series in every:
            for each in _series(message, series, directory):
                yield replace(each, subject=subject, account=account["identification"].text if account else "")


def _series(message: Message, series: Element, directory: Directory) -> Iterator[Stated]:
    if not (sign := (business := series["businessCode"]).code(_SIGNS)):
        series.pass_over()
        directory.findings.note(f"{message.file}: only allocations are billed, and not its series {business.text}.")
        return
    for period in series.all("Period"):
        if amount := period.find("quantity.amount"):
            direction = period["quantity.direction.gasDirectionCode"].code(edigas.DIRECTIONS)
        else:
            amount = period["accountDirection.account_Quantity.amount"]
            direction = period["accountDirection.accountDirectionCode"].code(_FLOWS)
        rank = _ALLOCATIONS[message.code] if _is_final(period) else min(1, _ALLOCATIONS[message.code])
        for day, hours, rate in _hourly(series, period, amount):
            yield Stated(message, period, (), day, hours, sign * rate, direction, "", rank, business.text == "Z01")


def _imbalances(message: Message, account: Element, directory: Directory) -> Iterator[Stated]:
    operator, warn = _operator(message, account, directory), directory.findings.warn
    subject, name = (_shipper(message, account, directory), operator.name), account["identification"].text
    if not reads(operator, "imbalances"):
        warn(f"{message.file} gives an imbalance, and no charge of {operator} uses one.")
        account.pass_over()
    for series in account.all("TimeSeries"):
        for period in _closing_periods(message, series, directory):
            sign = series["businessCode"].code(_SIGNS) * period["accountDirection.accountDirectionCode"].code(_LONG)
            rank = _IMBALANCES[message.code] if _is_final(period) else 1
            for day, hours, rate in _hourly(series, period, period["accountDirection.account_Quantity.amount"]):
                whole = range(hours_in(day))
                yield Stated(
                    message, period, subject, day, whole, sign * rate * len(hours) / len(whole), "", name, rank
                )


def _closing_periods(message: Message, series: Element, directory: Directory) -> Iterator[Element]:
    """An account's position counts only at the end of a gas day, and only once it is definitive."""
    for transaction in series.all("Transaction"):
        code = transaction.find("transactionCode")
        if not code or code.code({"A03": True, "A04": False}):
            yield transaction["Period"]
        else:
            directory.findings.warn(f"{transaction.place} is an hourly penalty, which no charge uses.")
            transaction.pass_over()
    closing = 0
    for period in (periods := series.all("Period")):
        days = hours_by_day(period["timeInterval"])
        if message.code == "AOA" or (
            _is_final(period) and len(days) == 1 and days[max(days)].stop == hours_in(max(days))
        ):
            closing += 1
            yield period
        else:
            period.pass_over()
    if periods and not closing:
        series.pass_over()
        directory.findings.warn(f"{message.file} has no definitive position at a gas day's end, so it is not billed.")
