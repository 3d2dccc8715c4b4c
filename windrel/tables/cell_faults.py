"""A workbook's errors and uncomputed formulas, which calamine gives as empty cells or as zero."""

import io
import itertools
import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree import ElementTree

import xlrd

from windrel.errors import TooLarge

_UNPACKED_LIMIT, _MOST_CELLS = 2_000_000_000, 100_000_000
_PLACE = rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]+)(\d+)"'
_FILLED = re.compile(_PLACE + rb"[^>]*(?<!/)>")
_UNCOMPUTED = re.compile(
    _PLACE + rb'(?![^>]*t="str")[^>]*><(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</[^>]*>)'
    rb"(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v></[^>]*>)?</"
)
_ERROR = re.compile(_PLACE + rb'[^>]*t="e"[^>]*>.*?<(?:\w+:)?v>([^<]*)', re.S)
_NO_VALUE = "a formula with no stored value; open the file in a spreadsheet and save it"
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


class Fault(NamedTuple):
    """Rows and columns count from 0. A formula that was never computed has no `error`."""

    sheet: str
    row: int
    column: int
    error: str = ""

    def __str__(self) -> str:
        what = f"the error {self.error}" if self.error else _NO_VALUE
        return f"{xlrd.cellname(self.row, self.column)} holds {what}"


def find(content: bytes, source: str) -> list[Fault]:
    """The faults on every sheet. A workbook that is too large to read is refused."""
    if not content.startswith(b"PK"):
        return list(_in_xls(content))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if (unpacked := sum(member.file_size for member in archive.infolist())) > _UNPACKED_LIMIT:
            raise TooLarge(f"{source} unpacks to {unpacked / 1e9:.1f} GB; the limit is 2 GB.")
        if "content.xml" in archive.namelist():
            return list(_in_ods(archive.read("content.xml")))
        return list(_in_xlsx(archive, source)) if "xl/workbook.xml" in archive.namelist() else []


def _in_xls(content: bytes) -> Iterator[Fault]:
    book = xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        ragged_rows=True,
        ignore_workbook_corruption=True,
    )
    for sheet in book.sheets():
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    error = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#ERROR")
                    yield Fault(sheet.name, row, column, error)


def _in_ods(xml: bytes) -> Iterator[Fault]:
    if b'value-type="error"' not in xml and b":formula=" not in xml:
        return
    for sheet in ElementTree.fromstring(xml).iter(f"{_ODS}table"):
        for rows, line in _repeated(sheet.iter(f"{_ODS}table-row"), "rows"):
            for columns, cell in _repeated(iter(line), "columns"):
                kinds = [value for name, value in cell.items() if name.endswith("}value-type")]
                shown = "".join(cell.itertext()).strip()
                if "error" in kinds or (cell.get(f"{_ODS}formula") and not kinds and not len(cell)):
                    for row, column in itertools.product(rows, columns):
                        yield Fault(sheet.get(f"{_ODS}name", ""), row, column, shown)


def _repeated(
    elements: Iterator[ElementTree.Element], what: str
) -> Iterator[tuple[range, ElementTree.Element]]:
    """The places that each element stands for: ods writes like neighbours only once."""
    places = range(0)
    for element in elements:
        count = int(element.get(f"{_ODS}number-{what}-repeated", 1))
        places = range(places.stop, places.stop + count)
        yield places, element


def _in_xlsx(archive: zipfile.ZipFile, source: str) -> Iterator[Fault]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        inside = targets[link].removeprefix("/").removeprefix("xl/")
        name, xml = sheet.get("name", ""), archive.read(f"xl/{inside}")
        if _span(xml) > _MOST_CELLS:
            raise TooLarge(f"{source}, sheet '{name}' spans over {_MOST_CELLS:,} cells, the limit.")
        for letters, row in _UNCOMPUTED.findall(xml if re.search(rb"[<:]f[ >/]", xml) else b""):
            yield Fault(name, int(row) - 1, _column(letters))
        for letters, row, error in _ERROR.findall(xml if b't="e"' in xml else b""):
            yield Fault(name, int(row) - 1, _column(letters), error.decode())


def _span(xml: bytes) -> int:
    """About how many cells lie between a sheet's first and its furthest."""
    last = _FILLED.findall(xml[max(xml.rfind(b"c>") - 5000, 0) :][:5002])
    wide = map(_column, set(re.findall(rb'r="([A-Z]{2,3})\d+"[^>/]*>', xml)))
    return int(last[-1][1]) * max(wide, default=26) if last else 0


def _column(letters: bytes) -> int:
    return sum(26**power * (code - 64) for power, code in enumerate(letters[::-1])) - 1
