"""A workbook that can be written again with more columns.

The new cells go straight into the sheet's XML, and every other part of the file is copied. Loading and saving with
openpyxl would lose charts, pictures and the stored values of formulas.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from xml.parsers import expat
from xml.sax.saxutils import escape

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import coordinate_to_tuple, get_column_letter, range_boundaries

from hanlex.core.errors import HanlexError
from hanlex.data.formats.rows import Cell, Table
from hanlex.data.formats.workbook import read_workbook, sheet_name

_MOST_COLUMNS, _LONGEST_CELL = 16_384, 32_767  # Excel's limits
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_DIMENSION = re.compile(rb"""(<(?:\w+:)?dimension\s+ref=["'])[^"']*""")
_ROW_SPANS = re.compile(rb"""(<(?:\w+:)?row\s[^<>]*?)\s*spans=["'][^"']*["']""")  # an optional hint of a row's extent


class WorkbookSheet:
    def __init__(self, content: bytes, name: str) -> None:
        self._content, self._name = content, name
        self.tables = read_workbook([content], name)

    def with_columns(self, table: Table, added: Mapping[int, Sequence[Cell]]) -> bytes:
        """`added` has the new cells of some rows, by their number."""
        part, written = self._part_of(table), io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(self._content)) as old, zipfile.ZipFile(written, "w") as new:
            for member in old.infolist():
                content = old.read(member)
                if member.filename == part:
                    content = _with_cells(content, added, table.name)
                new.writestr(member, content)
        return written.getvalue()

    def _part_of(self, table: Table) -> str:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            reader = ExcelReader(io.BytesIO(self._content), read_only=True)
            reader.read_manifest()
            reader.read_workbook()
            sheets = reader.parser.find_sheets()
            return next(link.target for sheet, link in sheets if sheet_name(self._name, sheet.name) == table.name)


@dataclass
class _RowPlace:
    cells: list[tuple[int, int]] = field(default_factory=list)  # each one's column, and its offset in the XML
    end: int = 0  # the offset of the closing tag
    style: str | None = None  # of the last cell that holds anything


class _SheetLayout:
    """Where the rows and cells stand in a sheet's XML, and how many columns are in use."""

    def __init__(self, xml: bytes) -> None:
        self.rows: dict[int, _RowPlace] = {}
        self.width, self.prefix = 0, ""
        self._row, self._column = 0, 0  # a row or a cell may leave out its own place
        self._style: str | None = None
        self._is_in_cells = False
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._parser.Parse(xml, True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        prefix, colon, name = tag.rpartition(":")
        if name == "sheetData":
            self._is_in_cells, self.prefix = True, prefix + colon
        elif name == "mergeCell":
            self.width = max(self.width, range_boundaries(attributes["ref"])[2] or 0)
        elif not self._is_in_cells:
            return
        elif name == "row":
            self._row, self._column = int(float(attributes.get("r", self._row + 1))), 0
            self.rows[self._row] = _RowPlace()
        elif name == "c":
            self._column = coordinate_to_tuple(attributes["r"])[1] if "r" in attributes else self._column + 1
            self._style = attributes.get("s")
            self.rows[self._row].cells.append((self._column, self._parser.CurrentByteIndex))
        elif name in ("v", "f", "is"):  # a value, a formula or a text
            self.width = max(self.width, self._column)
            self.rows[self._row].style = self._style

    def _end(self, tag: str) -> None:
        name = tag.rpartition(":")[2]
        if name == "row" and self._is_in_cells:
            self.rows[self._row].end = self._parser.CurrentByteIndex
        elif name == "sheetData":
            self._is_in_cells = False


def _with_cells(xml: bytes, added: Mapping[int, Sequence[Cell]], name: str) -> bytes:
    if b"\0" in xml[:4]:
        raise HanlexError(f"{name}: is stored as UTF-16, to which cells cannot be added. Save it again as .xlsx.")
    layout = _SheetLayout(xml)
    new_width = layout.width + max(map(len, added.values()))
    if new_width > _MOST_COLUMNS:
        raise HanlexError(f"{name}: uses its last columns, so there is no room for more. Delete or unmerge some.")
    parts, copied = [], 0
    for number, cells in sorted(added.items()):
        row = layout.rows[number]
        # Empty cells that only carry a style may stand where the new ones go.
        start = next((offset for column, offset in row.cells if column > layout.width), row.end)
        end = next((offset for column, offset in row.cells if column > new_width), row.end)
        is_header = number == min(added) and all(isinstance(cell, str) for cell in cells)
        new_cells = _cells_xml(cells, number, layout, row.style if is_header else None, name)
        parts += [xml[copied:start], "".join(new_cells).encode("ascii", "xmlcharrefreplace")]
        copied = end
    xml = _ROW_SPANS.sub(rb"\1", b"".join([*parts, xml[copied:]]))
    last_column = max([new_width, *(column for row in layout.rows.values() for column, _ in row.cells[-1:])])
    extent = f"A1:{get_column_letter(last_column)}{max(layout.rows)}".encode()
    return _DIMENSION.sub(lambda match: match[1] + extent, xml, count=1)


def _cells_xml(cells: Sequence[Cell], row: int, layout: _SheetLayout, style: str | None, name: str) -> Iterator[str]:
    prefix = layout.prefix
    for column, cell in enumerate(cells, layout.width + 1):
        if cell is None:
            continue
        if isinstance(cell, str):  # stored as text, which no spreadsheet takes for a formula
            if len(cell) > _LONGEST_CELL:
                raise HanlexError(f"{name}, row {row}: the result is too long for a cell. Save the sheet as CSV.")
            text = escape(_NOT_IN_XML.sub("", cell))
            kind, content = "inlineStr", f'<{prefix}is><{prefix}t xml:space="preserve">{text}</{prefix}t></{prefix}is>'
        else:
            kind, content = "b" if isinstance(cell, bool) else "n", f"<{prefix}v>{cell:g}</{prefix}v>"
        styled = f' s="{int(style)}"' if style else ""
        yield f'<{prefix}c r="{get_column_letter(column)}{row}"{styled} t="{kind}">{content}</{prefix}c>'
