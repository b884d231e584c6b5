"""What a table's columns are called and what they hold."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

from auction.market.names import Vocabulary

FLAGS = Vocabulary(
    "yes or no",
    {
        "true": ["yes", "y", "t", "1", "x", "ano", "pravda", "da"],
        "false": ["no", "n", "f", "0", "ne", "nie", "nepravda"],
    },
)


@dataclass(frozen=True)
class Column:
    name: str
    _: KW_ONLY
    optional: bool = False
    aliases: tuple[str, ...] = ()


@dataclass(frozen=True)
class Text(Column):
    """Becomes Labels; blank is the empty text. `known` gives the one spelling of a name from a closed set."""

    known: Callable[[str], str] | None = None


@dataclass(frozen=True)
class Prose(Column):
    """A publisher's text, of any length, that names nothing of ours."""


@dataclass(frozen=True)
class Flag(Column):
    """Becomes a mask; blank is false."""


@dataclass(frozen=True)
class Day(Column):
    """Becomes datetime64[D]; blank is NaT."""


@dataclass(frozen=True, kw_only=True)
class Number(Column):
    """Becomes an Exact, with the mask `has_NAME`; blank is 0."""

    signed: bool = False
    whole: bool = False
    percent: bool = False  # may carry a % sign
    small: bool = False  # never reaches a thousand, so a mark in it is the decimal mark
