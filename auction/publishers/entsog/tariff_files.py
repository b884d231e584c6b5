"""ENTSOG's published tariffs as tariff files under the `tar` method, which keep each price as it is published."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

import tomli_w

from auction.errors import Findings, InputError
from auction.market.names import slug
from auction.publishers.entsog import sections
from auction.publishers.entsog.tariffs import Published
from auction.publishers.reading import known_operator, known_point, sides_of
from auction.tables.files import File
from auction.tariffs.catalogue import Catalogue, Operator
from auction.tariffs.files import parse

_SOURCE = {"paragraph": "as published on ENTSOG's transparency platform"}
_NAME_LENGTH = 80


def tariff_files(
    rows: Sequence[Published], tariffs: Catalogue, shipped: Collection[str], findings: Findings
) -> list[File]:
    """One for each operator and currency. An operator that is loaded keeps its name and its points' names, and no
    file takes the id of a `shipped` decision."""
    files, own = dict[str, File](), Findings()
    for (label, _), alike in groupby(sorted(rows, key=_account), key=_account):
        with own.gathering(file=label):
            file = _file(list(alike), tariffs, {*shipped, *files}, findings)
            files[parse(file).decision.id] = file
    if not files:
        own.raise_any()
    for error in own.errors:
        findings.warn(f"No tariff is written for {error}")
    return list(files.values())


def _account(row: Published) -> tuple[str, str]:
    return row.operator, row.currency


def _file(rows: Sequence[Published], tariffs: Catalogue, taken: Collection[str], findings: Findings) -> File:
    if not (priced := sections.without_conflicts([row for row in rows if row.price is not None], findings)):
        raise InputError("it publishes no price for capacity", "Download its other products, or other days")
    sample = rows[0]
    known = known_operator(tariffs, sample.operator_eic, sample.operator_key, sample.operator)
    name, names = (
        known.name if known else _short_name(sample.operator, sample.operator_key),
        _point_names(priced, known),
    )
    first, last = min(row.first for row in priced), max(row.last for row in priced)
    stem = f"{name}-{first.year}" + f"-{first.month:02}" * (first.month != 1)
    rows, updates = [row for row in rows if row.point in names], [row.updated for row in priced if row.updated]
    content = {
        "id": next(each for each in (stem, f"{stem}-entsog", f"{stem}-{sample.currency.lower()}") if each not in taken),
        "kind": "publication",
        "operator": name,
        "operator_name": sample.operator,
        "operator_eic": sample.operator_eic,
        "entsog_key": sample.operator_key,
        "method": "tar",
        "number": f"{sample.operator}'s tariffs",
        "published": min([first, *updates]) if updates else None,
        "valid_from": first,
        "valid_to": last,
        "currency": sample.currency,
        "capacity_unit": sample.capacity_unit,
        "premium": {"paragraph": "with Regulation (EU) 2017/460, Article 21"},
        "multipliers": _SOURCE,
        "points": dict(_points(rows, names)),
        "rates": _SOURCE | sections.yearly_rates(priced, rows, names),
        "prices": _SOURCE | sections.prices(priced, names),
        "commodity": (found := sections.commodity(rows, names)) and _SOURCE | found,
    }
    sections.warn_of_odd_prices(priced, findings)
    for other in known.decisions if known else ():
        if (
            other.kind == "decision"
            and other.id != content["id"]
            and other.valid_from <= last
            and first <= other.valid_to
        ):
            findings.warn(f"{other.id} covers some of the days of {content['id']}, and counts first on those.")
    text = tomli_w.dumps({key: value for key, value in content.items() if value})
    return File(f"{content['id']}.toml", text.encode())


def _short_name(label: str, key: str) -> str:
    """In Latin letters. A label with none goes by its key."""
    names = (re.sub("[^a-z0-9]+", "-", slug(each))[:_NAME_LENGTH].strip("-") for each in (label, key, "unnamed"))
    return next(name for name in names if re.search("[a-z]", name))


def _point_names(rows: Sequence[Published], known: Operator | None) -> dict[str, str]:
    """From each label. Two labels are one point only where they never price the same thing."""
    names, priced = dict[str, str](), dict[str, set[tuple[object, ...]]]()
    for label, alike in groupby(sorted(rows, key=lambda row: row.point), key=lambda row: row.point):
        row, *_ = own = list(alike)
        found = known_point(known, row.point_key, row.point_eic, label, *sides_of(label)) if known else None
        subjects, plain = {each.subject[2:] for each in own}, _short_name(label, row.point_key)
        choices = filter(None, (found, plain, f"{plain}-{len(names)}"))
        names[label] = next(name for name in choices if not subjects & priced.get(name, set()))
        priced.setdefault(names[label], set()).update(subjects)
    return names


def _points(rows: Sequence[Published], names: dict[str, str]) -> Iterator[tuple[str, dict[str, object]]]:
    """An EIC that several points share names none of them."""
    by_label = {row.point: row for row in rows}
    for name in dict.fromkeys(names.values()):
        first, *_ = own = [row for label, row in by_label.items() if names[label] == name]
        spellings = (each for row in own for each in (row.point, row.point_key, row.point.partition("/")[0].strip()))
        point: dict[str, object] = {"name": first.point, "aliases": sorted(set(spellings) - {"", first.point})}
        shared = any(row.point_eic == first.point_eic and row not in own for row in by_label.values())
        yield name, point | ({"eic": first.point_eic} if first.point_eic and not shared else {})
