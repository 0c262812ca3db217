"""A treebank's probabilistic grammar, markovised as by Klein and Manning, with an exact parser."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import torch
from torch import Tensor

from hanlex.core import limits
from hanlex.core.batching import batch_by_size
from hanlex.core.results import Rows
from hanlex.data.records.split_points import is_conjunction, is_punctuation
from hanlex.models.inner import InnerMethods
from hanlex.models.layers.cky import BinaryGrammar, Chart, Given
from hanlex.models.layers.key_values import KeyValues
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.layers.tables import TableModule
from hanlex.models.method import require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.parse.binarization import Symbol, binarized, grammar_tags
from hanlex.models.tasks.parse.parser import Forest, Leaves, Parser, ParserSettings
from hanlex.text.key_index import keys_of, paired
from hanlex.text.trees import Tree, bracketed, sentence_under
from hanlex.text.vocabulary import Vocabulary, lengths_of, ranges

_BATCH_CELLS = 2**24  # words squared, times symbols
_FRAGMENT_COST = 10.0
_UNSEEN_TOP = 15.0  # the cost of a sentence's being a phrase that none was in training
_HOLE = Tree("", (), " ")


@dataclass
class PcfgSettings(ParserSettings):
    """The grammar.

    Args:
        vertical: 1 for plain labels, 2 to mark each with its parent's, 3 with the grandparent's too.
        horizontal: How many sisters an unfinished phrase remembers.
        spaces: In Korean, tell the morphemes that end a spaced word from the others.
        smoothing: How many occurrences a word needs to count as much as its tag.
        splitter: A `split` model. The part of a long sentence after its split point is parsed apart.
    """

    vertical: int
    horizontal: int
    spaces: bool
    smoothing: float
    splitter: str | None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 1, 3, "vertical")
        require_between(self, 0, 100, "horizontal")
        require_between(self, 1e-3, 1e12, "smoothing")


class Pcfg(Parser, TableModule):
    Settings = PcfgSettings
    settings: PcfgSettings
    adjustable = ("smoothing", "splitter")
    frequencies: Tensor  # [symbols]
    as_top: Tensor  # [symbols] log probabilities, as a sentence
    as_fragment: Tensor  # and as a part of one

    def __init__(self, settings: PcfgSettings) -> None:
        super().__init__(settings)
        self.grammar = BinaryGrammar()
        self.lexicon = KeyValues()
        self.splitter = InnerMethods()
        for name in ("frequencies", "as_top", "as_fragment"):
            self.register_buffer(name, torch.empty(0))
        self._use_symbols([])

    def own_stages(self, roots: Sequence[Tree]) -> Iterator[Stage]:
        self.splitter = InnerMethods.opened(self.settings.splitter, "split")
        return iter([once("grammar", lambda: self._count(roots))])

    def adjust(self, changes: Mapping[str, Any]) -> None:
        super().adjust(changes)
        if "splitter" in changes:
            self.splitter = InnerMethods.opened(self.settings.splitter, "split").to(self.device)

    def table(self) -> Rows:
        rules = zip(self.grammar.rules.tolist(), self.grammar.weights.exp().tolist(), strict=True)
        return Rows(
            {"rule": "{} → {} {}".format(*(self.symbols[symbol] for symbol in rule)), "probability": round(chance, 6)}
            for rule, chance in rules
        )

    def _count(self, roots: Sequence[Tree]) -> None:
        used = binarized(
            roots, self.settings.vertical, self.settings.horizontal, self.tag_letters, self.settings.spaces
        )
        made = [symbol for symbol, _ in used.words] + [rule[0] for rule in used.rules]
        numbers = Vocabulary(made)
        self._use_symbols(numbers.entries)
        ids = numbers.encode([made])[0]
        is_narrow = self.tensor(np.array([bool(symbol.tag) for symbol in self.symbols]))
        self.grammar.count(self.tensor(numbers.encode(used.rules).reshape(-1, 3)), is_narrow)
        self.lexicon.count(self.tensor(paired(keys_of(word for _, word in used.words), ids[: len(used.words)])))
        self.frequencies = self.tensor(ids).bincount().float()
        is_whole = self.tensor(np.array([bool(symbol.tag or symbol.phrases) for symbol in self.symbols]))
        self.as_fragment = (self.frequencies * is_whole / len(made)).log()
        tops = self.tensor(numbers.encode([used.tops])[0]).bincount(minlength=len(numbers))
        self.as_top = (tops / len(used.tops)).log().maximum(self.as_fragment - _UNSEEN_TOP)

    def parse(self, sentences: Sequence[Leaves]) -> list[Forest]:
        pieces = [list(_within_limit(leaves)) for leaves in sentences]
        parsed = iter(self._parse([piece for sentence_pieces in pieces for piece in sentence_pieces]))
        owned = [list(islice(parsed, len(sentence_pieces))) for sentence_pieces in pieces]
        return [
            ([tree for trees, _ in forests for tree in trees], min(score for _, score in forests)) for forests in owned
        ]

    def _parse(self, sentences: Sequence[Leaves]) -> list[Forest]:
        rests = self._rests(sentences)
        alike = defaultdict(list)
        for row, rest in enumerate(rests):
            alike[(rest.stop - rest.start + 4) // 5].append(row)
        by_row: dict[int, Forest] = {}
        for rows in alike.values():
            widths = [max(len(sentences[row]) - len(rests[row]), len(rests[row])) for row in rows]
            for batch in batch_by_size([width**2 * len(self.symbols) for width in widths], _BATCH_CELLS):
                batch_rows = [rows[index] for index in batch]
                by_row |= zip(
                    batch_rows,
                    self._parse_batch([sentences[row] for row in batch_rows], [rests[row] for row in batch_rows]),
                    strict=True,
                )
        return [by_row[row] for row in range(len(sentences))]

    def _rests(self, sentences: Sequence[Leaves]) -> list[range]:
        """The words that the splitter sets apart as one phrase, if any."""
        rests = [range(0)] * len(sentences)
        splitter: Any
        for splitter in self.splitter:
            spelt = list(map(sentence_under, sentences))
            for row, (leaves, result) in enumerate(zip(sentences, splitter.predict(spelt, 1), strict=True)):
                if result["spans"][1:] and (point := result["spans"][-1]["start"]) in spelt[row].starts:
                    start = spelt[row].starts.index(point)
                    stop = (
                        max(
                            position
                            for position, leaf in enumerate(leaves)
                            if leaf.glued or not (position and is_punctuation(leaf))
                        )
                        + 1
                    )
                    rest = range(start + is_conjunction(leaves[start]), stop)
                    rests[row] = rest if len(rest) > 2 else range(0)
        return rests

    def _parse_batch(self, sentences: Sequence[Leaves], rests: Sequence[range]) -> list[Forest]:
        """All have a rest, or none has."""
        given, inner = None, None
        if rests[0]:
            inside = [leaves[rest.start : rest.stop] for leaves, rest in zip(sentences, rests, strict=True)]
            inner = self.grammar(self.word_scores(inside))
            scores = self._top_cells(inner, inside).masked_fill(self.as_fragment.isinf(), -math.inf)
            given = Given(self.tensor(np.array([rest.start for rest in rests])), scores)
        outside = [
            [*leaves[: rest.start], _HOLE, _HOLE, *leaves[rest.stop :]] if rest else leaves
            for leaves, rest in zip(sentences, rests, strict=True)
        ]
        chart = self.grammar(self.word_scores(outside), given)
        tops, scores_found = self._tops(chart, outside)
        nodes = self.grammar.trace(chart, tops, given)
        brackets: list[list[tuple[int, int, str]]] = [[] for _ in sentences]
        if inner and given:
            is_hole = (nodes[:, 2] == 2) & (nodes[:, 1] == given.starts[nodes[:, 0]])
            holes = [(row, 0, len(rests[row]), symbol) for row, _, _, symbol in nodes[is_hole].tolist()]
            nodes = nodes[~is_hole]
            for row, start, width, symbol in reversed(self.grammar.trace(inner, self._nodes(holes)).tolist()):
                start += rests[row].start
                brackets[row] += [(start, start + width, label) for label in self.symbols[symbol].phrases]
        for row, start, width, symbol in reversed(nodes.tolist()):
            rest = rests[row]
            bounds = [bound + (len(rest) - 2) * (bool(rest) and bound > rest.start) for bound in (start, start + width)]
            brackets[row] += [(bounds[0], bounds[1], label) for label in self.symbols[symbol].phrases]
        return [
            (bracketed(leaves, sentence_brackets), min(math.exp(score / len(leaves)), 1.0))
            for leaves, sentence_brackets, score in zip(sentences, brackets, scores_found, strict=True)
        ]

    def word_scores(self, sentences: Sequence[Leaves]) -> Tensor:
        """[sentences, words, symbols]: log P(word | symbol) - log P(word | tag), for the symbols of each word's tag."""
        leaves = [leaf for sentence in sentences for leaf in sentence]
        lengths = lengths_of(sentences)
        tags = [tag for sentence in sentences for tag in grammar_tags(sentence, self.tag_letters, self.settings.spaces)]
        fitting = [
            self._of_tag.get(tag) or self._of_tag.get(tag[:-1] if tag.endswith("+") else f"{tag}+", []) for tag in tags
        ]
        sizes = lengths_of(fitting)
        symbols = np.array([symbol for tag_symbols in fitting for symbol in tag_symbols], dtype=np.int64)
        keys = paired(keys_of(leaf.word.lower() for leaf in leaves).repeat(sizes), symbols)
        counts = SparseRows(
            self.tensor(np.append(0, sizes.cumsum())), self.tensor(symbols), self.lexicon(self.tensor(keys))
        )
        frequencies = self.frequencies[counts.columns]
        smoothing = self.settings.smoothing
        priors = frequencies / counts.each(counts.sums(frequencies))
        ratios = (counts.values / priors + smoothing) / counts.each(counts.sums(counts.values) + smoothing)
        scores = ratios.new_full((len(sentences), int(lengths.max()), len(self.symbols)), -math.inf)
        rows, positions = (
            self.tensor(array.repeat(sizes)) for array in (np.arange(len(lengths)).repeat(lengths), ranges(lengths))
        )
        return scores.index_put_((rows, positions, counts.columns), ratios.log())

    def _top_cells(self, chart: Chart, sentences: Sequence[Leaves]) -> Tensor:
        return chart.cells[self.tensor(np.arange(len(sentences))), chart.offsets[self.tensor(lengths_of(sentences))]]

    def _tops(self, chart: Chart, sentences: Sequence[Leaves]) -> tuple[Tensor, list[float]]:
        """A sentence that the grammar cannot parse gets its best row of phrases, and a score of 0."""
        scores, symbols = (part.tolist() for part in (self._top_cells(chart, sentences) + self.as_top).max(1))
        nodes = []
        offsets = chart.offsets.tolist()
        for row, leaves in enumerate(sentences):
            if scores[row] > -math.inf:
                nodes.append((row, 0, len(leaves), symbols[row]))
                continue
            cells, labels = (part.tolist() for part in (chart.cells[row] + self.as_fragment).max(1))
            best = [(0.0, 0)]  # for each end, the score and the start of the last phrase
            for end in range(1, len(leaves) + 1):
                costs = (
                    (best[start][0] + max(cells[offsets[end - start] + start], -1e4 * (end - start) ** 2), start)
                    for start in range(end)
                )
                score, start = max(costs)
                best.append((score - _FRAGMENT_COST, start))
            while end:
                start = best[end][1]
                if cells[cell := offsets[end - start] + start] > -math.inf:
                    nodes.append((row, start, end - start, labels[cell]))
                end = start
        return self._nodes(nodes), scores

    def _nodes(self, nodes: Sequence[tuple[int, int, int, int]]) -> Tensor:
        return self.tensor(np.array(nodes, dtype=np.int64).reshape(-1, 4))

    def _use_symbols(self, symbols: list[Symbol]) -> None:
        self.symbols = symbols
        self._of_tag = dict[str, list[int]]()
        for number, symbol in enumerate(symbols):
            if symbol.tag:
                self._of_tag.setdefault(symbol.tag, []).append(number)

    def get_extra_state(self) -> dict[str, Any]:
        return super().get_extra_state() | {"symbols": [[list(symbol.phrases), *symbol[1:]] for symbol in self.symbols]}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        super().set_extra_state(state)
        self._use_symbols([Symbol(tuple(phrases), tag, context) for phrases, tag, context in state["symbols"]])


def _within_limit(leaves: Leaves) -> Iterator[Leaves]:
    """The time is cubic, so a longer sentence is cut after punctuation, or failing that anywhere."""
    start = 0
    while len(leaves) - start > limits.PARSED_WORDS:
        ends = range(start + limits.PARSED_WORDS, start + limits.PARSED_WORDS // 3, -1)
        end = max(
            ends,
            key=lambda end: (leaves[end - 1].word in ".;。；", is_punctuation(leaves[end - 1]), not leaves[end].glued),
        )
        yield leaves[start:end]
        start = end
    yield leaves[start:]
