"""Files that came through a form, as a folder would give them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from auction import limits
from auction.errors import Findings, InputError
from auction.market.names import UNPRINTABLE
from auction.pricing.rulebook import Layer
from auction.tables.files import File
from auction.tables.sheets import Sheet, sheet_called
from settlement.inputs.sources import is_parties, read_folder, table_named
from settlement.model.sources import DEFAULT_SOURCE, Source
from settlement.services.own_rules import tariff_id

_NAME_BYTES = 200


def upload_name(given: str) -> str:
    """A browser may send a whole path, and anyone may send anything."""
    name = re.split(r"[/\\]", given)[-1].strip()
    if not name or name.startswith((".", "~$")) or UNPRINTABLE.search(name) or len(name.encode()) > _NAME_BYTES:
        raise InputError("not a usable name for a file", "Rename it", column="files", value=given)
    return name


def as_source(files: Sequence[File], name: str = "", *, adds: bool = False) -> Source:
    with TemporaryDirectory(prefix="gascap-") as folder:
        for file in files:
            path = Path(folder, "tariffs" if file.name.lower().endswith(".toml") else "", upload_name(file.name))
            if path.exists():
                raise InputError("two files have this name", "Upload one of them", file=file.name)
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(file.content)
        alone = len(files) == 1 and path.parent == Path(folder)
        return read_folder(path if alone else folder, Layer(), files[0].style, name or DEFAULT_SOURCE, adds=adds)


def only_one(files: Sequence[File]) -> File:
    if len(files) != 1:
        raise InputError(f"one file is needed, and {len(files)} were given", "Upload one", column="files")
    return files[0]


def with_parties(files: Sequence[File]) -> tuple[list[File], File | None]:
    """The messages, and the table of parties that may come with them."""
    parties = [file for file in files if is_parties(file.name)]
    return [file for file in files if file not in parties], only_one(parties) if parties else None


def profile_and_held(files: Sequence[File], findings: Findings) -> tuple[Sheet, Sheet | None]:
    """A plan's profile, and the bookings that may come with it."""
    held = [file for file in files if len(files) > 1 and table_named(file.name) == "bookings"]
    if len(files) - len(held) != 1:
        raise InputError(
            "one profile is needed", "Upload one, and call any table of held capacity bookings", column="files"
        )
    profile = sheet_called("flows", next(file for file in files if file not in held), findings)
    return profile, sheet_called("bookings", only_one(held), findings) if held else None


def small(file: File) -> File:
    """A tariff's or an auction's."""
    if len(file.content) > limits.SMALL_FILE_BYTES:
        raise InputError(f"larger than {limits.SMALL_FILE_BYTES // 2**20} MiB", "Check the file", file=file.name)
    return file


def as_tariffs(files: Sequence[File]) -> Layer:
    return Layer(tariffs=tuple(File(file.name, small(file).content) for file in files))


def tariff_of(text: str) -> Layer:
    """Of a tariff that was sent as text. Its file is named for its id."""
    file = File("toml", text.encode(errors="replace"))
    return Layer(tariffs=(replace(file, name=f"{tariff_id(file)}.toml"),))
