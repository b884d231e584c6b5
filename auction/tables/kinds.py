"""What kind of file some bytes are, where they are no table."""

from auction.errors import InputError
from auction.tables.files import File

ZIP, OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_BINARY = {
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a gzip archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!\x1a": "a RAR archive",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"SQLite format 3": "a database",
    b"PAR1\x15": "a Parquet file",
    b"{\\rtf": "a text document",
}
_REMEDY = "Give CSV, or a workbook as .xlsx, .xls or .ods"


def unread(kind: str, file: str) -> InputError:
    return InputError(f"is {kind}, which is not a kind of file that gascap reads here", _REMEDY, file=file)


def refuse_binary(file: File) -> None:
    if kind := next((kind for start, kind in _BINARY.items() if file.content.startswith(start)), None):
        raise unread(kind, file.name)


def refuse_markup(text: str, file: str) -> None:
    start = text[:2000].lstrip().lower()
    if start.startswith("<"):
        raise unread("a web page" if "<html" in start or "<table" in start else "XML", file)
    if start.startswith(("{", "[")) and start.lstrip("{[ \t\r\n").startswith(('"', "}", "]")):
        raise unread("JSON", file)
