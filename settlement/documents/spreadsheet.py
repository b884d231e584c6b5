"""Rows of text and numbers as an .xlsx file.

The parts are written as text, following ECMA-376, because a library that keeps an object for each cell takes longer
over an invoice's annex than all the rest of invoicing.
"""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from html import escape
from string import ascii_uppercase

from auction.exact.numbers import plain
from auction.tables.writer import FORMULA_STARTS

Cells = Sequence[Sequence[object]]  # a header and its rows, of at most 26 columns

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_RELATED = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_FROZEN_HEADER = (
    '<sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
)
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_SPREADSHEET_DIGITS = 15
_WIDEST = 60
_PLAIN, _BOLD, _QUOTED, _FIRST_NUMBER_STYLE = range(4)
_FIRST_OWN_FORMAT = 164


def spreadsheet(sheets: Mapping[str, Cells]) -> bytes:
    """The same cells always give the same bytes."""
    shared = _Shared()
    parts = {f"worksheets/sheet{n}.xml": ("worksheet", shared.sheet(rows)) for n, rows in enumerate(sheets.values(), 1)}
    parts |= {"sharedStrings.xml": ("sharedStrings", shared.strings()), "styles.xml": ("styles", shared.styles())}
    kinds = {name: kind for name, (kind, _) in parts.items()}
    tabs = "".join(f'<sheet name="{escape(name)}" sheetId="{n}" r:id="rId{n}"/>' for n, name in enumerate(sheets, 1))
    files = {
        "[Content_Types].xml": _content_types({"workbook.xml": "sheet.main"} | kinds),
        "_rels/.rels": _relationships({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATED}">'
        f"<bookViews><workbookView/></bookViews><sheets>{tabs}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": _relationships(kinds),
        **{f"xl/{name}": text for name, (_, text) in parts.items()},
    }
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(zipfile.ZipInfo(name), _DECLARATION + text, zipfile.ZIP_DEFLATED, compresslevel=1)
    return buffer.getvalue()


def _content_types(kinds: Mapping[str, str]) -> str:
    parts = (f'<Override PartName="/xl/{name}" ContentType="{_TYPE}.{kind}+xml"/>' for name, kind in kinds.items())
    rels = '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    xml = '<Default Extension="xml" ContentType="application/xml"/>'
    return f'<Types xmlns="{_PACKAGE}/content-types">{rels}{xml}{"".join(parts)}</Types>'


def _relationships(kinds: Mapping[str, str]) -> str:
    links = (
        f'<Relationship Id="rId{n}" Type="{_RELATED}/{kind}" Target="{name}"/>'
        for n, (name, kind) in enumerate(kinds.items(), 1)
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{"".join(links)}</Relationships>'


class _Shared:
    """The strings and number formats that a workbook's sheets refer to by position."""

    def __init__(self) -> None:
        self._strings, self._places = dict[str, int](), dict[int, int]()
        self._known = dict[str, str]()  # each text's cell, less its address

    def sheet(self, rows: Cells) -> str:
        widths = (min(max(map(len, map(str, set(column)))), _WIDEST) + 5 for column in zip(*rows, strict=True))
        columns = "".join(f'<col min="{n}" max="{n}" width="{w}" customWidth="1"/>' for n, w in enumerate(widths, 1))
        names = zip(ascii_uppercase, map(self._position, map(str, rows[0])), strict=False)
        header = "".join(f'<c r="{letter}1" s="{_BOLD}" t="s"><v>{name}</v></c>' for letter, name in names)
        data = f'<row r="1">{header}</row>' + "".join(self._row(number, row) for number, row in enumerate(rows[1:], 2))
        body = f"{_FROZEN_HEADER}<cols>{columns}</cols><sheetData>{data}</sheetData>"
        return f'<worksheet xmlns="{_MAIN}">{body}</worksheet>'

    def _row(self, number: int, row: Sequence[object]) -> str:
        cells = [
            f'<c r="{letter}{number}"{self._text(value) if isinstance(value, str) else self._number(value)}</c>'
            for letter, value in zip(ascii_uppercase, row, strict=False)
            if value != "" and value is not None
        ]
        return f'<row r="{number}">{"".join(cells)}</row>'

    def _position(self, text: str) -> int:
        return self._strings.setdefault(text, len(self._strings))

    def _text(self, text: str) -> str:
        if text not in self._known:
            style = _QUOTED if text.startswith(FORMULA_STARTS) else _PLAIN
            self._known[text] = f' s="{style}" t="s"><v>{self._position(text)}</v>'
        return self._known[text]

    def _number(self, value: object) -> str:
        """One with more digits than a spreadsheet keeps stays text."""
        if isinstance(value, int):
            return f"><v>{value}</v>"
        if not isinstance(value, Decimal) or len(value.as_tuple().digits) > _SPREADSHEET_DIGITS:
            return self._text(str(value))
        places = len(f"{value:f}".partition(".")[2])
        style = _FIRST_NUMBER_STYLE + self._places.setdefault(places, len(self._places))
        return f' s="{style}"><v>{plain(Fraction(value))}</v>'  # the format shows the zeros, and 4 reads back whole

    def strings(self) -> str:
        items = "".join(f'<si><t xml:space="preserve">{escape(text, False)}</t></si>' for text in self._strings)
        return f'<sst xmlns="{_MAIN}">{_LIKE_AN_ESCAPE.sub("_x005F_", items)}</sst>'

    def styles(self) -> str:
        shapes = {_FIRST_OWN_FORMAT + n: f"#,##0.{'0' * places}".rstrip(".") for places, n in self._places.items()}
        formats = "".join(f'<numFmt numFmtId="{number}" formatCode="{shape}"/>' for number, shape in shapes.items())
        font = '<sz val="11"/><name val="Calibri"/>'
        fills = "".join(f'<fill><patternFill patternType="{kind}"/></fill>' for kind in ("none", "gray125"))
        styles = ['numFmtId="0" fontId="0"', 'numFmtId="0" fontId="1" applyFont="1"']
        styles += ['numFmtId="0" fontId="0" quotePrefix="1"']
        styles += [f'numFmtId="{number}" fontId="0" applyNumberFormat="1"' for number in shapes]
        cells = "".join(f'<xf {style} fillId="0" borderId="0" xfId="0"/>' for style in styles)
        return (
            f'<styleSheet xmlns="{_MAIN}">{formats and f"<numFmts>{formats}</numFmts>"}'
            f"<fonts><font>{font}</font><font><b/>{font}</font></fonts><fills>{fills}</fills>"
            "<borders><border><left/><right/><top/><bottom/><diagonal/></border></borders>"
            '<cellStyleXfs><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
            f'<cellXfs>{cells}</cellXfs><cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
            "</styleSheet>"
        )
