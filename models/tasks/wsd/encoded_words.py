"""A frozen encoder's vectors of marked words, and of WordNet's entries for their senses."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Self

import torch
from torch import Tensor
from torch.nn import functional

from hanlex.data.resources.wordnet import wordnet
from hanlex.models.encoding.frozen_vectors import FrozenVectors, Offsets
from hanlex.models.layers.tables import TableModule
from hanlex.models.word_senses.inventory import Target

ENTRY_VIEWS = 2  # the entry's words, and its definition

_TEXTS_AT_ONCE = 2048
_PRIOR_VECTORS = 10  # of mean 0 and the average variance, so that a few real ones do not set the scale
_BLOCK = 64  # words
_STOPS = frozenset(".!?。！？")
_MOST_EXAMPLES = 2  # of an entry
_EXAMPLE = re.compile(r'"([^"]+)"')


class Standardiser(TableModule):
    """Gives unit vectors, after standardising each dimension. A few of an encoder's would otherwise decide a cosine."""

    centre: Tensor
    spread: Tensor

    def __init__(self) -> None:
        super().__init__()
        self.register_buffer("centre", torch.empty(0))
        self.register_buffer("spread", torch.empty(0))

    def fit(self, vectors: Tensor) -> Self:
        count = len(vectors) + _PRIOR_VECTORS
        self.centre = vectors.sum(0) / count
        squares = (vectors - self.centre).square_().sum(0)
        self.spread = ((squares + _PRIOR_VECTORS * squares.mean() / count) / count).sqrt().clamp(min=1e-6)
        return self

    def forward(self, vectors: Tensor) -> Tensor:
        return functional.normalize((vectors - self.centre).div_(self.spread), dim=-1)


def word_vectors(encoder: FrozenVectors, targets: Sequence[Target], context: int) -> Tensor:
    """[targets, size]. A sentence is read once for all its words."""
    rows_of_spans = defaultdict[str, defaultdict[Offsets, list[int]]](lambda: defaultdict(list))
    for row, (sentence, position, stop, _, _) in enumerate(targets):
        first, last = stretch_around(sentence.words, position, stop, context)
        shift = sentence.starts[first]
        text = sentence.text[shift : sentence.ends[last]].replace("_", " ")
        rows_of_spans[text][sentence.starts[position] - shift, sentence.ends[stop - 1] - shift].append(row)
    vectors = torch.empty(len(targets), encoder.size, device=encoder.model.device)
    texts = sorted(rows_of_spans, key=len)
    for start in range(0, len(texts), _TEXTS_AT_ONCE):
        part = texts[start : start + _TEXTS_AT_ONCE]
        span_rows = [rows for text in part for rows in rows_of_spans[text].values()]
        encoded = encoder.of_spans(part, [list(rows_of_spans[text]) for text in part])
        spans = [span for span, rows in enumerate(span_rows) for _ in rows]
        vectors[[row for rows in span_rows for row in rows]] = encoded[spans]
    return vectors


def stretch_around(words: Sequence[str], position: int, stop: int, context: int) -> tuple[int, int]:
    """The first and last word of the target's sentence, widened to `context` words. An endless one goes by blocks."""
    if len(words) <= context:
        return 0, len(words) - 1
    block = position - position % _BLOCK
    lowest, highest = max(block - _BLOCK // 2, 0), min(block + _BLOCK + _BLOCK // 2, len(words)) - 1
    first = next((place + 1 for place in range(position - 1, lowest - 1, -1) if words[place] in _STOPS), lowest)
    last = next((place for place in range(stop - 1, highest) if words[place] in _STOPS), highest)
    margin = max(context - (last - first + 1), 0) // 2
    return max(first - margin, 0), min(last + margin, len(words) - 1)


def entry_vectors(encoder: FrozenVectors, synsets: Sequence[str]) -> Tensor:
    """[synsets, views, size]."""
    vectors = torch.empty(len(synsets), ENTRY_VIEWS, encoder.size, device=encoder.model.device)
    entries = sorted(((*_entry(synset), row) for row, synset in enumerate(synsets)), key=lambda entry: len(entry[0]))
    for start in range(0, len(entries), _TEXTS_AT_ONCE):
        texts, spans, rows = zip(*entries[start : start + _TEXTS_AT_ONCE], strict=True)
        encoded = encoder.of_spans(texts, spans).split(list(map(len, spans)))
        vectors[list(rows)] = torch.stack([torch.stack([entry[1:].mean(0), entry[0]]) for entry in encoded])
    return vectors


def _entry(synset: str) -> tuple[str, list[Offsets]]:
    """Its text, with the span of its definition, then those of its words at the head and in the examples."""
    entry = wordnet().synset(synset)
    lemmas = [lemma.replace("_", " ") for lemma in entry.lemmas]
    head = ", ".join(lemmas)
    defined = f"{head}: {entry.definition}"
    text = ". ".join([defined, *_EXAMPLE.findall(entry.gloss)[:_MOST_EXAMPLES]]) + "."
    stems = "|".join(re.escape(lemma.rstrip("ey") if len(lemma) > 3 else lemma) for lemma in lemmas)
    used = re.compile(rf"\b(?:{stems})[a-z]{{0,4}}\b", re.IGNORECASE).finditer(text, len(defined))
    return text, [(len(head) + 2, len(defined)), (0, len(head)), *(match.span() for match in used)]
