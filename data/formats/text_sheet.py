"""A CSV or tab-separated file that can be written again with more columns. Its own text is not touched."""

import codecs
import re
from collections.abc import Mapping, Sequence

from hanlex.data.formats.delimited import cut_lines, read_one_column
from hanlex.data.formats.lines import Decoded
from hanlex.data.formats.rows import Cell, Table

_LINE = re.compile(r"([^\r\n]*)(\r\n|\r|\n|\Z)")
_FORMULA_SIGNS = ("=", "+", "-", "@")
_MARK = "\ufeff"


class TextSheet:
    def __init__(self, decoded: Decoded, name: str, delimiter: str, is_one_column: bool) -> None:
        self._decoded, self.delimiter = decoded, delimiter
        self._needs_quoting = False
        if is_one_column:
            table, is_csv = read_one_column(decoded.lines, name, may_be_csv=delimiter != "\t")
            self._needs_quoting = not is_csv
        else:
            table = cut_lines(decoded.lines, delimiter, name)
        self.tables = [table]

    def with_columns(self, table: Table, added: Mapping[int, Sequence[Cell]]) -> bytes:
        """`added` has the new cells of some rows, by their line."""
        lines = _LINE.findall(self._decoded.text.removeprefix(_MARK))
        width = max(len(row.cells) for row in table.rows)
        blanks = [None] * max(map(len, added.values()))
        ends = [row.line - 1 for row in table.rows[1:]] + [len(self._decoded.lines)]
        parts = []
        for row, end in zip(table.rows, ends, strict=True):
            *inner, (last, line_end) = lines[row.line - 1 : end]  # a quoted cell may hold line ends
            record = "".join(text + ending for text, ending in inner) + last
            if self._needs_quoting:
                record = self._quoted(record)
            if row.line in added or (record and len(row.cells) == width):
                cells = [*[None] * (width - len(row.cells)), *added.get(row.line, blanks)]
                record += "".join(self.delimiter + self._written(cell) for cell in cells)
            parts.append(record + line_end)
        return self._encoded("".join(parts))

    def _written(self, cell: Cell) -> str:
        if isinstance(cell, bool):
            return str(cell).upper()
        if isinstance(cell, float):
            return f"{cell:g}"
        text = cell or ""
        return self._quoted(f" {text}" if text.startswith(_FORMULA_SIGNS) else text)

    def _quoted(self, text: str) -> str:
        needs_quotes = self.delimiter in text or (text.startswith('"') if self.delimiter == "\t" else '"' in text)
        return '"' + text.replace('"', '""') + '"' if needs_quotes else text

    def _encoded(self, text: str) -> bytes:
        """A code page may lack the new characters. It becomes UTF-8, with the mark by which Excel knows that."""
        encoding = codecs.lookup(self._decoded.encoding).name
        if encoding.startswith(("utf-16", "utf-32")):
            return text.encode(encoding)
        has_mark = self._decoded.text.startswith(_MARK) or encoding != "utf-8"
        return text.encode("utf-8-sig" if has_mark else "utf-8")
