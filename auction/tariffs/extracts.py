"""An extract that we ship beside a user's own tariffs, whose names for the points stay in force."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from auction.market.names import fold
from auction.tariffs.files import TariffFile


def with_known_points(files: Sequence[TariffFile]) -> list[TariffFile]:
    """One operator's files, where an extract calls each point as the others do."""
    others = [file.decision for file in files if file.decision.kind != "extract"]
    known = {
        fold(spelling): name
        for decision in others
        for name, point in decision.points.items()
        for spelling in filter(None, (point.name, *point.aliases, point.eic))
    }
    return [_with_names(file, known) if file.decision.kind == "extract" else file for file in files]


def _with_names(file: TariffFile, known: dict[str, str]) -> TariffFile:
    names, taken = {}, set(file.decision.points)
    for name, point in file.decision.points.items():
        other = known.get(fold(point.eic or "")) or known.get(fold(name)) or known.get(fold(point.name))
        if other and other not in taken and name not in known.values():
            names[name] = other
            taken.add(other)
    return _renamed(file, tuple(names.items())) if names else file


@lru_cache(maxsize=64)
def _renamed(file: TariffFile, pairs: tuple[tuple[str, str], ...]) -> TariffFile:
    names, content = dict(pairs), file.content

    def keys(table: object) -> object:
        return {names.get(key, key): each for key, each in table.items()} if isinstance(table, dict) else table

    points = {name: point | {"aliases": [*point.get("aliases", ()), name]} for name, point in content["points"].items()}
    changed = {"points": keys(points), "rates": {key: keys(table) for key, table in content["rates"].items()}}
    if "factors" in content:
        changed["factors"] = [
            rule | {"points": [names.get(each, each) for each in rule.get("points", ())]} for rule in content["factors"]
        ]
    return replace(file, content=content | changed)
