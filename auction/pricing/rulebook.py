"""The tariffs and index values that prices are worked out from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from auction.errors import Findings
from auction.indices import files as index_files
from auction.indices.series import Indices, Observation
from auction.tables.files import File, PathLike, Style, visible
from auction.tariffs import files as tariff_files
from auction.tariffs.catalogue import Catalogue

if TYPE_CHECKING:
    from auction.tables.sheets import Sheet

Places = PathLike | Iterable[PathLike]


@dataclass(frozen=True)
class Layer:
    """Tariff and index files that override the layers under them."""

    tariffs: tuple[File, ...] = ()
    indices: tuple[File, ...] = ()
    revising: bool = False  # whether its index values join the shipped ones, as those kept in a ledger do

    @staticmethod
    @cache
    def shipped() -> "Layer":
        return Layer(tuple(tariff_files.shipped_files()), tuple(index_files.shipped_files()))

    @staticmethod
    def given(tariffs: Places = (), indices: Places = (), style: Style | None = None) -> "Layer":
        paths = [each for path in _paths(indices) for each in (visible(path) if path.is_dir() else [path])]
        return Layer(
            tuple(file for path in _paths(tariffs) for file in tariff_files.files_at(path)),
            tuple(File.read(path, style) for path in paths),
        )


def _paths(places: Places) -> list[Path]:
    return [Path(places)] if isinstance(places, str) or not isinstance(places, Iterable) else list(map(Path, places))


@dataclass(frozen=True, eq=False)
class Rulebook:
    tariffs: Catalogue
    indices: Indices

    @staticmethod
    def of(shipped: Layer, *layers: Layer, findings: Findings | None = None) -> "Rulebook":
        rulebook, findings = _base(shipped), findings or Findings()
        for layer in layers:
            rulebook = rulebook.under(layer, findings)
        findings.raise_any()
        return rulebook

    def under(self, layer: Layer, findings: Findings, sheets: Sequence["Sheet"] = ()) -> "Rulebook":
        """With a layer on top. `sheets` are index tables that share a workbook with other tables."""
        observations: list[Observation] = []
        for file in layer.indices:
            from auction.tables.sheets import open_sheets

            with findings.gathering():
                observations += index_files.read_sheets(open_sheets(file, findings), findings)
        for sheet in sheets:
            with findings.gathering():
                observations += index_files.read_sheets([sheet], findings)
        indices = self.indices
        with findings.gathering():
            indices = (
                indices.merged_with(observations, findings.warn, revising=layer.revising) if observations else indices
            )
        return Rulebook(self.tariffs.replaced_by(layer.tariffs) if layer.tariffs else self.tariffs, indices)

    def as_of(self, day: date | None) -> "Rulebook":
        """What had been published by that day."""
        return self if day is None else _as_of(self, day)


@lru_cache(maxsize=8)
def _base(shipped: Layer) -> Rulebook:
    tariffs = Catalogue({}).replaced_by(shipped.tariffs, trusted=True)
    return Rulebook(tariffs, index_files.read_shipped(shipped.indices))


@lru_cache(maxsize=512)
def _as_of(rulebook: Rulebook, day: date) -> Rulebook:
    return Rulebook(rulebook.tariffs.as_of(day), rulebook.indices.as_of(day))
