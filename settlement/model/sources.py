"""A source is one folder of input, held by its content, so that a run can store it and replay can read it again."""

from dataclasses import dataclass, field

from auction.pricing.rulebook import Layer
from auction.tables.files import File

DEFAULT_SOURCE = "default"


@dataclass(frozen=True)
class Source:
    name: str
    tables: tuple[File, ...] = ()
    own: Layer = field(default_factory=Layer)  # from its tariffs/ and indices/
    given: Layer = field(default_factory=Layer)  # from --tariffs and --indices
    unread: tuple[str, ...] = field(default=(), kw_only=True, compare=False)  # what else its folder holds
    adds: bool = False  # whether it is merged into the source of its name, and does not replace it
