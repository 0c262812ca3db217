"""Spans as one state for each token, and back."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from hanlex.text.key_index import Integers
from hanlex.text.sentences import OUTSIDE
from hanlex.text.tokens import Flags
from hanlex.text.vocabulary import ranges

Notation = Literal["bioes", "bio"]

POSITIONS = "IBES"  # by whether a token opens its span, plus twice whether it closes it

_SINGLE = POSITIONS.index("S")
_NO_SPAN = -1  # the code of a token outside all spans


class TokenSpans(NamedTuple):
    """Spans by tokens, in order."""

    firsts: Integers
    stops: Integers
    labels: Integers


class Scheme:
    """The states are O, B-PER and so on. A tagger's spans are single tokens, so all its states start with S."""

    def __init__(self, notation: Notation, labels: Sequence[str], states: Sequence[str]) -> None:
        self.notation = notation
        self.labels = list(labels)
        self.states = list(states)
        numbers = {label: number for number, label in enumerate(labels)}
        positions = np.array([state[0] for state in states], dtype=str)
        self.label_of = np.array([numbers[state[2:]] if state != OUTSIDE else -1 for state in states], dtype=np.int64)
        self.may_open: Flags = np.isin(positions, ["B", "S", OUTSIDE])
        self.may_close: Flags = np.isin(positions, ["E", "S", OUTSIDE]) | (notation == "bio")
        goes_on = np.isin(positions, ["B", "I"])[:, None] & (self.label_of[:, None] == self.label_of)
        self.may_follow: Flags = np.where(self.may_open, self.may_close[:, None], goes_on)  # [from, to]

    def __len__(self) -> int:
        return len(self.states)

    @classmethod
    def learn(
        cls, notation: Notation, labels: Sequence[str], spans: TokenSpans, tokens: int, has_gaps: bool
    ) -> "Scheme":
        """Only the states that occur, and those that let any token stand alone."""
        seen = set(np.unique(_codes(notation, spans, tokens)).tolist()) - {_NO_SPAN}
        if not has_gaps:
            seen |= {label * len(POSITIONS) + _SINGLE for label in range(len(labels))}
        pairs = (divmod(code, len(POSITIONS)) for code in sorted(seen))
        states = [f"{POSITIONS[position]}-{labels[label]}" for label, position in pairs]
        return cls(notation, labels, [OUTSIDE] * has_gaps + states)

    def encode(self, spans: TokenSpans, tokens: int) -> Integers:
        """[tokens] states, of spans like those that the scheme was learnt from."""
        states = np.zeros(len(POSITIONS) * len(self.labels) + 1, dtype=np.int64)
        for number, (state, label) in enumerate(zip(self.states, self.label_of.tolist(), strict=True)):
            states[_NO_SPAN if label < 0 else label * len(POSITIONS) + POSITIONS.index(state[0])] = number
        return states[_codes(self.notation, spans, tokens)]

    def decode(self, states: Integers, opens_sequence: Flags, joins: Flags | None = None) -> TokenSpans:
        """A state that cannot continue the span before it opens one. A token that `joins` goes with the one before."""
        labels = self.label_of[states]
        opens = self.may_open[states] | opens_sequence
        if joins is not None:
            labels = labels[np.maximum.accumulate(np.arange(len(states)) * ~joins)]
            opens &= ~joins
        opens[1:] |= labels[1:] != labels[:-1]
        firsts = np.flatnonzero(opens)
        inside = labels[firsts] >= 0
        stops = np.append(firsts[1:], len(states))[: len(firsts)]
        return TokenSpans(firsts[inside], stops[inside], labels[firsts][inside])


def _codes(notation: Notation, spans: TokenSpans, tokens: int) -> Integers:
    """[tokens] each token's label and its position in its span, as one number."""
    sizes = spans.stops - spans.firsts
    steps = ranges(sizes)
    codes = np.full(tokens, _NO_SPAN)
    closes = (steps == np.repeat(sizes - 1, sizes)) & (notation != "bio")
    positions = (steps == 0) + 2 * closes
    codes[np.repeat(spans.firsts, sizes) + steps] = np.repeat(spans.labels, sizes) * len(POSITIONS) + positions
    return codes


def span_f1_counts(predicted: TokenSpans, gold: TokenSpans) -> tuple[int, int]:
    """The numerator and the denominator of F1."""
    _, in_predicted, in_gold = np.intersect1d(predicted.firsts, gold.firsts, assume_unique=True, return_indices=True)
    right = (predicted.stops[in_predicted] == gold.stops[in_gold]) & (
        predicted.labels[in_predicted] == gold.labels[in_gold]
    )
    return 2 * int(right.sum()), len(predicted.firsts) + len(gold.firsts)
