"""What columns and fields mean, each with an example, from a TOML file of `name = ["meaning", example]`."""

import tomllib
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Meaning:
    text: str
    example: object = None


class Meanings:
    """A section's `about` describes it. It takes the names that it lacks from those it is `like`, and from `[any]`."""

    def __init__(self, *paths: Path) -> None:
        self._sections: dict[str, dict[str, list[object]]] = {}
        for path in paths:
            for section, names in tomllib.loads(path.read_text(encoding="utf-8")).items():
                self._sections.setdefault(section, {}).update(names)

    def of(self, name: str, *sections: str) -> Meaning:
        """An empty meaning keeps that of a later section, and gives only another example."""
        order = [each for section in sections for each in self._kin(section)]
        found = [own[name] for section in (*order, "any") if name in (own := self._sections.get(section, {}))]
        examples = (each[1] for each in found if len(each) > 1)
        return Meaning(next((str(each[0]) for each in found if each[0]), ""), next(examples, None))

    def _kin(self, section: str) -> list[str]:
        like = self._sections.get(section, {}).get("like", [])
        return [section, *(each for other in like for each in self._kin(str(other)))]

    def about(self, section: str) -> str:
        return next(
            (str(own["about"]) for each in self._kin(section) if "about" in (own := self._sections.get(each, {}))), ""
        )
