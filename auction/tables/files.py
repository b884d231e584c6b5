"""Files by their content, so that what a run read can be stored and read again."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from auction import limits
from auction.errors import InputError

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Style:
    """The user's word on what a file leaves ambiguous. None means: as the file shows."""

    decimal: str | None = None  # point or comma
    dates: str | None = None  # dmy or mdy
    encoding: str | None = None

    def __post_init__(self) -> None:
        for option, choices in {"decimal": ("point", "comma"), "dates": ("dmy", "mdy")}.items():
            if (given := getattr(self, option)) not in (None, *choices):
                raise InputError("not a choice", f"Use {' or '.join(choices)}", column=option, value=given)


@dataclass(frozen=True)
class File:
    name: str
    content: bytes = field(repr=False)
    style: Style = Style()
    row_names: tuple[str, ...] = field(default=(), repr=False)  # of rows that were sent one by one, under ids

    @staticmethod
    def read(path: PathLike, style: Style | None = None, *, name: str = "", most: int = limits.FILE_BYTES) -> "File":
        name = os.fsencode(name or path).decode(errors="replace")
        try:
            with open(path, "rb") as stream:
                size = os.fstat(stream.fileno()).st_size
                content = b"" if size > most else stream.read(size + 1 if size else most + 1)
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", "Check the path", file=name) from None
        if max(size, len(content)) > most:
            raise InputError(f"larger than {most // 2**20} MiB", "Split it", file=name)
        return File(name, content, style or Style())


def visible(folder: Path) -> list[Path]:
    """A folder's entries, less the ones that systems and open spreadsheets leave there."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", "Check the path", file=str(folder)) from None
    litter = (".", "~$", "__MACOSX", "Thumbs.db", "desktop.ini")
    return [path for path in paths if not path.name.startswith(litter)]


def files_in(paths: Iterable[PathLike], suffix: str) -> list[File]:
    """Each file, and each folder's files with that suffix."""
    found: list[PathLike] = []
    for path in paths:
        inside = (
            [each for each in visible(Path(path)) if each.suffix.lower() == suffix] if Path(path).is_dir() else None
        )
        if inside == []:
            raise InputError(f"holds no {suffix} file", "Check the folder", file=str(path))
        found += inside or [path]
    return list(map(File.read, found))


def write_whole(path: PathLike, content: bytes) -> None:
    """Write all of a file or none of it."""
    target = Path(path)
    draft = target.parent / f".{target.name}.{os.getpid()}"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", "Check the path", file=str(path)) from None
