"""Each task's items, from the rows of a sheet."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hanlex.data.formats.item_columns import ItemColumns, Wanted
from hanlex.data.formats.rows import Row
from hanlex.data.records.pairs import ORIGIN_HEADINGS, SOURCE_HEADINGS
from hanlex.data.records.text_items import TEXT_HEADINGS


class SheetFields(NamedTuple):
    wanted: Wanted
    # Whether the task reads an item's fields under headings of its own, so that it is given the whole row.
    takes_row: bool = False

    @property
    def headings(self) -> Sequence[str]:
        """Those of the first field, by which a header is known."""
        return next(iter(self.wanted.fields.values()))


def _in_order(required: int = 1, **fields: Sequence[str]) -> Wanted:
    return Wanted(fields, required, nameable=len(fields))


_TEXT = SheetFields(Wanted({"text": TEXT_HEADINGS}))
_SENTENCE_PAIR = SheetFields(_in_order(2, source=("source", "src"), target=("target", "tgt", "trg")))
_OCCURRENCE = SheetFields(_in_order(text=(*TEXT_HEADINGS, "context", "tokens"), word=("word",)), takes_row=True)
_FIELDS: Mapping[str, SheetFields] = {
    "transliterate": SheetFields(Wanted({"text": SOURCE_HEADINGS, "origin": ORIGIN_HEADINGS})),
    "hanja": SheetFields(Wanted({"text": SOURCE_HEADINGS})),
    "translate-term": SheetFields(Wanted({"text": (*TEXT_HEADINGS, *SOURCE_HEADINGS, "term")})),
    "mine-names": SheetFields(
        _in_order(2, name=("name", "source"), translation=("translation", "chinese", "korean", "text", "sentence"))
    ),
    "align": _SENTENCE_PAIR,
    "collocations": _SENTENCE_PAIR,
    "wsd": _OCCURRENCE,
    "senses": _OCCURRENCE,
    "metaphor": SheetFields(
        _in_order(source_word=("source_word", "word"), target_word=("target_word",), text=("text",)), takes_row=True
    ),
    "select-translation": SheetFields(Wanted({"text": ("text", "tokens", "verb", "adjective")}), takes_row=True),
    "answer": SheetFields(_in_order(question=("question", "text", "query"), document=("document",)), takes_row=True),
    "ellipsis": SheetFields(_in_order(text=TEXT_HEADINGS, entry_word=("entry_word",)), takes_row=True),
    "topics": SheetFields(_in_order(text=TEXT_HEADINGS, title=("title",)), takes_row=True),
}


def sheet_fields(task: str, has_fields: bool) -> SheetFields:
    fields = _FIELDS.get(task, _TEXT)
    if has_fields:
        return fields
    return SheetFields(Wanted({"text": fields.wanted.fields["text"]}))


def item_of(row: Row, chosen: ItemColumns, fields: SheetFields, is_asked: bool) -> str | dict[str, str] | None:
    """None if a cell that the task needs is empty. `is_asked` says whether `--columns` chose the columns."""
    values = {field: "".join(row.cells[column : column + 1]) for field, column in chosen.columns.items()}
    required = list(fields.wanted.fields)[: fields.wanted.required]
    if not all(values[field].strip() for field in required):
        return None
    values = {field: value for field, value in values.items() if value.strip()}
    if fields.takes_row and chosen.header:
        by_heading = {heading: cell for heading, cell in zip(chosen.header.cells, row.cells, strict=False) if cell}
        return by_heading if chosen.is_named and not is_asked else by_heading | values
    return values["text"] if values.keys() == {"text"} else values
