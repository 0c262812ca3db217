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


class Marked(NamedTuple):
    """Spans by tokens, in order."""

    firsts: Integers
    stops: Integers
    labels: Integers


class Scheme:
    """The states are O, B-PER and so on. A tagger's spans are single tokens, so all its states start with S."""

    def __init__(self, notation: Notation, labels: Sequence[str], states: Sequence[str]) -> None:
        self.notation, self.labels, self.states = notation, list(labels), list(states)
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
    def learn(cls, notation: Notation, labels: Sequence[str], marked: Marked, tokens: int, has_gaps: bool) -> "Scheme":
        """Only the states that occur, and those that let any token stand alone."""
        seen = set(np.unique(_codes(notation, marked, tokens)).tolist()) - {-1}
        if not has_gaps:
            seen |= {label * 4 + 3 for label in range(len(labels))}
        states = [f"{POSITIONS[code % 4]}-{labels[code // 4]}" for code in sorted(seen)]
        return cls(notation, labels, [OUTSIDE] * has_gaps + states)

    def encode(self, marked: Marked, tokens: int) -> Integers:
        """[tokens] states, of spans like those that the scheme was learnt from."""
        states = np.zeros(4 * len(self.labels) + 1, dtype=np.int64)
        for number, (state, label) in enumerate(zip(self.states, self.label_of.tolist(), strict=True)):
            states[-1 if label < 0 else label * 4 + POSITIONS.index(state[0])] = number
        return states[_codes(self.notation, marked, tokens)]

    def decode(self, states: Integers, opens_sequence: Flags) -> Marked:
        """A state that cannot continue the span before it opens one."""
        labels = self.label_of[states]
        opens = self.may_open[states] | opens_sequence
        opens[1:] |= labels[1:] != labels[:-1]
        firsts = np.flatnonzero(opens)
        inside = labels[firsts] >= 0
        return Marked(firsts[inside], np.append(firsts[1:], len(states))[: len(firsts)][inside], labels[firsts][inside])


def _codes(notation: Notation, marked: Marked, tokens: int) -> Integers:
    sizes = marked.stops - marked.firsts
    steps, codes = ranges(sizes), np.full(tokens, -1)
    closes = (steps == np.repeat(sizes - 1, sizes)) & (notation != "bio")
    codes[np.repeat(marked.firsts, sizes) + steps] = np.repeat(marked.labels, sizes) * 4 + (steps == 0) + 2 * closes
    return codes


def span_f1_counts(found: Marked, gold: Marked) -> tuple[int, int]:
    """The numerator and the denominator of F1."""
    _, ours, theirs = np.intersect1d(found.firsts, gold.firsts, assume_unique=True, return_indices=True)
    right = (found.stops[ours] == gold.stops[theirs]) & (found.labels[ours] == gold.labels[theirs])
    return 2 * int(right.sum()), len(found.firsts) + len(gold.firsts)
