"""Paragraphs of an encyclopedia, with the entry word and the predicates that leave it out."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.data.formats.fields import Fields, read_records
from hanlex.data.formats.file_lists import of_each_file
from hanlex.data.formats.reading import ReadOptions, Source, source_name
from hanlex.data.formats.rows import Skipped
from hanlex.data.records.text_items import texts_of
from hanlex.text.unicode import comparable

SUBJECT, OBJECT, NEITHER = "subject", "object", "none"

UNLINKED = "unlinked"  # nobody could say what the predicate leaves out

_ENTRY = ("entry_word", "entry", "title")
_LABELS = {"entry": SUBJECT, "other": NEITHER} | {name: name for name in (SUBJECT, OBJECT, NEITHER, UNLINKED)}
_EXPECTED = '"entry_word" and "sentences", each with "text" and "predicates" that have "word_index" and "label"'


class Paragraph(NamedTuple):
    text: str
    entry: str
    definition: str = ""  # the entry's opening, if this is a later paragraph
    sense_class: str = ""
    predicates: tuple[int, ...] | None = None  # starts of the spaced words to decide on
    labels: tuple[str, ...] = ()

    @property
    def item(self) -> dict[str, Any]:
        fields = {"entry_word": self.entry, "definition": self.definition, "class": self.sense_class}
        return {"text": self.text} | fields | {"predicates": list(self.predicates or ())}


@of_each_file
def read_paragraphs(source: Source, options: ReadOptions) -> list[Paragraph]:
    paragraphs, skipped = [], Skipped()
    for place, record in read_records(source, options):
        fields, text, marked = Fields(record, place, _EXPECTED), "", []
        for sentence in fields.objects("sentences"):
            starts = [len(text) + word.start() for word in re.finditer(r"\S+", sentence.text("text"))]
            text += f"{sentence.text('text')}\n"
            for predicate in sentence.objects("predicates"):
                label, word_index = comparable(predicate.text("label")), predicate.number("word_index")
                if label and (label not in _LABELS or word_index is None or word_index < 0):
                    raise fields.refusal(f"a predicate needs a word_index and one of {', '.join(_LABELS)}")
                if label and word_index is not None and starts:
                    marked.append((starts[min(word_index, len(starts) - 1)], _LABELS[label]))
        if fields.text(*_ENTRY) and marked:
            definition = next(
                (previous.text("text") for previous in fields.objects("previous")), fields.text("definition")
            )
            predicates, labels = zip(*marked, strict=True)
            paragraphs.append(
                Paragraph(text.rstrip(), fields.text(*_ENTRY), definition, fields.text("class"), predicates, labels)
            )
        else:
            skipped.add("no entry word or no labelled predicate", text)
    skipped.report(source_name(source), "paragraph")
    if not paragraphs:
        raise HanlexError(f"{source_name(source)}: holds no labelled predicate. Expected {_EXPECTED}.")
    return paragraphs


def as_paragraphs(items: Sequence[object]) -> list[Paragraph]:
    paragraphs = []
    for number, (item, text) in enumerate(zip(items, texts_of(list(map(_joined, items, count(1)))), strict=True), 1):
        fields = Fields(
            item if isinstance(item, Mapping) else {}, f"item {number}", 'a "text", and perhaps its "entry_word"'
        )
        starts = fields.record.get("predicates")
        is_listed = isinstance(starts, list) and all(type(start) is int and 0 <= start < len(text) for start in starts)
        if starts and not is_listed:
            raise fields.refusal('"predicates" is no list of offsets into the text')
        entry = fields.text(*_ENTRY).strip()
        paragraphs.append(
            Paragraph(text, entry, fields.text("definition"), fields.text("class"), tuple(starts) if starts else None)
        )
    return paragraphs


def _joined(item: object, number: int) -> Any:
    """A line of a training file is an item too."""
    if not (isinstance(item, Mapping) and "sentences" in item and "text" not in item):
        return item
    return "\n".join(
        sentence.text("text") for sentence in Fields(item, f"item {number}", _EXPECTED).objects("sentences")
    )


def describe_paragraphs(paragraphs: Sequence[Paragraph]) -> dict[str, object]:
    return dict(Counter(label for paragraph in paragraphs for label in paragraph.labels))
