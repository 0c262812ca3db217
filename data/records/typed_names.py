"""Names with their types, for `entity-type`: annotated text, or a list of names."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hanlex.core.errors import HanlexError
from hanlex.data.formats.file_lists import of_each_file
from hanlex.data.formats.json_rows import json_records, looks_like_json
from hanlex.data.formats.reading import ReadOptions, Source, Tables, source_name
from hanlex.data.formats.token_blocks import find_format
from hanlex.data.records.annotated_sentences import load, read_annotated
from hanlex.data.resources.word_lists import Entry, entries_of
from hanlex.text.sentences import Sentence, Spans, as_item, is_position_tag

BLANK = ""


@of_each_file
def read_entities(source: Source, options: ReadOptions) -> list[Sentence]:
    """Annotated text, in documents where the file marks them; or a list of names and types, each as a sentence."""
    content, name = load(source, options.encoding), source_name(source)
    if entries := _as_entries(content, name):
        if bare := next((entry for entry in entries if not entry.label), None):
            raise HanlexError(f"{name}: {bare.text} has no type. Write the type after each name, with a tab between.")
        return [
            Sentence(text, [text], [0], [len(text)], spans=Spans([0], [len(text)], [label]))
            for text, label, _ in entries
        ]
    sentences, starts = read_annotated(content, name, options, "ner")
    if not starts:
        return sentences
    return [
        as_document(sentences[first:stop]) for first, stop in pairwise([0, *starts, len(sentences)]) if first < stop
    ]


def without_types(sentence: Sentence) -> Sentence:
    assert sentence.spans
    return sentence._replace(spans=sentence.spans._replace(labels=[BLANK] * len(sentence.spans.starts)))


def given_spans(item: object, place: str) -> Spans | None:
    """Those of a sentence, or of an item such as {"text": ..., "spans": [{"start": 0, "end": 3}]}."""
    if isinstance(item, Sentence):
        return item.spans
    if not (isinstance(item, dict) and "spans" in item):
        return None
    read = as_item(item, place)
    text = read if isinstance(read, str) else read.text
    try:
        places = sorted((span["start"], span["end"]) for span in item["spans"])
        if all(0 <= start < end <= len(text) and text[start:end].strip() for start, end in places):
            return Spans([start for start, _ in places], [end for _, end in places], [BLANK] * len(places))
    except (KeyError, TypeError):
        pass
    raise HanlexError(f'{place}: each of the "spans" needs a "start" and an "end" within the text.')


def _marks_places(lines: Sequence[str]) -> bool:
    """Whether JSON records hold lists, as annotated sentences do and a list of names does not."""
    if not looks_like_json(list(lines)):
        return False
    first = next(json_records(list(lines), ""), (0, None))[1]
    return isinstance(first, dict) and any(isinstance(value, list | dict) for value in first.values())


def _as_entries(content: Tables | list[object], name: str) -> list[Entry]:
    """None, if the content is annotated text."""
    if isinstance(content, Tables):
        last_cells = [row.cells[-1] for table in content for row in table.rows if row.cells]
    elif all(
        isinstance(record, tuple | list) and len(record) == 2 and isinstance(record[0], str) for record in content
    ):
        return [Entry(*map(str, record)) for record in content]  # type: ignore[call-overload]
    elif all(isinstance(line, str) for line in content):
        lines: Sequence[str] = content  # type: ignore[assignment]
        if (
            find_format(lines) in ("conllu", "word/tag")
            or _marks_places(lines)
            or any('"spans"' in line or "]" in line[-3:] for line in lines[:3])
        ):
            return []
        last_cells = [line.replace(",", " ").replace(";", " ").split()[-1] for line in lines if line.strip(" \t,;")]
    else:
        return []
    return [] if 2 * sum(map(is_position_tag, last_cells)) >= len(last_cells) else entries_of(content, name)  # type: ignore[arg-type]


def as_document(sentences: Sequence[Sentence]) -> Sentence:
    shifts = np.cumsum([0, *(len(sentence.text) + 1 for sentence in sentences)]).tolist()

    def moved(rows: Sequence[Sequence[int]]) -> list[int]:
        return [place + shift for row, shift in zip(rows, shifts, strict=False) for place in row]

    spans = [sentence.spans or Spans((), (), ()) for sentence in sentences]
    return Sentence(
        " ".join(sentence.text for sentence in sentences),
        [word for sentence in sentences for word in sentence.words],
        moved([sentence.starts for sentence in sentences]),
        moved([sentence.ends for sentence in sentences]),
        [tag for sentence in sentences for tag in sentence.pos or ()] or None,
        Spans(
            moved([marked.starts for marked in spans]),
            moved([marked.ends for marked in spans]),
            [label for marked in spans for label in marked.labels],
        ),
    )
