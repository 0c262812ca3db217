"""The stages that learn which origin's rules to trust for a word, and how far to trust each candidate."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from hanlex.core.batching import batch_in_order, batch_words
from hanlex.models.layers.tables import AddedModule, TableModule
from hanlex.models.stages import FullBatch, Stage, once
from hanlex.models.transduction import origins
from hanlex.models.transduction.candidate_scores import MODEL_CANDIDATES, PRIOR_WEIGHTS, Pool
from hanlex.models.transduction.origin_rules import OriginRules
from hanlex.models.transduction.word_speller import Word, WordSpeller

References = dict[Word, set[str]]  # each word's right spellings

_NGRAM_VARIANCE, _PRIOR_STRENGTH = 0.25, 2.0
_GUESSER_ITERATIONS, _SCORE_ITERATIONS = 40, 60
_BATCH_LETTERS = 2**16
_REVIEWED_SHARE, _FEWEST_FOR_A_THRESHOLD = 0.4, 200


class NameTraining(AddedModule, TableModule):
    """The weights while they are being learnt."""

    def __init__(self) -> None:
        super().__init__()
        self.guesser = nn.Parameter(torch.empty(0))  # [features, languages], as offsets from the prior
        self.scores = nn.Parameter(torch.zeros(len(PRIOR_WEIGHTS)))  # the same

    def guesser_stages(
        self, references: References, languages: Sequence[OriginRules], keep: Callable[[origins.OriginGuesser], None]
    ) -> Iterator[Stage]:
        outcomes = cache(lambda: _rule_outcomes(references, languages))

        @cache
        def used() -> tuple[Tensor, Tensor]:
            """The rows of the table that training can move, and a scale for each."""
            counts = torch.cat([batch[0] for batch in outcomes()]).bincount(minlength=origins.BUCKETS + 1)
            counts[0], counts[-1] = len(references), 1
            rows = counts.nonzero()[:, 0]
            # L-BFGS converges far sooner when the common features take small steps.
            return rows, (1 + _NGRAM_VARIANCE * counts[rows, None] / 10).rsqrt()

        def batches() -> list[tuple[Tensor, ...]]:
            return [(torch.searchsorted(used()[0], buckets), *rest) for buckets, *rest in outcomes()]

        def offsets() -> Tensor:
            return self.guesser * used()[1].to(self.guesser.device)

        def weights() -> Tensor:
            prior = torch.zeros_like(self.guesser)
            prior[0], prior[-1] = origins.PRIOR_BIAS, prior.new_tensor(origins.prior_for_typical(languages))
            return prior + offsets()

        def start() -> None:
            self.guesser = nn.Parameter(self.scores.new_zeros(len(used()[0]), len(languages)))

        def loss(batch: tuple[Tensor, ...]) -> Tensor:
            buckets, starts, typical, accepted, right = batch
            table = weights()
            log_odds = functional.embedding_bag(buckets, table, starts, mode="sum") + table[0] + table[-1] * typical
            return functional.binary_cross_entropy_with_logits(log_odds, right, accepted, reduction="sum")

        def finish() -> None:
            table = np.zeros((origins.BUCKETS + 1, len(languages)), np.float16)
            table[used()[0].numpy()] = weights().cpu().numpy()
            keep(origins.OriginGuesser(table.ravel()))
            self.guesser = nn.Parameter(self.scores.new_empty(0))

        yield FullBatch(
            name="origins",
            start=start,
            batches=cache(batches),
            parameters=lambda: [self.guesser],
            loss=loss,
            penalty=lambda: offsets().square().sum() / (2 * _NGRAM_VARIANCE),
            iterations=_GUESSER_ITERATIONS,
        )
        yield once("origin weights", finish)

    def scores_stage(self, references: References, pools: Callable[[], list[tuple[list[Word], Pool]]]) -> FullBatch:
        def batches() -> list[tuple[Tensor, ...]]:
            arrays = ((pool.features, pool.filled, _right(pool, words, references)) for words, pool in pools())
            return [tuple(map(torch.from_numpy, batch)) for batch in arrays]

        def loss(batch: tuple[Tensor, ...]) -> Tensor:
            features, filled, right = batch
            scores = features @ (self.scores + self.scores.new_tensor(list(PRIOR_WEIGHTS.values())))
            total, of_right = (scores.masked_fill(~mask, -torch.inf).logsumexp(1) for mask in (filled, right))
            return (total - of_right).sum()

        return FullBatch(
            name="calibration",
            batches=cache(batches),
            parameters=lambda: [self.scores],
            loss=loss,
            penalty=lambda: _PRIOR_STRENGTH * self.scores.square().sum(),
            iterations=_SCORE_ITERATIONS,
        )

    def weights(self) -> list[float]:
        return [prior + moved for prior, moved in zip(PRIOR_WEIGHTS.values(), self.scores.tolist(), strict=True)]


@torch.no_grad()
def candidate_pools(words: Sequence[Word], speller: WordSpeller) -> list[tuple[list[Word], Pool]]:
    """For words with no origin, as if no list had them."""
    by_symbols = {word.symbols: word for word in words}
    pools = []
    for batch in batch_words(list(by_symbols), speller.batch_symbols):
        group = [by_symbols[symbols] for symbols in batch]
        pools.append((group, speller.pool(group, speller.letter_model(batch, "", MODEL_CANDIDATES))[0]))
    return pools


def review_threshold(pools: Sequence[tuple[list[Word], Pool]], weights: list[float]) -> float | None:
    """The score under which the least sure two fifths of the dev words lie."""
    best = [scored[0][1] if scored else 0.0 for _, pool in pools for scored in pool.ranked(np.array(weights))]
    return round(float(np.quantile(best, _REVIEWED_SHARE)), 3) if len(best) >= _FEWEST_FOR_A_THRESHOLD else None


def _right(pool: Pool, words: Sequence[Word], references: References) -> np.ndarray:
    right = np.zeros_like(pool.filled)
    for row, (word, texts) in enumerate(zip(words, pool.texts, strict=True)):
        right[row, : len(texts)] = [text in references[word] for text in texts]
    right[:, -1] = ~right.any(1)
    return right


def _rule_outcomes(references: References, languages: Sequence[OriginRules]) -> list[tuple[Tensor, ...]]:
    """No origin needs to be labelled: a word counts for each language whose rules give its spelling."""
    spellings: dict[str, set[str]] = defaultdict(set)
    for word, targets in references.items():
        spellings[word.written] |= targets
    every, batches = list(spellings), []
    for part in batch_in_order(list(map(len, every)), _BATCH_LETTERS):
        words = every[part]
        accepted, right = np.zeros((2, len(words), len(languages)), np.float32)
        for column, language in enumerate(languages):
            rows = [row for row, word in enumerate(words) if language.accepts(word)]
            texts = language([words[row] for row in rows])
            accepted[rows, column] = 1
            right[rows, column] = [text in spellings[words[row]] for row, text in zip(rows, texts, strict=True)]
        buckets = origins.ngram_buckets(words)
        sizes = (buckets > 0).sum(1)
        arrays = buckets[buckets > 0], sizes.cumsum() - sizes, origins.typical_flags(words, languages), accepted, right
        batches.append(tuple(map(torch.from_numpy, arrays)))
    return batches
