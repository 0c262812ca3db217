"""The hybrid transliterator: the joint n-gram model and the network together, weighted on dev.

The network's direct scores steer the n-gram search. Its two decoders then score what the search found, and a
log-linear model over all four scores ranks the candidates.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
import torch
from torch import Tensor, nn

from hanlex.core.batching import batch_words
from hanlex.models.layers.path_arrays import PathArrays
from hanlex.models.layers.paths import Paths
from hanlex.models.method import require_between
from hanlex.models.stages import FullBatch, Stage
from hanlex.models.tasks.transliterate.neural import NeuralModel, NeuralSettings
from hanlex.models.tasks.transliterate.transliterator import Corpus, Transliterator
from hanlex.models.transduction.hybrid_scores import path_features, weighted
from hanlex.models.transduction.joint_model import JointModel, NgramSettings
from hanlex.models.transduction.origins import ENGLISH
from hanlex.models.transduction.word_pairs import WordPair
from hanlex.text.key_index import Integers
from hanlex.text.vocabulary import lengths_of

if TYPE_CHECKING:
    from hanlex.models.runtime.graph import Graph

# For the n-gram, direct, rightward and leftward scores. A dev set of a few words moves them little.
_PRIOR_WEIGHTS = (0.5, 0.0, 0.25, 0.25)
_PRIOR_STRENGTH = 10.0
_ITERATIONS = 40


@dataclass
class HybridSettings(NgramSettings, NeuralSettings):
    """The settings of both parts.

    Args:
        rescoring_margin: The decoders score the candidates that the search puts within this of the best.
        networks: How many are trained and averaged. Each costs as much time as the first.
    """

    rescoring_margin: float
    networks: int

    def __post_init__(self) -> None:
        NgramSettings.__post_init__(self)
        NeuralSettings.__post_init__(self)
        require_between(self, 0, 1000, "rescoring_margin")
        require_between(self, 1, 32, "networks")


class NetworkSearch(nn.Module):
    """The first network's own search, which has a graph to itself in a bundle."""

    def __init__(self, neural: NeuralModel) -> None:
        super().__init__()
        self._neural = (neural,)  # in a tuple, so that it is not saved a second time as a child module

    def forward(self, words: Sequence[str], origin: str, beam: int) -> Paths:
        (neural,) = self._neural
        return neural.networks[0](*neural.inputs(words, origin), beam)

    def write_graph(self, graph: "Graph") -> None:
        from hanlex.models.runtime.transliteration_graph import write_network

        write_network(graph, self._neural[0].networks[0])


class Hybrid(Transliterator):
    Settings = HybridSettings
    settings: HybridSettings
    adjustable = (*Transliterator.adjustable, "beam", "margin", "rescoring_margin")
    needs_dev = True
    learns_origins = True
    search_symbols = 2**12

    def __init__(self, settings: HybridSettings) -> None:
        super().__init__(settings)
        self.joint, self.neural = JointModel(settings), NeuralModel(settings, settings.networks)
        self.network_search = NetworkSearch(self.neural)
        self.weights = nn.Parameter(torch.tensor(_PRIOR_WEIGHTS))

    def model_stages(self, corpus: Corpus) -> Iterator[Stage]:
        yield self.joint.stage(corpus.of_usual_origin(), self.labels)
        yield from self.neural.stages(corpus, self.name_format.alphabet, self.labels)
        yield FullBatch(
            name="weights",
            batches=cache(lambda: self._dev_candidates(corpus.dev_words)),
            parameters=lambda: [self.weights],
            loss=lambda batch: self._loss(*batch),
            penalty=lambda: _PRIOR_STRENGTH * (self.weights - self.weights.new_tensor(_PRIOR_WEIGHTS)).square().sum(),
            iterations=_ITERATIONS,
        )

    def adjust(self, changes: Mapping[str, Any]) -> None:
        super().adjust(changes)
        self.joint.settings = self.settings

    def search(self, words: Sequence[str], origin: str, beam: int) -> Paths:
        if origin in self.knowledge.value.learnt_origins and origin != ENGLISH:  # of which the n-grams know nothing
            return self.network_search(words, origin, beam)
        paths, features = self._candidates(words, origin, beam, self.settings.rescoring_margin)
        return Paths.of(weighted(paths, features, _array(self.weights)), self.device)

    def write_graph(self, graph: "Graph") -> None:
        from hanlex.models.runtime.transliteration_graph import write_encoders

        write_encoders(graph, self.neural.networks)

    def _candidates(
        self, words: Sequence[str], origin: str, beam: int, rescoring_margin: float
    ) -> tuple[PathArrays, np.ndarray]:
        """What the search finds, and the four scores of each path, [batch, beam, 4]."""
        inputs = self.neural.inputs(words, origin)
        encoded = [(network, network.encode(*inputs)) for network in self.neural.networks]

        def decoders(rows: Integers, labels: Integers) -> np.ndarray:
            wanted = self.tensor(rows), self.tensor(labels)
            return _array(_mean([network.path_scores(encoding, *wanted) for network, encoding in encoded]))

        guide = _array(_mean([encoding.direct for _, encoding in encoded]))
        paths = self.joint.paths(words, beam, guide)
        return paths, path_features(paths, guide, lengths_of(words), decoders, rescoring_margin)

    def _combined(self, features: Tensor, live: Tensor) -> Tensor:
        return (features @ self.weights).masked_fill(~live, -math.inf)

    def _loss(self, features: Tensor, live: Tensor, right: Tensor) -> Tensor:
        """The negative log probability of the right candidates among all."""
        return (self._combined(features, live).logsumexp(1) - self._combined(features, right).logsumexp(1)).sum()

    @torch.no_grad()
    def _dev_candidates(self, dev: Sequence[WordPair]) -> list[tuple[Tensor, ...]]:
        """For the words whose candidates include a right one."""
        self.neural.eval()
        references = defaultdict(set)
        for source, target in dev:
            references[source].add(target)
        beam, batches = self.settings.beam, []
        for words in batch_words(list(references), self.search_symbols):
            paths, scores = self._candidates(words, "", beam, math.inf)
            features, live = self.tensor(scores), self.tensor(np.isfinite(paths.scores))
            texts = self.labels.symbols_of(paths.labels.reshape(len(words) * beam, -1))
            matches = [text in references[words[index // beam]] for index, text in enumerate(texts)]
            right = live.new_tensor(matches).view_as(live) & live
            batches.append(tuple(part[right.any(1)] for part in (features, live, right)))
        return batches


def _array(scores: Tensor) -> np.ndarray:
    return scores.detach().float().cpu().numpy()


def _mean(scores: list[Tensor]) -> Tensor:
    return torch.stack(scores).mean(0) if len(scores) > 1 else scores[0]
