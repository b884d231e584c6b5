"""Which encoding a text file was saved in."""

import codecs
import re

from auction.errors import Findings, InputError
from auction.tables.files import File

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CENTRAL, _WESTERN = "windows-1250", "iso-8859-15"
_VOWEL = "aeiouyáéíóúýěů"
# What Western text looks like when it is read as Windows-1250: stray signs, letters that Czech and Slovak
# hardly use, and č or ř with no vowel beside them.
_NOT_CENTRAL = re.compile(rf"[¦¨´¸¤˝ŕĺăćűđ]|(?<![{_VOWEL}])[čř](?![{_VOWEL}rl])|ę(?=\w)|(?<=[{_VOWEL}])ń", re.I)
_SAMPLE = 2**22


def decode(file: File, findings: Findings) -> str:
    encoding = _marked(file.content) or file.style.encoding
    try:
        text = file.content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError("unknown encoding", f"Name one like {_CENTRAL}", column="encoding", value=encoding) from None
    except UnicodeError as error:
        if encoding or _mostly_utf8(file.content):
            row = file.content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            remedy = "Save it again as UTF-8, or name its encoding with --encoding"
            raise InputError(f"not valid {encoding or 'UTF-8'}", remedy, file=file.name, row=row) from None
        text = _legacy(file, findings)
    if "\0" in text:
        raise InputError("not a text file", "Save it as CSV or as an .xlsx workbook", file=file.name)
    return text.lstrip("\ufeff").rstrip("\x1a")


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:200]
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if head[offset::2].count(0) > len(head) // 3:
            return encoding
    return None


def _mostly_utf8(content: bytes) -> bool:
    """Damaged UTF-8 must not pass for a code page, in which every accent would turn to two letters."""
    text = content[:_SAMPLE].decode(errors="replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken >= max(broken, 1)


def _legacy(file: File, findings: Findings) -> str:
    western = file.content.decode(_WESTERN)
    central = file.content.decode(_CENTRAL, "replace")
    unknown = InputError("in no encoding that gascap detects", "Name it with --encoding", file=file.name)
    if re.search(rb"[\xa1-\xff]{6}", file.content):  # another alphabet: no Latin word has so many accents in a row
        raise unknown
    if central == western:
        return central
    # Bytes 80 to 9F are letters such as š and ž in Windows-1250, and control codes in ISO-8859-15.
    if re.search("[\x80-\x9f]", western) or not _NOT_CENTRAL.search(central):
        encoding, text, other = _CENTRAL, central, western
    else:
        encoding, text, other = _WESTERN, western, central
    if "\ufffd" in text:
        raise unknown
    pairs = zip(text.split("\n"), other.split("\n"), strict=True)
    line, rival = next((line, rival) for line, rival in pairs if line != rival)
    at = next(at for at, (ours, theirs) in enumerate(zip(line, rival, strict=True)) if ours != theirs)
    sample = line[max(at - 12, 0) : at + 12].strip()
    findings.warn(f"{file.name}: read as {encoding}, giving {sample!r}. If that is wrong, use --encoding.")
    return text
