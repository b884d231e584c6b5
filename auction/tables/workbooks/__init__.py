"""A workbook as sheets of text: .xlsx, also in its Strict form, .xls and .ods."""

import io
import zipfile

from auction import limits
from auction.errors import InputError
from auction.tables import kinds
from auction.tables.files import File
from auction.tables.workbooks.cells import Sheets

__all__: list[str] = []


def read_cells(file: File) -> Sheets:
    try:
        return _read(file)
    except InputError as error:
        raise error.at(file=file.name) from None
    except Exception as error:  # the libraries let the errors of every layer under them through
        remedy = "Save it again, with no password, as .xlsx or CSV"
        raise InputError(f"not a readable workbook ({type(error).__name__})", remedy, file=file.name) from None


def _read(file: File) -> Sheets:
    if file.content.startswith(kinds.OLD_OFFICE):
        from auction.tables.workbooks import xls

        return xls.read(file.content)
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
            raise InputError(
                f"unpacks to more than {limits.UNPACKED_BYTES // 2**20} MiB", "Save its sheets as CSV files"
            )
        names = archive.namelist()
        if "mimetype" in names and b"spreadsheet" in archive.read("mimetype"):
            from auction.tables.workbooks import ods

            return ods.read(archive.read("content.xml"))
        if "[Content_Types].xml" not in names or "word/document.xml" in names or "xl/workbook.bin" in names:
            raise kinds.unread("an archive or a document, and no workbook", file.name)
        from auction.tables.workbooks import xlsx

        return xlsx.read(xlsx.as_transitional(archive, file.content))
