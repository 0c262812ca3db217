"""Names whose type is to be found: where they are, and the words that bear on them (Kim, Kang and Choi)."""

from collections.abc import Iterator
from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np

from hanlex.data.records.typed_names import BLANK
from hanlex.text.key_index import Integers
from hanlex.text.tokens import Tokens
from hanlex.text.word_classes import word_class

Context = Literal["syntactic", "window"]

_NOUNS = ("noun", "proper", "foreign")
_LONGEST_NOUN_RUN = 8


class Mention(NamedTuple):
    first: int  # tokens
    stop: int
    name: str
    heads: tuple[str, ...]  # the nouns next to it, each marked with its side
    case: tuple[str, ...]  # the name and its tag come first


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
