"""The span tasks through onnxruntime."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hanlex.models.analysis.tools import analyze_with
from hanlex.models.encoding.text_windows import TextWindows
from hanlex.models.labelling.attributes import Attributes
from hanlex.models.labelling.joined_tags import JoinedTags
from hanlex.models.labelling.span_marker import SpanMarker, tempered
from hanlex.models.labelling.tag_features import SPELLING, WORD, on_grid, tag_likelihoods
from hanlex.models.labelling.templates import FeatureIndex, feature_keys
from hanlex.models.labelling.tokenizing import Tokenizing
from hanlex.models.labelling.user_spans import UserSpans
from hanlex.models.runtime.encoder_inputs import PADDED_PRETRAINED, PieceInputs
from hanlex.models.runtime.runner import Runner, Saved, Session, inner_runners, padded_batches
from hanlex.text.key_index import Integers
from hanlex.text.phrases import Phrases
from hanlex.text.sentences import Sentence, Words
from hanlex.text.span_scheme import Scheme, TokenSpans
from hanlex.text.tokens import Flags, Tokens
from hanlex.text.unbroken import Unbroken
from hanlex.text.vocabulary import ranges

_PADDED_CELLS = 2**17  # tokens times states


class SpanRunner(SpanMarker, Runner):
    def __init__(self, name: str, settings: Mapping[str, Any], saved: Saved) -> None:
        Runner.__init__(self, name, settings, saved)
        state = saved.value()
        features = saved.under("features")
        self.scheme = Scheme(state["notation"], state["labels"], state["states"])
        self.tokenizer = _Tokenizer(saved.under("tokenizer"))
        self.dictionary = user_spans(saved.under("dictionary"))
        self.joined_tags = JoinedTags(*saved.under("joined_tags").added([{}, {}]))
        self.templates = [tuple(map(tuple, template)) for template in features.value()]
        self.index = features.under("index").arrays(FeatureIndex)
        self.lists = {source: features.under(source).arrays(Phrases) for source in ("seen", "listed")}
        self.pieces = None if name.endswith("crf") else PieceInputs(saved.under("network.encoder").value())

    def decode_arrays(self, tokens: Tokens, must_open: Flags, **options: Any) -> Sequence[np.ndarray]:
        features = self.index.ids(self.templates, Attributes(tokens, self.lists))
        decoded = [np.empty(len(tokens), dtype=kind) for kind in (np.int64, np.float32, np.float32)]
        words, budget = tokens.forms, _PADDED_CELLS // max(len(self.scheme), 32)
        if self.pieces and self.settings["pretrained"]:
            budget = PADDED_PRETRAINED
            words = self.tokenizer.written(tokens, contracts=isinstance(self.pieces.tokenizer, TextWindows))
        for batch in padded_batches(tokens.lengths, budget):
            inputs = self.pieces(words, batch) if self.pieces else {}
            outputs = self.session(
                features=features[batch.places], must_open=must_open[batch.places], lengths=batch.lengths, **inputs
            )
            for whole, part in zip(decoded, outputs, strict=True):
                whole[batch.places[batch.filled]] = part[batch.filled]
        return decoded

    def mark(self, tokens: Tokens, must_open: Flags | None = None, **options: Any) -> tuple[TokenSpans, np.ndarray]:
        spans, scores = super().mark(tokens, must_open)
        return spans, scores if self.pieces else tempered(scores, self.settings["temperature"])


def user_spans(saved: Saved) -> UserSpans:
    """From what a `UserDictionary` saved."""
    return UserSpans(saved.arrays(Phrases), saved.value(), frozenset(saved.under("with_spaces").added(())))


class _Tokenizer(Tokenizing):
    def __init__(self, saved: Saved) -> None:
        self.use_state(saved.value())
        analyzer = saved.under("analyzer")
        self._guesser = saved.under("guesser")
        self._tool = analyzer.value()[0]
        self._session = Session(saved) if self.tags else None
        self._learned = inner_runners(analyzer.under("learned"))
        self._models = inner_runners(analyzer.under("models"))
        self._unbroken = Unbroken(*map(frozenset, saved.under("kept_whole").added(())))

    @property
    def unbroken(self) -> Unbroken:
        return self._unbroken

    @property
    def cuts_at_spaces(self) -> bool:
        return self._tool == "whitespace" and not self._models

    def analyze(self, texts: Sequence[str]) -> list[Words | Sentence]:
        return analyze_with(self._tool, self._learned, self._models, texts)

    def guess_tags(self, tokens: Tokens, given: Integers) -> Integers:
        assert self._session is not None
        attributes = Attributes(tokens, {})
        steps = self._guesser.value("steps")
        rare = self._guesser.value("rare")
        words = _counts(self._guesser.under("words"), feature_keys(WORD, attributes), len(rare))
        spelling = _counts(self._guesser.under("clues"), feature_keys(SPELLING, attributes), len(rare))
        scores = on_grid(tag_likelihoods(np, steps.sum(0), rare, words[:, 0], spelling))
        tags = np.empty(len(tokens), dtype=np.int64)
        scores[given >= 0] = np.where(given[given >= 0, None] == np.arange(len(rare)), 0, -np.inf)
        for batch in padded_batches(tokens.lengths, _PADDED_CELLS // 32):
            padded_tags = self._session(scores=scores[batch.places], lengths=batch.lengths)[0]
            tags[batch.places[batch.filled]] = padded_tags[batch.filled]
        return tags


def _counts(table: Saved, queries: Integers, labels: int) -> np.ndarray:
    """As `CountTable` looks them up."""
    keys, cells, starts, counts = map(table.value, ("keys", "cells", "row_starts", "counts"))
    rows = keys.searchsorted(queries.ravel())
    sizes = (keys.searchsorted(queries.ravel(), "right") - rows) * (starts[rows + 1] - starts[rows])
    chosen = np.repeat(starts[rows], sizes) + ranges(sizes)
    dense = np.zeros((len(rows), labels), dtype=np.float32)
    dense[np.repeat(np.arange(len(rows)), sizes), cells[chosen] % labels] = counts[chosen]
    return dense.reshape(*queries.shape, labels)
