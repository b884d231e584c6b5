"""How well a figure is known. A result is as well known as the least known figure that it rests on."""

from typing import Literal, get_args

Mark = Literal["published", "second-hand", "inferred"]
MARKS: tuple[Mark, ...] = get_args(Mark)
PUBLISHED: Mark = "published"

_MEANINGS = {
    "second-hand": "a second-hand figure, which was not seen at its source",
    "inferred": "an inferred figure, which was fitted to market prices",
}


def weakest(*marks: Mark) -> Mark:
    return max(marks, key=MARKS.index, default=PUBLISHED)


def marked(source: str, mark: Mark) -> str:
    return source if mark == PUBLISHED else f"{source} ({mark})"


def caution(subject: str, mark: Mark) -> str:
    return f"{subject} rests on {_MEANINGS[mark]}."
