"""Metaphors with their source domains, and the words that go with a target word in a corpus."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.formats.fields import Fields, field_of, read_record_items, stream_records
from hanlex.data.formats.file_lists import of_each_file
from hanlex.data.formats.folders import is_folder
from hanlex.data.formats.reading import ReadOptions, Source, source_name
from hanlex.data.formats.rows import Skipped
from hanlex.data.records.corpus import describe_texts, read_texts, texts_in_parts
from hanlex.data.records.label_spellings import Spellings
from hanlex.data.records.text_items import TEXT_HEADINGS

_WORD, _DOMAIN = ("source_word", "word"), ("source", "domain", "label")
_EXPECTED = 'a "source_word" or a "text", perhaps with its "target_word"'
_LONGEST_PHRASE, _LONGEST_UNSPACED = 2, 4  # words; and characters, where there are no spaces between them
_STOPS = tuple(".!?。！？")


class Metaphor(NamedTuple):
    source_word: str
    target_word: str = ""
    text: str = ""
    domain: str = ""


def metaphor_of(item: object, place: str) -> Metaphor:
    """A text alone is the source word, unless it is a sentence. Then that word is still to be found."""
    if isinstance(item, str):
        return Metaphor("", text=item) if _is_sentence(item.strip()) else Metaphor(item.strip())
    fields = Fields(item, place, _EXPECTED)
    if field_of(fields.record, _WORD) is None and field_of(fields.record, TEXT_HEADINGS) is None:
        raise fields.refusal("it has no source word and no text")
    if not fields.name(*_WORD):  # the text is kept as it is, so that offsets into it hold
        return Metaphor("", fields.name("target_word"), fields.text(*TEXT_HEADINGS), fields.name(*_DOMAIN))
    return Metaphor(*(fields.name(*names) for names in (_WORD, ["target_word"], TEXT_HEADINGS, _DOMAIN)))


def _is_sentence(text: str) -> bool:
    if text.isascii():
        return len(text.split()) > _LONGEST_PHRASE or (" " in text and text.endswith(_STOPS))
    return " " in text or text.endswith(_STOPS) or (len(text) > _LONGEST_UNSPACED and max(text) >= "\u3400")


@of_each_file
def read_examples(source: Source, options: ReadOptions) -> list[Any]:
    """Metaphors; or the texts of a raw corpus."""
    if is_folder(source) or options.columns:
        return read_texts(source, options)
    name, skipped = source_name(source), Skipped()
    numbered = chain.from_iterable(stream_records(source, options, _WORD + TEXT_HEADINGS))
    records = [(line, record) for line, record in numbered if not isinstance(record, str) or record.strip()]
    if not records or not isinstance(records[0][1], Mapping) or field_of(records[0][1], _WORD) is None:
        return list(chain.from_iterable(texts_in_parts(records, name, options)))
    metaphors = []
    for line, record in records:
        if (metaphor := metaphor_of(record, f"{name}, line {line}")).source_word and metaphor.domain:
            metaphors.append(metaphor)
        else:
            skipped.add("no source word or no domain", str(record), line)
    if not metaphors:
        raise HanlexError(f'{name}: no row has both a "source_word" and its domain, as "source".')
    skipped.report(name)
    domains = Spellings(metaphor.domain for metaphor in metaphors)
    domains.report(name)
    return [metaphor._replace(domain=domains[metaphor.domain]) for metaphor in metaphors]


def read_metaphors(source: Source, options: ReadOptions) -> list[Metaphor]:
    if isinstance((records := read_examples(source, options))[0], str):
        raise HanlexError(f'{source_name(source)}: scoring needs each "source_word" with its domain, as "source".')
    return records


def read_metaphor_items(source: PathLike, options: ReadOptions) -> Iterator[list[Any]]:
    return read_record_items(source, options, _WORD + TEXT_HEADINGS)


def describe_examples(records: Sequence[Any]) -> dict[str, object]:
    return (
        describe_texts(records)
        if isinstance(records[0], str)
        else {"domains": len({metaphor.domain for metaphor in records})}
    )
