"""Aligning the constituents of English and Korean terms (Oh and Choi), by hard EM from the terms of one part."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.core.results import Ranking, Row, Rows
from hanlex.data.records.analysed_sentences import Analysis
from hanlex.data.records.parallel import Parallel, Side, parallels_of, side_text
from hanlex.models.analysis.languages import cut_by_language
from hanlex.models.analysis.sentence_analyzer import SentenceAnalyzer
from hanlex.models.layers.constituent_links import LONGEST_CROSSED, best_monotone, best_permutation
from hanlex.models.layers.tables import TableModule, find_sorted
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage, once
from hanlex.models.terminology.bilingual_lexicon import alignment, lexicon_rows
from hanlex.text.key_index import keys_of, paired
from hanlex.text.unicode import main_script

Spans = list[list[int]]  # for each target part: the places of its source words

_WIDEST = 4  # source words for one target part


@dataclass
class ConstituentSettings:
    """Constituent alignment.

    Args:
        analyzer: What cuts a target that is not given as parts, and tags the parts.
        passes: Of EM.
        crossing: Allow links to cross round "of", and between terms with as many parts.
    """

    analyzer: str
    passes: int
    crossing: bool

    def __post_init__(self) -> None:
        require_between(self, 1, 1000, "passes")


class Term(NamedTuple):
    source_words: Sequence[str]
    target_words: Sequence[str]
    orders: list[list[int]]  # of the source words that are aligned: as written, and turned round "of"
    parts: list[int]  # the target words that are aligned
    tags: list[str]
    target: Analysis | None  # unless its parts were given

    def unit(self, places: Sequence[int]) -> str:
        return " ".join(self.source_words[position].lower() for position in places)

    def written(self, places: Sequence[int]) -> str:
        if self.target is None:
            return "".join(self.target_words[position] for position in places)
        return self.target.text[self.target.starts[places[0]] : self.target.ends[places[-1]]]


class Constituents(Method, TableModule):
    Settings = ConstituentSettings
    settings: ConstituentSettings
    keys: Tensor  # sorted: of each unit, of it with a tag, and of both with a word
    counts: Tensor
    kinds: Tensor  # |E| and |T|

    def __init__(self, settings: ConstituentSettings) -> None:
        super().__init__(settings)
        self.analyzer = SentenceAnalyzer(settings.analyzer)
        self.rows = list[Row]()
        for name in ("keys", "counts", "kinds"):
            self.register_buffer(name, torch.empty(0, dtype=torch.long))

    def stages(self, train: Sequence[Parallel], dev: Sequence[Any]) -> Iterator[Stage]:
        self.analyzer.choose()
        if main_script(side_text(pair.source) for pair in train[:500]) == "HANGUL":
            raise HanlexError("The first column is Korean. Put the English first, with --columns 2,1.")
        terms = self._terms(train)
        seeds = [
            [term.orders[0]] * len(term.parts) if 1 in (len(term.orders[0]), len(term.parts)) else [] for term in terms
        ]
        yield once("seeds", lambda: self._estimate(terms, seeds))
        yield once("em", lambda: self._estimate(terms, self._align(terms)[0]), self.settings.passes)

        def gather() -> None:
            links = []
            for pair, term, spans in zip(train, terms, self._align(terms)[0], strict=True):
                units = groupby(zip(spans, term.parts, strict=False), lambda link: link[0])
                links.append(
                    (
                        pair,
                        [
                            (term.unit(places), term.written([position for _, position in unit_links]))
                            for places, unit_links in units
                        ],
                    )
                )
            self.rows = lexicon_rows(links, by_domain=True)

        yield once("lexicon", gather)

    def table(self) -> Rows:
        return Rows(self.rows)

    def predict(self, items: Sequence[Any], top_k: int) -> list[Ranking]:
        terms = self._terms(parallels_of(items))
        results = []
        for item, term, spans, score in zip(items, terms, *self._align(terms), strict=True):
            links = {
                (source, target): score for places, target in zip(spans, term.parts, strict=False) for source in places
            }
            results.append(alignment(item, term.source_words, term.target_words, links))
        return results

    def _terms(self, pairs: Sequence[Parallel]) -> list[Term]:
        sources = iter(cut_by_language([pair.source for pair in pairs if isinstance(pair.source, str)]))
        terms = []
        for pair, target in zip(pairs, self.analyzer([side_text(pair.target) for pair in pairs]), strict=True):
            words = next(sources).words if isinstance(pair.source, str) else pair.source
            places = [
                position
                for position, word in enumerate(words)
                if word[:1].isalnum() and word.lower() not in ("of", "the")
            ]
            turn = next((position for position, word in enumerate(words) if word.lower() == "of"), None)
            turned = [sorted(places, key=lambda position: position < turn)] if turn and self.settings.crossing else []
            parts, tags = _parts(pair.target, target)
            kept = [position for position, tag in enumerate(tags) if parts[position][:1].isalnum() and tag != "JKG"]
            is_usable = 0 < len(places) <= limits.TERM_PARTS and 0 < len(kept) <= limits.TERM_PARTS
            terms.append(
                Term(
                    words,
                    parts,
                    [places, *turned],
                    kept * is_usable,
                    [tags[position] for position in kept] * is_usable,
                    target if isinstance(pair.target, str) else None,
                )
            )
        return terms

    def _estimate(self, terms: Sequence[Term], alignments: Sequence[Spans]) -> None:
        links = [
            (term.unit(places), tag, term.target_words[position])
            for term, spans in zip(terms, alignments, strict=True)
            for places, tag, position in zip(spans, term.tags, term.parts, strict=False)
        ]
        units, tags, words = (keys_of(link[column] for link in links) for column in range(3))
        self.keys, self.counts = self.tensor(np.concatenate(_events(units, tags, words))).unique(return_counts=True)
        self.kinds = self.keys.new_tensor([max(len(set(keys.tolist())), 1) for keys in (units, tags)])

    def _log_probabilities(self, units: np.ndarray, tags: np.ndarray, words: np.ndarray) -> Tensor:
        """Equations 5, 7 and 8."""
        counts = torch.cat([self.counts, self.counts.new_zeros(1)])
        alone, with_tag, with_word = (
            counts[find_sorted(self.keys, self.tensor(keys))] for keys in _events(units, tags, words)
        )
        return ((1 + with_tag) / (self.kinds[0] + alone) * (1 + with_word) / (self.kinds.sum() + with_tag)).log()

    def _align(self, terms: Sequence[Term]) -> tuple[list[Spans], list[float]]:
        """With the geometric mean of each one's links' probabilities. Terms of one shape go together."""
        shapes = defaultdict(list)
        for row, term in enumerate(terms):
            for order in term.orders if term.parts else ():
                shapes[len(order), len(term.parts)].append((row, order))
        best: list[tuple[float, int, Spans]] = [(-np.inf, 0, [term.orders[0]] * len(term.parts)) for term in terms]
        for (sources, targets), cases in shapes.items():
            stretches = [(max(end - width, 0), end + 1) for width in range(_WIDEST) for end in range(sources)]
            units = keys_of(terms[row].unit(order[first:stop]) for row, order in cases for first, stop in stretches)
            tags = keys_of(tag for row, _ in cases for tag in terms[row].tags)
            words = keys_of(terms[row].target_words[position] for row, _ in cases for position in terms[row].parts)
            scores = self._log_probabilities(
                units.reshape(-1, _WIDEST, sources, 1), *(keys.reshape(-1, 1, 1, targets) for keys in (tags, words))
            )
            ways = [best_monotone(scores)]
            if self.settings.crossing and sources == targets <= LONGEST_CROSSED:
                ways.append(best_permutation(scores[:, 0]))
            for spans, totals in ways:
                for (row, order), case_spans, total in zip(cases, spans.tolist(), totals.tolist(), strict=True):
                    # Of equals, one to one is preferred, and then the order that "of" calls for.
                    rank = (
                        round(total, 3),
                        sum(stop - first == 1 for first, stop in case_spans) + (order != terms[row].orders[0]),
                    )
                    if rank > best[row][:2] and total > -np.inf:
                        best[row] = *rank, [order[first:stop] for first, stop in case_spans]
        alignments = [spans for _, _, spans in best]
        return alignments, [float(np.exp(total / max(len(spans), 1))) for total, _, spans in best]

    def get_extra_state(self) -> list[Row]:
        return self.rows

    def set_extra_state(self, state: list[Row]) -> None:
        self.rows = state


def _events(units: np.ndarray, tags: np.ndarray, words: np.ndarray) -> list[np.ndarray]:
    with_tag = paired(units, tags)
    return [units, with_tag, paired(with_tag, words)]


def _parts(side: Side, analysis: Analysis) -> tuple[Sequence[str], Sequence[str]]:
    """Parts that are given take the tag of their last morpheme."""
    if isinstance(side, str) or not analysis.words:
        return analysis.words, analysis.tags
    ends = np.cumsum([len(part) + 1 for part in side]) - 1
    return side, [analysis.tags[max(position - 1, 0)] for position in np.searchsorted(analysis.starts, ends).tolist()]
