"""A marked word in its context, and the files that hold such."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.data.formats.fields import Fields, Numbered, field_of, stream_records
from hanlex.data.formats.file_lists import of_each_file
from hanlex.data.formats.folders import is_folder
from hanlex.data.formats.reading import ReadOptions, Source, source_name
from hanlex.data.formats.rows import Skipped
from hanlex.data.formats.senseval import conllu_records, senseval_records
from hanlex.data.formats.token_blocks import find_format
from hanlex.data.formats.xml import looks_like_xml
from hanlex.data.records.analysed_sentences import Analysis, analysis_of
from hanlex.data.records.corpus import describe_texts, stream_texts, texts_in_parts
from hanlex.data.records.text_items import TEXT_HEADINGS
from hanlex.text.sentences import Words, with_offsets

_TEXT, _SENSES = (*TEXT_HEADINGS, "context"), ("senses", "sense", "senseid", "label")
_HEADINGS = ("tokens", *_TEXT)
_MARKED = re.compile(r"\[\[([^][]{1,100})\]\]|<head>([^<]{1,100})</head>")
_POS = {"noun": "n", "propn": "n", "verb": "v", "adj": "a", "adjective": "a", "s": "a", "adv": "r", "adverb": "r"}
_EXPECTED = '"tokens" and an "index" from 0; or a "text" with its word in [[ ]], as "word", or at "start" and "end"'
_SPACE = re.compile(r"\s|^$")


class Occurrence(NamedTuple):
    context: str | Words | Analysis
    start: int
    end: int
    lemma: str = ""
    pos: str = ""
    senses: tuple[str, ...] = ()  # any of them is right
    given: Any = None  # the item that it was read from, without its senses


def occurrence_of(item: object, place: str) -> Occurrence | str:
    """Or the text itself, if no word of it is marked."""
    fields = Fields({"text": item} if isinstance(item, str) else item, place, _EXPECTED)
    text, tokens, index = fields.text(*_TEXT), fields.texts("tokens", "words"), fields.number("index")
    lemma, pos = fields.text("lemma"), fields.text("pos").lower()
    context: str | Words | Analysis
    if tokens and index is not None:
        if not 0 <= index < len(tokens):
            raise fields.refusal(f"there is no token {index}")
        context = _tokenized(tokens, fields)
        start = sum(map(len, context.words[:index])) + index
        end = start + len(context.words[index])
    elif not tokens and field_of(fields.record, _TEXT) is None:
        raise fields.refusal("it has no text")
    elif in_brackets := _marked_in(text or " ".join(tokens), fields):
        context, start, end = in_brackets
    else:
        return text or " ".join(tokens)
    senses = tuple(fields.texts(*_SENSES, separator="|"))
    given = {key: value for key, value in fields.record.items() if str(key).lower() not in _SENSES} if senses else item
    return Occurrence(context, start, end, lemma, _POS.get(pos, pos), senses, given)


def _tokenized(tokens: Sequence[str], fields: Fields) -> Words | Analysis:
    text = " ".join(tokens)
    if len(text.split()) != len(tokens) or not all(tokens):
        text = " ".join(tokens := [_SPACE.sub("_", token) for token in tokens])
    if "tags" not in fields.record:
        return Words(text, tokens)
    tags, heads, relations = (fields.texts(name) for name in ("tags", "heads", "relations"))
    if len(tags) != len(tokens) or len(heads) != len(relations) or not {*heads} <= {*map(str, range(len(heads) + 1))}:
        raise fields.refusal('"tags", "heads" and "relations" need a value for each token')
    analysis = analysis_of(with_offsets(Words(text, tokens, tags)))
    has_links = len(heads) == len(tokens)
    return analysis._replace(heads=[int(head) - 1 for head in heads], relations=relations) if has_links else analysis


def _marked_in(text: str, fields: Fields) -> tuple[str, int, int] | None:
    start, end = fields.number("start"), fields.number("end")
    if start is not None:
        if end is None or not 0 <= start < end <= len(text) or text[start:end].isspace():
            raise fields.refusal(f"no word stands from {start} to {end}")
        return text, start, end
    if (match := _MARKED.search(text)) and (word := (match[1] or match[2]).strip()):
        return text[: match.start()] + word + text[match.end() :], match.start(), match.start() + len(word)
    if not (word := fields.text("word", "target", "lemma").strip()):
        return None
    patterns = (rf"\b{re.escape(word)}\b", rf"\b{re.escape(word)}[a-z]*", re.escape(word))
    if located := next(filter(None, (re.search(pattern, text, re.IGNORECASE) for pattern in patterns)), None):
        return text, *located.span()
    raise fields.refusal(f"the text does not hold {word[:40]!r}")


def occurrences_of(items: Sequence[object]) -> list[Occurrence | str]:
    return [occurrence_of(item, f"item {number}") for number, item in enumerate(items, 1)]


def _batches(source: Source, options: ReadOptions) -> Iterator[Numbered]:
    batches = stream_records(source, options, _HEADINGS, ["xml", "annotation"])
    first = next(batches, [])
    lines = [record for _, record in first if isinstance(record, str)]
    is_xml = looks_like_xml(lines)
    if not (is_xml or find_format(lines) == "conllu"):
        return chain([first], batches)
    lines, name = [line for _, line in chain(first, *batches)], source_name(source)
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    return iter([list(enumerate(senseval_records(lines, name, path) if is_xml else conllu_records(lines, name), 1))])


def read_occurrence_items(source: Source, options: ReadOptions) -> Iterator[list[Any]]:
    if is_folder(source):
        return stream_texts(source, options)
    return ([record for _, record in batch] for batch in _batches(source, options))


def stream_examples(source: Source, options: ReadOptions) -> Iterator[list[Any]]:
    """Occurrences; or the texts of a raw corpus, if the first record marks no word."""
    if is_folder(source) or options.columns:
        yield from stream_texts(source, options)
        return
    name, skipped = source_name(source), Skipped()
    records: Iterable[tuple[int, Any]] = chain.from_iterable(_batches(source, options))
    filled = (pair for pair in records if not isinstance(pair[1], str) or pair[1].strip())
    first = next(filled, (1, ""))
    if isinstance(occurrence_of(first[1], f"{name}, line {first[0]}"), str):
        if isinstance(first[1], Mapping) and field_of(first[1], _SENSES[:3]):
            raise HanlexError(f"{name}, line {first[0]}: has a sense, but marks no word. Expected {_EXPECTED}.")
        yield from texts_in_parts(chain([first], filled), name, options)
        return
    occurrences: list[Occurrence] = []
    for line, record in chain([first], filled):
        if isinstance(occurrence := occurrence_of(record, f"{name}, line {line}"), str):
            skipped.add("no marked word", occurrence, line)
        elif (
            occurrences and occurrence.context == occurrences[-1].context
        ):  # all the words of one sentence share its memory
            shared = {key: occurrences[-1].given[key] for key in ("tokens",) if key in occurrences[-1].given}
            given = occurrence.given | shared if isinstance(occurrence.given, dict) else occurrence.given
            occurrences.append(occurrence._replace(context=occurrences[-1].context, given=given))
        else:
            occurrences.append(occurrence)
    skipped.report(name)
    yield occurrences


@of_each_file
def read_examples(source: Source, options: ReadOptions) -> list[Any]:
    return list(chain.from_iterable(stream_examples(source, options)))


def read_labelled(source: Source, options: ReadOptions) -> list[Occurrence]:
    return with_senses(read_examples(source, options), source_name(source))


def with_senses(examples: Sequence[Any], name: str) -> list[Occurrence]:
    skipped, marked = Skipped(), [example for example in examples if isinstance(example, Occurrence)]
    for occurrence in marked:
        if not occurrence.senses:
            skipped.add("no sense", str(occurrence.given))
    if sum(skipped.counts.values()) == len(marked):
        raise HanlexError(f'{name}: has no marked word with its "senses". Expected {_EXPECTED}.')
    skipped.report(name)
    return [occurrence for occurrence in marked if occurrence.senses]


def describe_examples(examples: Sequence[Any]) -> dict[str, object]:
    if isinstance(examples[0], str):
        return describe_texts(examples)
    return {
        "lemmas": len({example.lemma for example in examples}),
        "senses": len({(example.lemma, sense) for example in examples for sense in example.senses}),
        "without_a_sense": sum(not example.senses for example in examples),
    }
