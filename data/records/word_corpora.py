"""A corpus in which to look for words: raw text, or text that is cut into words already."""

from collections.abc import Iterator
from typing import Any

from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.formats.file_lists import listed_files, of_each_file
from hanlex.data.formats.folders import is_folder
from hanlex.data.formats.json_rows import looks_like_json
from hanlex.data.formats.reading import ReadOptions, Source, Tables, all_items, source_name
from hanlex.data.formats.token_blocks import find_format
from hanlex.data.records import corpus
from hanlex.data.records.annotated_sentences import load, read_annotated
from hanlex.text.sentences import Sentence

_LONGEST_MEAN_WORD = 3.0  # characters; in raw Chinese, spaces are much farther apart


@of_each_file
def read_corpus(source: Source, options: ReadOptions) -> list[Sentence]:
    """Raw lines have no words and no spans."""
    if is_folder(source):
        texts = corpus.read_texts(source, options)
        return [Sentence(line, (), (), ()) for text in texts for line in text.splitlines() if line.strip()]
    content, name = load(source, options.encoding, ["prose"]), source_name(source)
    if isinstance(content, Tables) and not any(any(row.cells[1:]) for table in content for row in table.rows):
        content = ["".join(row.cells) for table in content for row in table.rows]
    if all(isinstance(line, str) for line in content) and not _is_annotated(list(map(str, content))):
        if not (lines := [str(line) for line in content if str(line).strip()]):
            raise HanlexError(f"{name}: holds no text.")
        return [Sentence(line, (), (), ()) for line in lines]
    return read_annotated(content, name, options, "segment").sentences


def read_texts(path: PathLike, options: ReadOptions) -> Iterator[list[Any]]:
    """All in one batch. The spaces and tags of an annotated file are taken out."""
    if is_folder(path) or listed_files(path):
        yield [sentence.text for sentence in read_corpus(path, options)]
        return
    lines = all_items(path, options.encoding)
    yield (
        [sentence.text for sentence in read_annotated(lines, source_name(path), options, "segment").sentences]
        if _is_annotated(lines)
        else lines
    )


def _is_annotated(lines: list[str]) -> bool:
    words = [word for line in lines[:1000] for word in line.split()]
    is_cut = len(words) > 2 * sum(map(bool, lines[:1000])) and sum(map(len, words)) < _LONGEST_MEAN_WORD * len(words)
    return is_cut or looks_like_json(lines) or find_format(lines) != "words"
