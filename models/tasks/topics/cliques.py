"""The research topics of a set of papers (Lin): cliques of terms that go together in a latent space."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import networkx
import numpy as np
from torch import Tensor
from torch.nn import functional

from hanlex.core.errors import HanlexError
from hanlex.models.layers.lsa import latent_rows
from hanlex.models.method import require_between
from hanlex.models.tasks.topics.topic_model import Topics
from hanlex.text.term_strings import TermKeys, Units

_PAPERS_CORPUS = 235  # for fewer papers, the least frequencies shrink in proportion
_MOST_TERMS = 5000
_NEIGHBOURS = 15
_MOST_CLIQUES = 20_000
_SHORT = 3  # characters


@dataclass
class CliqueSettings:
    """Topics.

    Args:
        short_frequency: The least frequency of one word, or of two or three characters.
        long_frequency: That of a longer term.
        spread: The least mean plus standard deviation of a term's count in the papers that have it.
        entropy: The least entropy of what stands on its left, and of what stands on its right.
        dimensions: Of LSI. With 0 the terms' plain vectors are compared.
        similarity: The cosine from which two terms are linked.
        overlap: Cliques merge if they share this much of the smaller.
        relevance: A paper belongs to a topic if it scores this share of the topic's best paper.
    """

    short_frequency: int
    long_frequency: int
    spread: float
    entropy: float
    dimensions: int
    similarity: float
    overlap: float
    relevance: float

    def __post_init__(self) -> None:
        require_between(self, 1, 10**9, "short_frequency", "long_frequency")
        require_between(self, 0, 5000, "spread", "entropy", "dimensions")
        require_between(self, 0.01, 1, "similarity", "overlap", "relevance")


def merge_cliques(cliques: Sequence[set[int]], overlap: float) -> list[set[int]]:
    """Each in turn joins the earlier group whose first clique it shares most with, if that is enough."""
    groups: list[tuple[set[int], set[int]]] = []
    for clique in cliques:
        best = max(groups, key=lambda group: len(group[0] & clique), default=None)
        if best and len(best[0] & clique) >= overlap * min(len(best[0]), len(clique)):
            best[1].update(clique)
        else:
            groups.append((clique, set(clique)))
    return [members for _, members in groups]


class CliqueTopics(Topics):
    Settings = CliqueSettings
    settings: CliqueSettings

    def find_topics(self, units: Units) -> tuple[Tensor, list[list[int]]]:
        """The profiles are χ T T' of equation 6, scaled so that each topic's best paper scores 1."""
        self.terms = TermKeys([term for term, _ in Counter(dict(self._terms(units))).most_common(_MOST_TERMS)])
        counts = self.vectors(units)
        groups = []
        if len(self.terms) > 2:
            rank = self.settings.dimensions or len(self.terms)
            directions, strengths = latent_rows(counts.transposed(len(self.terms)), units.texts, rank)
            groups = list(map(sorted, self._cliques(functional.normalize(directions * strengths))))  # equation 5
        if not groups:
            raise HanlexError(
                "No three terms go together. Give more papers, or lower --model.spread or --model.similarity."
            )
        members = directions.new_zeros(len(self.terms), len(groups))
        for topic, group in enumerate(groups):
            members[group, topic] = 1
        profiles = directions @ (directions.T @ members)
        return profiles / counts.times(profiles).amax(0).clamp(min=1e-9), groups

    def _terms(self, units: Units) -> Iterator[tuple[str, int]]:
        settings = self.settings
        scale = min(units.texts / _PAPERS_CORPUS, 1)
        short, long = (max(scale * least, 2) for least in (settings.short_frequency, settings.long_frequency))
        for strings in units.repeats(int(min(short, long))):
            numbers, counts = units.by_text(strings)
            papers, totals, squares = (np.bincount(numbers, weights) for weights in (None, counts, counts**2))
            spreads = totals / papers + np.sqrt((squares / papers - (totals / papers) ** 2).clip(min=0))  # equation 1
            is_short = strings.size <= np.where(units.is_unspaced[strings.one_place_each()], _SHORT, 1)
            is_kept = (totals >= np.where(is_short, short, long)) & (papers > 1)
            is_kept &= spreads >= 1 + (settings.spread - 1) * scale
            is_kept &= units.entropies(strings).min(0) >= settings.entropy  # equation 2
            yield from ((term, int(totals[number])) for number, term in units.written(strings, is_kept))

    def _cliques(self, vectors: Tensor) -> list[set[int]]:
        """Of three terms or more, the tightest first. Keeping only the nearest links bounds their number."""
        cosines = (vectors @ vectors.T).fill_diagonal_(0).round(decimals=4)
        farthest = cosines.topk(min(_NEIGHBOURS, len(cosines))).values[:, -1:]
        is_near = cosines >= farthest.clamp(min=self.settings.similarity)
        graph = networkx.Graph((is_near & is_near.T).nonzero().tolist())
        table = cosines.cpu().numpy()
        cliques = [sorted(clique) for clique in islice(networkx.find_cliques(graph), _MOST_CLIQUES) if len(clique) > 2]
        cliques.sort(key=lambda clique: (-table[np.ix_(clique, clique)].sum(), clique))
        return merge_cliques(list(map(set, cliques)), self.settings.overlap)
