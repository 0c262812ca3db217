"""From items to spans, given something that finds each token's state."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hanlex.core import limits
from hanlex.core.results import Marking, markings
from hanlex.models.labelling.joined_tags import JoinedTags
from hanlex.models.labelling.tokenizing import Tokenizing
from hanlex.models.labelling.user_spans import UserSpans
from hanlex.text.sentences import Item, Sentence, as_items, sentences_with
from hanlex.text.span_scheme import Scheme, TokenSpans
from hanlex.text.tokens import Flags, Tokens
from hanlex.text.unbroken import overlapping, with_tokens
from hanlex.text.unicode import comparable

_LEAST_DOUBT = 1e-4  # below it the rounding of float32 would show, once the temperature has enlarged it


class SpanMarker:
    task: str
    scheme: Scheme
    tokenizer: Tokenizing
    dictionary: UserSpans
    joined_tags: JoinedTags
    batch_tokens = 2**16

    def decode_arrays(self, tokens: Tokens, must_open: Flags, **options: Any) -> Sequence[np.ndarray]:
        """For each token: its state, and its factor in the probability of a span that it opens, or goes on with."""
        raise NotImplementedError

    def mark(self, tokens: Tokens, must_open: Flags | None = None, **options: Any) -> tuple[TokenSpans, np.ndarray]:
        """The spans and their probabilities. The options go to the decoder."""
        pieces = tokens.lines().cut(limits.CHAIN_TOKENS)
        opens = np.zeros(len(tokens), dtype=bool) if must_open is None else must_open.copy()
        if self.task == "segment":
            opens[1:] |= tokens.spaced[:-1]
        joins, edges = self.tokenizer.joints(tokens)
        opens |= edges if self.task == "segment" else False
        if joins is not None:
            joins &= ~opens
        opens[pieces.firsts[:-1][pieces.lengths > 0]] = True
        states = np.zeros(len(tokens), dtype=np.int64)
        marginals, given_previous = np.zeros((2, len(tokens)))
        for batch, chosen in pieces.batches(self.batch_tokens):
            states[chosen], marginals[chosen], given_previous[chosen] = self.decode_arrays(
                batch, opens[chosen], **options
            )
        spans = self.scheme.decode(states, opens, joins)
        log_sums = np.log(given_previous.clip(min=1e-30)).cumsum()
        return spans, marginals[spans.firsts] * np.exp(log_sums[spans.stops - 1] - log_sums[spans.firsts])

    def predict(self, items: Sequence[object], top_k: int) -> list[Marking]:
        tokens = self.tokenizer(self._cut_at_entries(as_items(items)))
        names = self.scheme.labels
        if self.dictionary.labels:
            (firsts, stops, labels), scores = self._mark_around(tokens, self.dictionary(tokens, self.task))
            names = names + self.dictionary.labels
        else:
            (firsts, stops, labels), scores = self.mark(tokens)
        counts = np.diff(firsts.searchsorted(tokens.firsts))
        named = np.array(names, dtype=object)[labels].tolist()
        if self.joined_tags.classes and named:
            tags, shares = zip(*map(self.joined_tags.fine, tokens.forms, named), strict=True)
            named, scores = list(tags), scores * shares
        return markings(tokens.texts, counts, tokens.starts[firsts], tokens.ends[stops - 1], named, scores)

    def sentences(self, items: Sequence[object]) -> list[Sentence]:
        """The items with the tokens that `predict` gives them."""
        return self.tokenizer.sentences(self._cut_at_entries(as_items(items)))

    def annotate(self, items: Sequence[object]) -> list[Sentence]:
        """As an analyzer: a segmenter gives the words, and a tagger their parts of speech."""
        if self.task == "segment":
            return sentences_with(self.predict(items, 1))
        sentences = self.sentences(items)
        tags = ([span["label"] for span in result["spans"]] for result in self.predict(sentences, 1))
        return [sentence._replace(pos=pos) for sentence, pos in zip(sentences, tags, strict=True)]

    def _cut_at_entries(self, items: list[Item]) -> list[Item]:
        """Raw texts as sentences whose tokens fit the user's entries, however the analyzer would cut them."""
        if not self.dictionary.labels or self.tokenizer.reads_characters:
            return items
        sentences = self.tokenizer.sentences([item for item in items if isinstance(item, str)])
        recut = []
        for sentence, entries in zip(sentences, self.dictionary.stretches(sentences, self.task), strict=True):
            unfit = [(start, end, "") for start, end, _ in entries if not self._fits(sentence, start, end)]
            recut.append(with_tokens(sentence, unfit))
        following = iter(recut)
        return [next(following) if isinstance(item, str) else item for item in items]

    def _fits(self, sentence: Sentence, start: int, end: int) -> bool:
        """Whether the tokens there spell the stretch, which for a tagger must be a single one."""
        first, stop = overlapping(sentence, start, end)
        is_aligned = (sentence.starts[first], sentence.ends[stop - 1]) == (start, end)
        is_spelt = comparable("".join(sentence.words[first:stop])) == comparable(
            "".join(sentence.text[start:end].split())
        )
        return is_aligned and is_spelt and (self.task != "tag" or stop - first == 1)

    def _mark_around(self, tokens: Tokens, fixed: TokenSpans) -> tuple[TokenSpans, np.ndarray]:
        """The `fixed` spans of the user dictionary, and the model's spans in the rest of the text."""
        edges = np.zeros(len(tokens) + 1, dtype=np.int64)
        edges[fixed.firsts] += 1
        edges[fixed.stops] -= 1
        must_open = np.zeros(len(tokens) + 1, dtype=bool)
        must_open[fixed.firsts] = must_open[fixed.stops] = True
        spans, scores = self.mark(tokens, must_open[:-1])
        free = edges.cumsum()[spans.firsts] == 0
        fixed = fixed._replace(labels=fixed.labels + len(self.scheme.labels))
        predicted = [part[free] for part in (*spans, scores)]
        *merged, scores = map(np.concatenate, zip(predicted, (*fixed, np.ones(len(fixed.firsts))), strict=True))
        order = merged[0].argsort()
        return TokenSpans(*(part[order] for part in merged)), scores[order]


def tempered(probabilities: np.ndarray, temperature: float) -> np.ndarray:
    """The probabilities with their log odds divided by the temperature."""
    doubts = (1 - probabilities).clip(_LEAST_DOUBT, 1 - _LEAST_DOUBT)
    return 1 / (1 + (doubts / (1 - doubts)) ** (1 / temperature))
