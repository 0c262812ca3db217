"""The tokens of many sentences, end to end, as arrays."""

import math
import re
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray

from hanlex.text.characters import Characters, Kind, is_space, read_characters
from hanlex.text.key_index import Integers
from hanlex.text.sentences import Sentence, Spans, Words, joined
from hanlex.text.vocabulary import HASH_BASE, Vocabulary, lengths_of, ranges

Flags = NDArray[np.bool_]

_STOPS = [ord(mark) for mark in "。.!?"]
_BREAK = re.compile("[\t-\r\x85\u2028\u2029]")
_INVERSE_BASE = np.uint64(pow(HASH_BASE, -1, 2**64)).astype(np.int64)


@dataclass
class Tokens:
    texts: Sequence[str]
    lengths: Integers  # [sentences] in tokens
    starts: Integers  # [tokens] in the token's own text
    ends: Integers
    characters: Characters  # of all the tokens' forms
    bounds: Integers  # [tokens + 1] into `characters`
    words: Sequence[str] | None = None  # None if they are as in the texts
    pos: Sequence[str] | None = None

    def __len__(self) -> int:
        return len(self.starts)

    @property
    def are_characters(self) -> bool:
        return len(self) == len(self.characters.codes)

    @cached_property
    def firsts(self) -> Integers:
        """[sentences + 1] each sentence's first token."""
        return np.concatenate([[0], self.lengths.cumsum()])

    @cached_property
    def sentences(self) -> Integers:
        """[tokens] the sentence that each is in."""
        return np.repeat(np.arange(len(self.lengths)), self.lengths)

    @cached_property
    def sentence_ends(self) -> Integers:
        """[tokens] the token after the last of each one's sentence."""
        return np.repeat(self.firsts[1:], self.lengths)

    @cached_property
    def spaced(self) -> Flags:
        """[tokens] whether white space stands between each and the next of its sentence."""
        spaced = np.append(self.starts[1:] > self.ends[:-1], False)[: len(self)]
        spaced[self.firsts[1:][self.lengths > 0] - 1] = False
        return spaced

    @cached_property
    def broken(self) -> Flags:
        """[tokens] whether a line break or a tab stands between each and the next of its sentence."""
        broken = np.zeros(len(self), dtype=bool)
        for row, text in enumerate(self.texts):
            if not text.isprintable() and (places := [match.start() for match in _BREAK.finditer(text)]):
                first, stop = self.firsts[row : row + 2]
                before = first + self.ends[first:stop].searchsorted(places, "right") - 1
                broken[before[before >= first]] = True
        return broken & self.spaced

    @cached_property
    def forms(self) -> Sequence[str]:
        if self.words is not None:
            return self.words
        places = zip(self.sentences.tolist(), self.starts.tolist(), self.ends.tolist(), strict=True)
        return [self.texts[sentence][start:end] for sentence, start, end in places]

    @cached_property
    def folded(self) -> list[str]:
        """The forms in the one spelling of `Characters`."""
        text = self.characters.codes.astype("<u4").tobytes().decode("utf-32-le", "surrogatepass")
        return list(text) if self.are_characters else [text[start:end] for start, end in pairwise(self.bounds.tolist())]

    @cached_property
    def tags(self) -> tuple[list[str], Integers]:
        """The distinct parts of speech, and each token's number among them. A missing one is empty."""
        pos = self.pos or [""] * len(self)
        distinct = Vocabulary(pos)
        return distinct.entries, np.fromiter(map(distinct.index.__getitem__, pos), dtype=np.int64, count=len(pos))

    @cached_property
    def hashes(self) -> "SubstringHashes":
        return SubstringHashes(self.characters.codes)

    def shifted(self, values: np.ndarray, offset: int, beyond: int = -1) -> np.ndarray:
        """For each token, the value `offset` tokens on, or `beyond` if that is outside its sentence."""
        if not offset:
            return values
        moved = np.concatenate([values[offset:], values[:offset]])
        edges = self.firsts[1:] - 1 if offset > 0 else self.firsts[:-1]
        for step in range(abs(offset)):
            moved[edges[self.lengths > step] + (-step if offset > 0 else step)] = beyond
        return moved

    def cut(self, longest: int, may_open: Flags | None = None) -> "Tokens":
        """The same tokens, with longer sentences in pieces, which end at a stop, a comma or a space if they can."""
        long = np.flatnonzero(self.lengths > longest)
        if not len(long):
            return self
        last = self.bounds[1:] - 1
        is_punctuation = self.characters.kinds[last] == Kind.PUNCTUATION
        last_codes = self.characters.codes[last]
        is_stop = np.isin(last_codes, _STOPS) & (self.spaced | (last_codes != ord(".")))
        fitness = 1 + self.spaced + 2 * is_punctuation + 4 * is_stop  # of the place after each token
        if may_open is not None:
            fitness[:-1] *= may_open[1:]
        cuts = []
        for first, stop in zip(self.firsts[long].tolist(), self.firsts[long + 1].tolist(), strict=True):
            while stop - first > longest:
                first += longest - int(fitness[first + longest // 4 : first + longest][::-1].argmax())
                cuts += [first] if fitness[first - 1] else []
        return self._cut_before(np.array(cuts, dtype=np.int64))

    def lines(self) -> "Tokens":
        """The same tokens, with each line or cell of a text as a sentence."""
        return self._cut_before(np.flatnonzero(self.broken) + 1) if self.broken.any() else self

    def _cut_before(self, cuts: Integers) -> "Tokens":
        firsts = np.sort(np.concatenate([self.firsts, cuts]))
        owners = (self.firsts.searchsorted(firsts[:-1], "right") - 1).clip(max=len(self.texts) - 1)
        return replace(self, texts=[self.texts[owner] for owner in owners.tolist()], lengths=np.diff(firsts))

    def take(self, rows: Integers) -> tuple["Tokens", Integers]:
        """These sentences, and where their tokens stand among all."""
        lengths = self.lengths[rows]
        chosen = np.repeat(self.firsts[rows], lengths) + ranges(lengths)
        sizes = self.bounds[chosen + 1] - self.bounds[chosen]
        inner = np.repeat(self.bounds[chosen], sizes) + ranges(sizes)
        words, pos = (
            None if names is None else [names[index] for index in chosen.tolist()] for names in (self.words, self.pos)
        )
        texts = [self.texts[row] for row in rows.tolist()]
        characters = Characters(*(part[inner] for part in self.characters))
        bounds = np.concatenate([[0], sizes.cumsum()])
        return Tokens(texts, lengths, self.starts[chosen], self.ends[chosen], characters, bounds, words, pos), chosen

    def batches(self, budget: int) -> Iterator[tuple["Tokens", Integers | slice]]:
        """As `take`, for runs of sentences of about `budget` tokens, evenly."""
        if len(self) <= budget:
            yield from [(self, slice(None))] if len(self) else []
            return
        numbers = self.firsts[:-1].clip(max=len(self) - 1) * math.ceil(len(self) / budget) // len(self)
        batches = (self.take(np.flatnonzero(numbers == number)) for number in np.unique(numbers))
        yield from (batch for batch in batches if len(batch[0]))

    def locate(self, spans: Sequence[Spans]) -> tuple[Integers, Integers]:
        """The first token of each sentence's spans, and the one after the last."""
        sizes = lengths_of(self.texts) + 1
        shifts = sizes.cumsum() - sizes
        of_tokens = shifts[self.sentences]
        of_spans = np.repeat(shifts, lengths_of([sentence_spans.starts for sentence_spans in spans]))
        starts = flat([sentence_spans.starts for sentence_spans in spans]) + of_spans
        ends = flat([sentence_spans.ends for sentence_spans in spans]) + of_spans
        return (self.ends + of_tokens).searchsorted(starts, "right"), (self.starts + of_tokens).searchsorted(ends)


class SubstringHashes:
    """A hash of any stretch of `codes`, in constant time."""

    def __init__(self, codes: Integers) -> None:
        self._sums = np.concatenate([[0], ((codes + 1) * np.full(len(codes), HASH_BASE).cumprod()).cumsum()])
        self._undo = np.concatenate([[1], np.full(len(codes), _INVERSE_BASE).cumprod()])

    def __call__(self, starts: Integers, ends: Integers) -> Integers:
        return (self._sums.take(ends) - self._sums.take(starts)) * self._undo.take(starts)


def character_tokens(texts: Sequence[str]) -> Tokens:
    characters = read_characters("\n".join(texts))
    shifts = np.concatenate([[0], (lengths_of(texts) + 1).cumsum()])
    lengths = np.diff(characters.starts.searchsorted(shifts))
    shift = np.repeat(shifts[:-1], lengths)
    return Tokens(
        texts, lengths, characters.starts - shift, characters.ends - shift, characters, ranges([len(shift) + 1])
    )


def spaced_tokens(texts: Sequence[str]) -> Tokens:
    """Cut at white space."""
    tokens = character_tokens(texts)
    opens = np.append(True, tokens.spaced)
    opens[tokens.firsts] = True
    bounds = np.flatnonzero(opens)
    starts = tokens.starts.take(bounds[:-1])
    ends = tokens.ends.take(bounds[1:] - 1)
    return Tokens(texts, np.diff(bounds.searchsorted(tokens.firsts)), starts, ends, tokens.characters, bounds)


def word_tokens(sentences: Sequence[Sentence | Words]) -> Tokens:
    """A sentence without parts of speech gets empty ones, if any other has them."""
    words = list(chain.from_iterable(sentence.words for sentence in sentences))
    characters = read_characters("\n".join(words))
    sizes = lengths_of(words)
    bounds = characters.starts.searchsorted(np.concatenate([[0], (sizes + 1).cumsum()]))
    pos = None
    if any(sentence.pos for sentence in sentences):
        pos = list(chain.from_iterable(item.pos or [""] * len(item.words) for item in sentences))
    texts = [sentence.text for sentence in sentences]
    lengths = lengths_of([sentence.words for sentence in sentences])
    has_offsets = np.repeat(np.array([isinstance(sentence, Sentence) for sentence in sentences], dtype=bool), lengths)
    starts = np.empty_like(sizes)
    ends = np.empty_like(sizes)
    starts[has_offsets] = flat([item.starts for item in sentences if isinstance(item, Sentence)])
    ends[has_offsets] = flat([item.ends for item in sentences if isinstance(item, Sentence)])
    if not has_offsets.all():
        bare = [item for item in sentences if isinstance(item, Words)]
        word_sizes = sizes[~has_offsets]
        filled = np.flatnonzero(~is_space("".join(item.text for item in bare)))
        text_sizes = lengths_of([item.text for item in bare])
        shifts = np.repeat(text_sizes.cumsum() - text_sizes, [len(item.words) for item in bare])
        word_starts = filled[word_sizes.cumsum() - word_sizes] - shifts
        starts[~has_offsets] = word_starts
        ends[~has_offsets] = word_starts + word_sizes
    return Tokens(texts, lengths, starts, ends, characters, bounds, words, pos)


def folded_words(words: Sequence[str]) -> list[str]:
    """In the one spelling of `Characters`, without spaces."""
    return word_tokens([joined(words)]).folded


def flat(rows: Sequence[Sequence[int]]) -> Integers:
    return np.fromiter(chain.from_iterable(rows), dtype=np.int64, count=sum(map(len, rows)))


def name_hashes(names: Sequence[str]) -> Integers:
    """For tags and labels, of which few are distinct."""
    known = {name: zlib.crc32(name.encode(errors="replace")) for name in set(names)}
    return np.fromiter(map(known.__getitem__, names), dtype=np.int64, count=len(names))
