"""Names as people type them: in any case, with or without accents, and sometimes misspelt."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache

from auction import limits
from auction.errors import InputError

# Control characters, and what UTF-8, XML or PostgreSQL cannot hold.
UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def slug(name: str) -> str:
    letters = (c for c in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(c))
    return re.sub(r"[\W_]+", "-", "".join(letters)).strip("-")


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """What is left of a name without its case, accents, spaces and punctuation."""
    return slug(name).replace("-", "")


def look_alike(names: Iterable[str]) -> list[tuple[str, str]]:
    """The pairs of names that differ only in case, accents or punctuation."""
    firsts: dict[str, str] = {}
    return [
        (first, name) for name in sorted(set(names)) if (first := firsts.setdefault(fold(name) or name, name)) != name
    ]


def nearest(name: str, known: Mapping[str, str] | Iterable[str]) -> str | None:
    """The known name most like this one. A mapping goes from folded spellings to names."""
    from difflib import get_close_matches

    spellings = known if isinstance(known, Mapping) else {fold(each): each for each in known}
    close = get_close_matches(fold(name[: limits.TEXT_LENGTH]), spellings, n=1)
    return spellings[close[0]] if close else None


class Vocabulary:
    """A closed set of names, each with its other spellings."""

    def __init__(self, noun: str, names: Mapping[str, Iterable[str]]) -> None:
        self.noun = noun
        self.names = tuple(names)
        self._spellings = {fold(other): name for name, others in names.items() for other in others}
        self._spellings |= {fold(name): name for name in names}

    def get(self, text: str) -> str | None:
        return text if text in self.names else self._spellings.get(fold(text[: limits.TEXT_LENGTH]))

    def __call__(self, text: str) -> str:
        if name := self.get(text):
            return name
        close = nearest(text, self._spellings)
        choices = f"Use one of: {', '.join(self.names)}"
        raise InputError(f"unknown {self.noun}", f"Did you mean {close}? {choices}" if close else choices, value=text)


def own_name(text: str) -> str:
    """A name that the user chose, such as a shipper's, in the one form in which it is compared and stored."""
    name = unicodedata.normalize("NFC", text.replace("\u00a0", " ").strip())
    if len(name) > limits.TEXT_LENGTH:
        raise InputError(f"longer than {limits.TEXT_LENGTH} characters", "Shorten it", value=name)
    if UNPRINTABLE.search(name):
        raise InputError("holds a line break or a control character", "Remove it", value=name)
    return name
