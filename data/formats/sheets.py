"""Opening a CSV file, a tab-separated file or a workbook in order to add columns to it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Protocol

from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.formats.archives import ZIP_MAGIC
from hanlex.data.formats.delimited import delimiter_of
from hanlex.data.formats.fields import is_header
from hanlex.data.formats.headers import plain_heading
from hanlex.data.formats.item_columns import looks_like_table
from hanlex.data.formats.json_rows import looks_like_json
from hanlex.data.formats.lines import decode_whole
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.formats.rows import Cell, Table
from hanlex.data.formats.source import display_name, read_blocks
from hanlex.data.formats.text_sheet import TextSheet

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_OTHER_SUFFIXES = (".json", ".jsonl", ".xls", ".ods", ".parquet", ".html", ".pdf")


class Sheet(Protocol):
    tables: list[Table]

    def with_columns(self, table: Table, added: Mapping[int, Sequence[Cell]]) -> bytes:
        """The file's content, with cells added to the rows of one of its tables."""


def open_sheet(path: PathLike, out: Path, options: ReadOptions, headings: Sequence[str]) -> Sheet:
    """`headings` are those by which a header is known. The name `out` must suit the kind of file."""
    name, blocks = display_name(path), list(read_blocks(path))
    old_suffix, new_suffix = _suffix(Path(path)), _suffix(out)
    if blocks and blocks[0].startswith(ZIP_MAGIC):
        from hanlex.data.formats.workbook_sheet import WorkbookSheet

        if options.format:
            raise HanlexError(f"{name}: is a workbook, not lines of text. Leave out --input-format.")
        sheet = WorkbookSheet(b"".join(blocks), name)
        # Excel opens a workbook with macros only under its own suffix.
        suffix = old_suffix if old_suffix in _WORKBOOK_SUFFIXES else ".xlsx"
        if new_suffix != suffix:
            raise _wrong_suffix(out, name, "a workbook", suffix)
        return sheet

    decoded = decode_whole(iter(blocks), name, options.encoding)
    if looks_like_json(decoded.lines):
        raise HanlexError(f"{name}: is JSON, and --out is for CSV, TSV and workbooks. Use --format jsonl instead.")
    is_one_column = options.format == "text" or not _has_columns(decoded.lines, options, headings)
    delimiter = ("," if new_suffix == ".csv" else "\t") if is_one_column else delimiter_of(decoded.lines)
    suffix = ".tsv" if delimiter == "\t" else ".csv"
    is_other_text = new_suffix in (".csv", ".tsv") and new_suffix not in (suffix, old_suffix)
    if is_other_text or new_suffix in (*_WORKBOOK_SUFFIXES, *_OTHER_SUFFIXES):
        raise _wrong_suffix(out, name, "tab-separated" if delimiter == "\t" else "CSV", suffix)
    return TextSheet(decoded, name, delimiter, is_one_column)


def _has_columns(lines: list[str], options: ReadOptions, headings: Sequence[str]) -> bool:
    """Commas and spaces also occur in a plain list of names or sentences."""
    delimiter, filled = delimiter_of(lines), [line for line in lines if line.strip()]
    names = [*headings, *(options.columns or "").split(",")[:1]]
    if delimiter == " " or not any(delimiter in line for line in filled):
        return False
    if delimiter not in filled[0] and plain_heading(filled[0]) in map(plain_heading, names):
        return any(is_header(line, names) for line in filled[1:5])  # then the first line was a title
    if options.columns or any(is_header(line, names) for line in filled[:5]) or looks_like_table(lines):
        return True
    return delimiter == "\t" and 2 * sum("\t" in line for line in filled) >= len(filled)


def _suffix(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def _wrong_suffix(out: Path, name: str, kind: str, suffix: str) -> HanlexError:
    return HanlexError(f"{out}: will be {kind}, as {name} is. Give --out a name that ends in {suffix}.")
