"""The best parses under a binary grammar, for a batch of sentences, one span width at a time.

Symbols are narrow, over one word, or wide. A word has few narrow symbols, so the rules that use them are listed for
each word. Only the rules that join two wide symbols are tried at every split.
"""

import math
from typing import NamedTuple

import torch
from torch import Tensor

from hanlex.models.layers.sparse_rows import SparseRows, starts_of
from hanlex.models.layers.tables import TableModule


class Chart(NamedTuple):
    cells: Tensor  # [sentences, spans, symbols] log probabilities
    offsets: Tensor  # [widths + 1]: the span from word i is at offsets[width] + i


class Given(NamedTuple):
    """For each sentence, a phrase that was parsed apart. It takes two positions, which have no symbols of their own."""

    starts: Tensor  # [sentences]
    scores: Tensor  # [sentences, symbols]


class BinaryGrammar(TableModule):
    rules: Tensor  # [rules, parent + left + right], sorted by parent
    weights: Tensor  # [rules] log probabilities
    is_narrow: Tensor  # [symbols]

    def __init__(self) -> None:
        super().__init__()
        self.register_buffer("rules", torch.empty(0, 3, dtype=torch.long))
        self.register_buffer("weights", torch.empty(0))
        self.register_buffer("is_narrow", torch.empty(0, dtype=torch.bool))

    def count(self, used: Tensor, is_narrow: Tensor) -> None:
        """By relative frequency, from [uses, 3]."""
        size = len(is_narrow)
        keys, counts = ((used[:, 0] * size + used[:, 1]) * size + used[:, 2]).unique(return_counts=True)
        self.rules = torch.stack([keys // size**2, keys // size % size, keys % size], 1)
        self.is_narrow = is_narrow
        self.weights = (counts / used[:, 0].bincount(minlength=size)[self.rules[:, 0]]).log()

    def forward(self, words: Tensor, given: Given | None = None) -> Chart:
        """`words` is [sentences, words, symbols], and -inf beyond a sentence's end."""
        batch, length, size = words.shape
        offsets = [0, *starts_of(torch.arange(length, 0, -1, device="cpu")).tolist()]
        cells = words.new_full((batch, offsets[-1], size), -math.inf)
        cells[:, :length] = words
        narrow_left = self.is_narrow[self.rules[:, 1]]
        narrow_right = self.is_narrow[self.rules[:, 2]]
        ending = self._beside(words, narrow_right, 2)
        opening = self._beside(words, narrow_left & ~narrow_right, 1)
        wide = ~narrow_left & ~narrow_right
        parents, lefts, rights = self.rules[wide].T
        weights = self.weights[wide]
        # Each wide rule's view of the spans: by start and width, and by end and falling width.
        as_left, as_right = (words.new_empty(batch, length + 1, length, len(weights)) for _ in range(2))
        for width in range(2, length + 1):
            spans = length - width + 1
            here = offsets[width]
            before = offsets[width - 1]
            for (positions, bases, sisters, targets, scores), is_last in ((ending, True), (opening, False)):
                first = positions[width - 1] * is_last
                stop = positions[-1 if is_last else spans]
                starts = bases[first:stop] - (width - 1) * size * is_last
                candidates = (
                    cells.take(starts + sisters[first:stop] + (before + (not is_last)) * size) + scores[first:stop]
                )
                cells.view(-1).scatter_reduce_(0, starts + targets[first:stop] + here * size, candidates, "amax")
            row = cells[:, here : here + spans]
            if width > 3:
                joined = as_left[:, :spans, 2 : width - 1] + as_right[:, width:, length - width + 2 : length - 1]
                row.scatter_reduce_(2, parents.expand(batch, spans, -1), joined.amax(2), "amax")
            if given and width == 2:
                row[torch.arange(batch, device=row.device), given.starts] = given.scores
            if width < length - 1:
                torch.add(row.gather(2, lefts.expand(batch, spans, -1)), weights, out=as_left[:, :spans, width])
                as_right[:, width:, length - width] = row.gather(2, rights.expand(batch, spans, -1))
        return Chart(cells, torch.tensor(offsets, device=words.device))

    def _beside(self, words: Tensor, chosen: Tensor, side: int) -> tuple[list[int], Tensor, Tensor, Tensor, Tensor]:
        """The chosen rules that each word can be one side of, in the order of the words' positions."""
        _, length, size = words.shape
        numbers = chosen.nonzero()[:, 0]
        by_symbol = SparseRows.from_entries(self.rules[numbers, side], numbers, self.weights[numbers], size)
        positions, sentences, symbols = words.transpose(0, 1).isfinite().nonzero().T
        word_rules = by_symbol.take(symbols)
        firsts = word_rules.starts[starts_of(positions.bincount(minlength=length))].tolist()
        bases = word_rules.each((sentences * (length * (length + 1) // 2) + positions) * size)
        scores = word_rules.values + word_rules.each(words[sentences, positions, symbols])
        return firsts, bases, self.rules[word_rules.columns, 3 - side], self.rules[word_rules.columns, 0], scores

    def trace(self, chart: Chart, nodes: Tensor, given: Given | None = None) -> Tensor:
        """The nodes [nodes, sentence + start + width + symbol], and all that lie under them in the best parses."""
        starts = starts_of(self.rules[:, 0].bincount(minlength=len(self.is_narrow)))
        by_parent = SparseRows(starts, self.rules[:, 0], self.weights)
        levels = [nodes]
        while True:
            is_open = nodes[:, 2] > 1
            if given:
                is_open &= (nodes[:, 2] != 2) | (nodes[:, 1] != given.starts[nodes[:, 0]])
            if not len(nodes := nodes[is_open]):
                return torch.cat(levels)
            bounds, rules = by_parent.places(nodes[:, 3])
            owners = torch.repeat_interleave(bounds.diff())
            sentence, start, width, _ = nodes[owners].T[:, :, None]  # [options, 1]
            cut = torch.arange(1, int(width.max()), device=nodes.device).minimum(width - 1)
            left = chart.cells[sentence, chart.offsets[cut] + start, self.rules[rules, 1:2]]
            right = chart.cells[sentence, chart.offsets[width - cut] + start + cut, self.rules[rules, 2:]]
            scores, cuts = (left + right + self.weights[rules, None]).max(1)
            order = scores.argsort(descending=True, stable=True)
            best = order[owners[order].argsort(stable=True)][bounds[:-1]]
            sentence, start, width, _ = nodes.T
            cut = cuts[best] + 1
            _, lefts, rights = self.rules[rules[best]].T
            halves = (sentence, start, cut, lefts), (sentence, start + cut, width - cut, rights)
            levels.append(nodes := torch.cat([torch.stack(half, 1) for half in halves]))
