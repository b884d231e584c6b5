"""Numbers as people write them: with a decimal point or comma, and with or without groups of thousands."""

import re
from collections.abc import Iterable
from fractions import Fraction

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from auction.errors import InputError
from auction.exact.column import Exact, Mask
from auction.exact.numbers import exact

MARKS = {"point": ".", "comma": ","}
_OTHER = {".": ",", ",": "."}
_SPACES = " \u00a0\u202f\u2009'’"
_EITHER = r"[+−-]?[1-9][0-9]{0,2}[.,][0-9]{3}"  # 1,250 is a little over one, or over a thousand


def _spelling(mark: str) -> str:
    groups = "|".join(f"(?:[{each}][0-9]{{3}})+" for each in (_SPACES, _OTHER[mark]))
    return f"[+−-]?(?:[0-9]*|[1-9][0-9]{{0,2}}(?:{groups}))(?:[{mark}][0-9]*)?(?:[eE][+-]?[0-9]+)?"


def _matches(texts: pa.Array, pattern: str) -> Mask:
    mask: Mask = pc.match_substring_regex(texts, f"^(?:{pattern})$").to_numpy(zero_copy_only=False)
    return mask


def only_digits(texts: pa.Array | pa.ChunkedArray) -> bool:
    """Whether all are whole numbers of an ordinary size, which every convention writes alike."""
    return bool(pc.all(pc.ascii_is_decimal(texts)).as_py() and pc.max(pc.binary_length(texts)).as_py() <= 12)


def shown_marks(columns: Iterable[pa.Array]) -> set[str]:
    """The decimal marks that a file's own numbers prove."""
    marks = set()
    for texts in columns:
        marked = texts.filter(pc.invert(pc.ascii_is_decimal(texts)))
        marked = marked.filter(pc.match_substring_regex(marked, "[.,]"))
        point, comma = _matches(marked, _spelling(".")), _matches(marked, _spelling(","))
        marks |= {mark for mark, only in {".": point & ~comma, ",": comma & ~point}.items() if only.any()}
    return marks


def parse_number(text: str, mark: str | None) -> Fraction:
    """`mark` is the file's decimal mark, if that is known. A number that allows one reading alone needs none."""
    if owed := re.fullmatch(r"\(([0-9][^()]*)\)|([0-9][^-]*)-", text):  # as accountants write a negative number
        return -parse_number(owed[1] or owed[2], mark)
    if re.fullmatch(_EITHER, text) and not mark:
        remedy = "Say which with --decimal comma or --decimal point"
        raise InputError("ambiguous: its mark may be the decimal mark or may group thousands", remedy)
    for candidate in (mark or ".", _OTHER[mark or "."]):
        if re.fullmatch(_spelling(candidate), text):
            digits = re.sub(f"[{_SPACES}{_OTHER[candidate]}]", "", text)
            return exact(digits.replace(",", ".").replace("−", "-"))
    return exact(text)


def parse_numbers(texts: pa.Array, mark: str | None) -> tuple[Exact, dict[int, InputError]]:
    """Each text's number, or 0 and an error. Plain spellings are converted as a column."""
    if only_digits(texts):
        return Exact(pc.cast(texts, pa.int64()).to_numpy()), {}
    simple = _matches(texts, "-?[0-9]{1,12}" + (f"([{mark}][0-9]{{1,6}})?" if mark else ""))
    plain = pc.replace_substring(texts.filter(simple), ",", ".")
    point = pc.find_substring(plain, ".").to_numpy()
    places = np.where(point < 0, 0, pc.binary_length(plain).to_numpy() - point - 1).astype(np.int64)
    most = int(places.max(initial=0))
    digits = pc.cast(pc.replace_substring(plain, ".", ""), pa.int64()).to_numpy()
    column = Exact(digits * 10 ** (most - places), 10**most)

    others, errors = [], {}
    for position, text in zip(np.flatnonzero(~simple).tolist(), texts.filter(~simple).to_pylist(), strict=True):
        try:
            others.append(parse_number(text, mark) if text else Fraction(0))
        except InputError as error:
            others.append(Fraction(0))
            errors[position] = error
    order = np.where(simple, simple.cumsum() - 1, simple.sum() + (~simple).cumsum() - 1)
    return Exact.concat([column, Exact.of(others)]).common()[order], errors
