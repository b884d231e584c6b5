"""Reading a derivation as an auditor would: each step must be used, and each figure must come from somewhere."""

import re
from decimal import Decimal

from tests.support.helpers import ROOT

_NUMBER = re.compile(r"(?<![\w.])\d+(?:\.\d+)?(?![\w-]*-\d)")
_DATE = re.compile(r"\d{4}-\d\d(-\d\d)?")
_COUNTS = {Decimal(each) for each in (*range(367), 1000, 8760, 8784, 1_000_000)}  # of days, hours and the like
# They choose a rate or a rule, or give the gas that is owed in kind, and so enter no formula.
CHOICES = ("Tariff group", "Working days with no CEGHIX", "Quantity", "Fuel gas for")


def numbers(text):
    return {Decimal(each) for each in _NUMBER.findall(_DATE.sub("", text))}


def stated_in(*folders):
    """Every number in the user's files and in the shipped ones."""
    files = [*(ROOT / "auction").rglob("*.toml"), *(path for each in folders for path in each.rglob("*.*"))]
    return {Decimal(each) for path in files for each in re.findall(r"\d+(?:\.\d+)?", path.read_text().replace("_", ""))}


def _value(step):
    return abs(Decimal(found[0])) if (found := re.fullmatch(r"-?\d+(\.\d+)?", step.value.rstrip("…"))) else None


def unused(steps):
    return [
        step.label
        for position, step in enumerate(steps[:-1], 1)
        if _value(step) is not None
        and not step.label.startswith(CHOICES)
        and not any(_value(step) in numbers(later.formula) for later in steps[position:])
    ]


def unexplained(steps, stated):
    """A figure after an equals sign is the formula's own result, before its rounding."""
    known, found = stated | _COUNTS, []
    for step in steps:
        formula = re.sub(r"= -?[\d.]+|\b(19|20)\d\d\b", "", step.formula)
        found += [f"{step.label}: {each}" for each in numbers(formula) - known]
        known = known | {_value(step)}
    return found
