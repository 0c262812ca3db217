"""Raw text to learn from, in any form that a collection may have. Only its texts are kept."""

import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from hanlex.core.errors import HanlexError
from hanlex.data.formats.file_lists import listed_files
from hanlex.data.formats.folders import is_folder
from hanlex.data.formats.reading import ReadOptions, Source, source_name
from hanlex.data.records.collection import document_of, document_records, read_collection
from hanlex.text.sentence_splitting import sentences_of
from hanlex.text.unicode import main_script

_PART_CHARACTERS = 2**20


def stream_texts(source: Source, options: ReadOptions) -> Iterator[list[str]]:
    if files := listed_files(source):
        return chain.from_iterable(stream_texts(path, options) for path in files)
    if is_folder(source) or not isinstance(source, str | os.PathLike):
        return in_parts(document.text for document in read_collection(source, options))
    return texts_in_parts(document_records(source, options), source_name(source), options)


def texts_in_parts(records: Iterable[tuple[int, Any]], name: str, options: ReadOptions) -> Iterator[list[str]]:
    parts = in_parts(filter(None, (document_of(record, line, name, options).text for line, record in records)))
    if (first := next(parts, None)) is None:
        raise HanlexError(f"{name}: holds no text.")
    yield first
    yield from parts


def read_texts(source: Source, options: ReadOptions) -> list[str]:
    return [text for part in stream_texts(source, options) for text in part]


def in_parts(texts: Iterable[str]) -> Iterator[list[str]]:
    part, size = [], 0
    for text in texts:
        part.append(text)
        if (size := size + len(text)) >= _PART_CHARACTERS:
            yield part
            part, size = [], 0
    yield from [part] if part else []


def all_sentences(texts: Iterable[str]) -> list[str]:
    return [sentence for text in texts for sentence in sentences_of(text)]


def describe_texts(texts: Sequence[str]) -> dict[str, object]:
    return {
        "characters": sum(map(len, texts)),
        "script": (main_script(text[:1000] for text in texts[:500]) or "none").lower(),
        "first_text": " ".join(texts[0][:60].split()),
    }
