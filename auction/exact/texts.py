"""Many distinct texts, such as a million bookings' ids, kept in Arrow so that none becomes a Python object."""

from collections.abc import Iterable, Iterator, Sequence
from typing import overload

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from auction.exact.column import Array, Mask

MANY = 10_000


class Texts(Sequence[str]):
    def __init__(self, array: pa.Array) -> None:
        self.array = array

    def __len__(self) -> int:
        return len(self.array)

    @overload
    def __getitem__(self, at: int) -> str: ...
    @overload
    def __getitem__(self, at: slice) -> list[str]: ...
    def __getitem__(self, at: int | slice) -> str | list[str]:
        return as_list(self.array[at]) if isinstance(at, slice) else str(self.array[at].as_py())

    def __iter__(self) -> Iterator[str]:
        return iter(as_list(self.array))

    def among(self, wanted: Iterable[object]) -> Mask:
        return as_mask(pc.is_in(self.array, as_arrow([each for each in wanted if isinstance(each, str)])))

    def joined_by(self, others: Sequence[str]) -> tuple["Texts", Array]:
        """These texts and then the others that are new, and the position of each of the others."""
        encoded = as_arrow(others).dictionary_encode()
        theirs = pc.index_in(self.array, encoded.dictionary).fill_null(-1).to_numpy()
        positions, shared = np.full(len(encoded.dictionary), -1, np.int32), np.flatnonzero(theirs >= 0)
        positions[theirs[shared]] = shared
        new = np.flatnonzero(positions < 0)
        positions[new] = len(self) + np.arange(len(new))
        whole = Texts(pa.concat_arrays([self.array, encoded.dictionary.take(new)])) if len(new) else self
        return whole, positions[encoded.indices.to_numpy()]


def distinct_texts(array: pa.Array) -> Sequence[str]:
    return Texts(array) if len(array) > MANY else as_list(array)


def as_arrow(texts: Sequence[object]) -> pa.Array:
    return texts.array if isinstance(texts, Texts) else pa.array(texts, pa.string())


def as_list(array: pa.Array) -> list[str]:
    texts: list[str] = array.to_numpy(zero_copy_only=False).tolist()
    return texts


def as_mask(array: pa.Array | pa.ChunkedArray) -> Mask:
    mask: Mask = array.to_numpy(zero_copy_only=False)
    return mask
