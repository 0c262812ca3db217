"""Names whose type is to be found: where they are, and the words that bear on them (Kim, Kang and Choi)."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import Literal, NamedTuple

import numpy as np

from hanlex.data.errors import HanlexError
from hanlex.data.key_index import Integers
from hanlex.data.lexical.word_lists import Entry, entries_of
from hanlex.data.reading.formats import ReadOptions, Source, Tables, source_name
from hanlex.data.sequence.annotated import load, read_annotated
from hanlex.data.sequence.blocks import find_format
from hanlex.data.sequence.sentences import Sentence, Spans, as_item, is_position_tag
from hanlex.data.sequence.tokens import Tokens
from hanlex.data.sequence.word_classes import word_class

Context = Literal["syntactic", "window"]

BLANK = ""
_NOUNS = ("noun", "proper", "foreign")
_LONGEST_NOUN_RUN = 8


class Mention(NamedTuple):
    first: int  # tokens
    stop: int
    name: str
    heads: tuple[str, ...]  # the nouns next to it, each marked with its side
    case: tuple[str, ...]  # the name and its tag come first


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


def bare_mention(name: str, context: Context) -> Mention:
    """With all its slots blank."""
    return Mention(0, 0, name, (), (name, *[BLANK] * (9 if context == "window" else 7)))


class Parser:
    """A heuristic one, which looks for the five slots of a name and for nothing else."""

    def __init__(self, tokens: Tokens, context: Context) -> None:
        self.tokens, self.context, self.words = tokens, context, tokens.folded
        self.tags = tokens.pos or [BLANK] * len(tokens)
        self.classes = list(map(word_class, self.tags))
        ends_search = np.isin(np.array(self.classes, dtype=str), ["verb", "adjective", "verbalizer", "stop"])
        self._predicates: Integers = np.append(np.flatnonzero(ends_search), len(tokens))

    def proper_nouns(self) -> Iterator[tuple[int, int]]:
        """Runs of proper nouns, and of words in capitals."""
        is_name = [
            kind == "proper" or (kind == "foreign" and form[0].isupper())
            for kind, form in zip(self.classes, self.tokens.forms, strict=True)
        ]
        first = 0
        for (_, is_run), run in groupby(zip(self.tokens.sentences.tolist(), is_name, strict=True)):
            stop = first + len(list(run))
            if is_run:
                yield first, stop
            first = stop

    def mention(self, first: int, stop: int) -> Mention:
        sentence = self.tokens.sentences[first]
        inside = range(*self.tokens.firsts[sentence : sentence + 2].tolist())

        def kind(index: int) -> str:
            return self.classes[index] if index in inside else BLANK

        def word(index: int | None) -> tuple[str, str]:
            return (self.words[index], self.tags[index]) if index is not None and index in inside else (BLANK, BLANK)

        name = "".join(self.words[first:stop])
        heads = tuple(
            side + self.words[index] for side, index in (("<", first - 1), (">", stop)) if kind(index) in _NOUNS
        )
        if self.context == "window":
            around = (part for index in (first - 2, first - 1, stop, stop + 1) for part in word(index))
            return Mention(first, stop, name, heads, (name, self.tags[stop - 1], *around))

        modifier = first - 1 if kind(first - 1) in (*_NOUNS, "determiner") else None
        if kind(first - 1) in ("genitive", "adnominal_ending"):
            modifier = first - 3 if kind(first - 2) == "verbalizer" else first - 2
        after = stop + (kind(stop) == "genitive")
        modifiee = after if kind(after) in _NOUNS and kind(after + 1) != "verbalizer" else None
        end = next((index for index in range(stop, stop + _LONGEST_NOUN_RUN) if kind(index) not in _NOUNS), stop)
        josa = end if kind(end) in ("particle", "genitive") else None
        verb = int(self._predicates[self._predicates.searchsorted(stop)])
        predicate = {"verb": verb, "adjective": verb, "verbalizer": verb - 1}.get(kind(verb))
        slots = (*word(modifier), *word(modifiee), word(josa)[0], word(predicate)[0])
        return Mention(first, stop, name, heads, (name, self.tags[stop - 1], *slots))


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
        if find_format(lines) in ("conllu", "word/tag") or any(
            '"spans"' in line or "]" in line[-3:] for line in lines[:3]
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
            moved([one.starts for one in spans]),
            moved([one.ends for one in spans]),
            [label for one in spans for label in one.labels],
        ),
    )
