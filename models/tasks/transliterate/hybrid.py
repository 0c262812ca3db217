"""The hybrid transliterator: the joint n-gram model and the network together, weighted on dev.

The network's direct scores steer the n-gram search. Its two decoders then score what the search found, and a
log-linear model over all four scores ranks the candidates.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import torch
from torch import Tensor, nn

from hanlex.core.batching import batch_words
from hanlex.models.layers.paths import Paths
from hanlex.models.method import require_between
from hanlex.models.stages import FullBatch, Stage
from hanlex.models.tasks.transliterate.neural import NeuralModel, NeuralSettings
from hanlex.models.tasks.transliterate.transliterator import Corpus, Transliterator
from hanlex.models.transduction.joint_model import JointModel, NgramSettings
from hanlex.models.transduction.origins import ENGLISH
from hanlex.models.transduction.word_pairs import WordPair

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


class Hybrid(Transliterator):
    Settings = HybridSettings
    settings: HybridSettings
    needs_dev = True
    learns_origins = True
    search_symbols = 2**12

    def __init__(self, settings: HybridSettings) -> None:
        super().__init__(settings)
        self.joint, self.neural = JointModel(settings), NeuralModel(settings, settings.networks)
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

    def search(self, words: Sequence[str], origin: str, beam: int) -> Paths:
        if origin in self.knowledge.value.learnt_origins and origin != ENGLISH:  # of which the n-grams know nothing
            return self.neural.networks[0](*self.neural.inputs(words, origin), beam)
        labels, features, live = self._candidates(words, origin, beam, self.settings.rescoring_margin)
        return Paths(labels, self._combined(features, live))

    def _candidates(
        self, words: Sequence[str], origin: str, beam: int, rescoring_margin: float
    ) -> tuple[Tensor, Tensor, Tensor]:
        """Labels [batch, beam, position], their four scores [batch, beam, 4], and which paths exist."""
        inputs = self.neural.inputs(words, origin)
        encoded = [(network, network.encode(*inputs)) for network in self.neural.networks]
        paths = self.joint(words, beam, guide=_mean([encoding.direct for _, encoding in encoded]))
        live = paths.scores.isfinite()
        direct = _mean([network.direct_scores(encoding, paths.labels) for network, encoding in encoded])[..., None]

        # The decoders are the costly part, so they score only the paths that could still win.
        close = paths.scores > paths.scores.amax(1, keepdim=True) - rescoring_margin
        close &= close.sum(1, keepdim=True) > 1
        gains = _mean([network.decoder_scores(encoding, paths.labels, close) for network, encoding in encoded]) - direct
        # The other paths are taken to gain as little over their direct score as the least of those did.
        least = gains.masked_fill(~close[..., None], math.inf).amin(1, keepdim=True).nan_to_num(posinf=0.0)
        decoders = direct + torch.where(close[..., None], gains, least)
        features = torch.cat([paths.scores[..., None] - direct, direct, decoders], 2)
        return paths.labels, features.masked_fill(~live[..., None], 0.0), live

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
            labels, features, live = self._candidates(words, "", beam, math.inf)
            texts = self.labels.symbols_of(labels.flatten(0, 1).cpu().numpy())
            matches = [text in references[words[index // beam]] for index, text in enumerate(texts)]
            right = live.new_tensor(matches).view_as(live) & live
            batches.append(tuple(part[right.any(1)] for part in (features, live, right)))
        return batches


def _mean(scores: list[Tensor]) -> Tensor:
    return torch.stack(scores).mean(0) if len(scores) > 1 else scores[0]
