"""Sentence pairs in which to find names, and the English names in a corpus."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.formats.columns import has_fields, read_fields
from hanlex.data.formats.file_lists import of_each_file
from hanlex.data.formats.json_rows import looks_like_json, stream_json_records
from hanlex.data.formats.reading import ReadOptions, Source, Tables, as_tables, read_whole
from hanlex.data.formats.source import display_name
from hanlex.data.records.pairs import Pair, describe_pairs, latin_first, pair_tables, read_pairs
from hanlex.text.unicode import main_script, usual_spelling

_TRANSLATION = ("translation", "chinese", "korean", "zh", "ko", "text", "sentence")
_FIELDS = {"translation": _TRANSLATION, "name": ("name", "source"), "target": ("target",)}
_WORD = re.compile(r"[^\W\d_]+(?:'[A-Z][^\W\d_]+)?")  # O'Brien is one word, and Brien's is two
_SENTENCE_START = re.compile(r"""(^|[.!?:]\s|["'(])\W{0,3}$""")
_SHORTEST_NAME = 3


class NameInContext(NamedTuple):
    name: str
    translation: str  # of a sentence that holds the name
    target: str


class Query(NamedTuple):
    """With a name: find it in the translation. Without: a sentence pair of a corpus."""

    english: str
    translation: str
    name: str | None


@of_each_file
def read_records(source: Source, options: ReadOptions) -> list[Any]:
    """Names with their sentences if the table has those, and otherwise pairs: of names, or of sentences."""
    tables = pair_tables(source, options)
    if not (options.columns.count(",") == 2 if options.columns else has_fields(tables, _FIELDS)):
        return latin_first(read_pairs(tables, options))
    rows = read_fields(tables, _FIELDS, options, _never)
    return [NameInContext(name, translation, target) for _, (translation, name, target) in rows]


def describe_records(records: Sequence[Any]) -> dict[str, object]:
    if isinstance(records[0], Pair):
        return {"holds": "sentence pairs" if is_corpus(records) else "name pairs", **describe_pairs(records)}
    return {"holds": "names in sentences", "distinct_names": len({record.name for record in records})}


def is_corpus(pairs: Sequence[Pair]) -> bool:
    """Whether most sources have five words or more, or end as a sentence does."""
    sentences = sum(pair.source.count(" ") > 3 or pair.source.endswith((".", "?", "!")) for pair in pairs)
    return 2 * sentences > len(pairs)


def query_for(record: NameInContext | Pair) -> dict[str, str]:
    if isinstance(record, Pair):
        raise HanlexError(
            "Scoring mine-names needs names in their sentences: the columns translation, name and target."
        )
    return {"name": record.name, "translation": record.translation}


def parse_query(item: object) -> Query:
    """From a mapping, a pair of sentences, or a line that has a tab between the two."""
    if isinstance(item, str):
        item = item.partition("\t")[::2]
    fields: Sequence[object] = ()
    if isinstance(item, Mapping):
        keyed = {str(key).lower(): value for key, value in item.items()}
        if given := [key for key in _TRANSLATION if key in keyed]:
            fields = keyed.get("english", keyed.get("en", "")), keyed[given[0]], keyed.get("name", keyed.get("source"))
        else:
            fields = keyed.get("source"), keyed.get("target"), keyed.get("name")
    elif isinstance(item, Sequence) and len(item) == 2:
        fields = *item, None
    match fields:
        case (str(english), str(translation), str() | None as name):
            if max(len(english), len(translation)) > limits.ITEM_CHARACTERS:
                raise limits.item_too_long("a sentence")
            return Query(english, translation, name)
    raise HanlexError('expected {"name": ..., "translation": ...}, or an English sentence and its translation.')


def read_queries(path: PathLike, options: ReadOptions) -> Iterator[list[Any]]:
    """JSON Lines as they are, one item for each line; or the rows of any other table. All come in one batch."""
    content, name = read_whole(path, options.encoding, ["pairs"], options), display_name(path)
    if not isinstance(content, Tables) and (looks_like_json(content) or not "".join(content).strip()):
        yield [record for records in stream_json_records(content, iter(()), name) for _, record in records]
        return
    tables = as_tables(content, name)
    asked = {field: _FIELDS[field] for field in ("name", "translation")}
    if (options.columns or "").count(",") == 2:
        rows = read_fields(tables, _FIELDS, options, _never)
        yield [{"name": name, "translation": translation} for _, (translation, name, _) in rows]
    elif has_fields(tables, asked) and not options.columns:
        yield [dict(zip(asked, row.cells, strict=True)) for row in read_fields(tables, asked, ReadOptions(), _never)]
    else:
        yield [(pair.source, target) for pair in latin_first(read_pairs(tables, options)) for target in pair.targets]


def _never(first: list[str], below: list[list[str]]) -> bool:
    return False


def english_names(sentences: Sequence[str]) -> Iterator[list[str]]:
    """Each sentence's capitalised words, but for those that the corpus more often writes in lower case."""
    sentences = list(map(usual_spelling, sentences))
    lower, capitalised = Counter[str](), Counter[str]()
    for sentence in sentences:
        for match in _WORD.finditer(sentence):
            if match[0].islower():
                lower[match[0]] += 1
            elif not _SENTENCE_START.search(sentence[max(match.start() - 6, 0) : match.start()]):
                capitalised[match[0]] += 1
    for sentence in sentences:
        words = dict.fromkeys(_WORD.findall(sentence))
        yield [
            word
            for word in words
            if len(word) >= _SHORTEST_NAME
            and word[0].isupper()
            and not word.isupper()
            and main_script(word) == "LATIN"
            and capitalised[word] >= lower[word.lower()]
        ]
