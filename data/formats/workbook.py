"""Excel workbooks as tables."""

import io
import warnings
from collections.abc import Iterable

from hanlex.core.errors import HanlexError
from hanlex.data.formats.rows import Row, Table


def read_workbook(blocks: Iterable[bytes], name: str) -> list[Table]:
    """One table for each visible sheet that holds anything. Formulas give their stored values."""
    import openpyxl

    content = io.BytesIO(b"".join(blocks))
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and other features not read
            workbook = openpyxl.load_workbook(content, read_only=True, data_only=True)
            tables = []
            for sheet in workbook.worksheets:
                sheet.reset_dimensions()  # some programs store a wrong size, which would cut the sheet short
                cells = ([_cell_text(cell) for cell in row] for row in sheet.iter_rows())
                rows = [Row(*numbered) for numbered in enumerate(cells, 1)]
                if sheet.sheet_state == "visible" and any(any(row.cells) for row in rows):
                    tables.append(Table(sheet_name(name, sheet.title), rows))
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise HanlexError(f"{name}: not a readable .xlsx workbook ({error}). Save it again.") from None
    return tables or [Table(name, [])]


def sheet_name(workbook_name: str, title: str) -> str:
    return f"{workbook_name}, sheet {title}"


def _cell_text(cell: object) -> str:
    value = getattr(cell, "value", None)
    if value is None or getattr(cell, "data_type", None) == "e":  # an error such as #N/A is no text
        return ""
    return str(value).upper() if isinstance(value, bool) else str(value)
