"""A word to translate, with the word that stands in a grammatical relation to it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.formats.fields import Fields, field_of, read_record_items, read_records
from hanlex.data.formats.file_lists import of_each_file
from hanlex.data.formats.reading import ReadOptions, Source, source_name
from hanlex.data.formats.rows import Skipped
from hanlex.data.records.label_spellings import Spellings
from hanlex.data.records.occurrences import Occurrence, occurrence_of
from hanlex.text.unicode import usual_spelling

VERB_OBJECT, SUBJECT_VERB, ADJECTIVE_NOUN = RELATIONS = ("verb_object", "subject_verb", "adjective_noun")

_COLUMNS = {VERB_OBJECT: ("verb", "object"), SUBJECT_VERB: ("verb", "subject"), ADJECTIVE_NOUN: ("adjective", "noun")}
_LABELS = ("translation", "label", "senses", "sense")
_HEADINGS = ("verb", "adjective", "tokens", "text")
_EXPECTED = '"verb" with its "object" or "subject", "adjective" with its "noun", or a text with the word in [[ ]]'


class Relation(NamedTuple):
    word: str
    kind: str = ""
    argument: str = ""


class Example(NamedTuple):
    case: Relation | Occurrence | str
    translations: Sequence[str]
    sentence: str
    given: Any


def case_of(item: object, place: str) -> Relation | Occurrence | str:
    if not isinstance(item, Mapping) or field_of(item, ("verb", "adjective")) is None:
        return occurrence_of(item, place)
    fields = Fields(item, place, _EXPECTED)
    relations = (Relation(fields.name(word), kind, fields.name(other)) for kind, (word, other) in _COLUMNS.items())
    return next(
        (relation for relation in relations if relation.word and relation.argument),
        Relation(fields.name("verb", "adjective")),
    )


@of_each_file
def read_examples(source: Source, options: ReadOptions) -> list[Example]:
    examples, skipped = [], Skipped()
    for place, record in read_records(source, options, _HEADINGS):
        fields = Fields(record, place, _EXPECTED)
        case, translations = case_of(record, place), list(map(usual_spelling, fields.texts(*_LABELS, separator="|")))
        if isinstance(case, str) or not translations or not case[0]:
            skipped.add("no word or no translation", str(record))
        else:
            names = _COLUMNS.get(case.kind, ["verb"]) if isinstance(case, Relation) else ()
            given = (
                case.given
                if isinstance(case, Occurrence)
                else dict(zip(names, (case.word, case.argument), strict=False))
            )
            examples.append(Example(case, translations, fields.text("english", "sentence", "text"), given))
    if not examples:
        raise HanlexError(f'{source_name(source)}: no usable rows. Expected {_EXPECTED}; and a "translation".')
    skipped.report(source_name(source))
    spelt = Spellings(translation for example in examples for translation in example.translations)
    spelt.report(source_name(source))
    return [
        example._replace(translations=[spelt[translation] for translation in example.translations])
        for example in examples
    ]


def read_cases(path: PathLike, options: ReadOptions) -> Iterator[list[Any]]:
    return read_record_items(path, options, _HEADINGS)
