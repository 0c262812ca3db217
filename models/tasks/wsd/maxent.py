"""One log-linear model for the senses of all words.

A first ranker weighs what is known of a sense beforehand: its frequency, its place in WordNet, and how well its gloss
fits. A second adds the context's features, each paired with the sense, and with its broad class, which all words share.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from torch import Tensor

from hanlex.data.records.corpus import all_sentences
from hanlex.data.resources.wordnet import has_wordnet, lexicographer_file
from hanlex.models.analysis.languages import language_of
from hanlex.models.layers.ranker import Ranker, Taught
from hanlex.models.layers.ranker_options import Options
from hanlex.models.learners import ranking_stage
from hanlex.models.method import require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.wsd.bounded_ranker import BoundedRanker
from hanlex.models.tasks.wsd.context_features import context_features, forget_glosses, gloss_terms
from hanlex.models.word_senses.disambiguator import Disambiguator, WsdSettings
from hanlex.models.word_senses.inventory import Target
from hanlex.text.index_terms import plain_terms
from hanlex.text.key_index import keys_of, paired
from hanlex.text.vocabulary import lengths_of, ranges

_MEASURES = 8
_BATCH, _MOST_FOR_PRIOR = 1_000, 20_000  # examples
_GLOSS_REACH = 25  # words on each side
_UNTRAINED_GLOSS_WEIGHT = 0.3


@dataclass
class MaxentSettings(WsdSettings):
    """Features and training.

    Args:
        variance: Of the Gaussian prior on the features' weights.
        topic: The value of a content word anywhere in the context. A local feature has 1.
        nearness: What it gains over its distance from the word.
        sharing: The value of a local feature for the sense's broad class in WordNet.
        iterations: Of L-BFGS.
        most_features: Of more than this, the weakest are dropped, which bounds the memory. If null, all are kept.
    """

    variance: float
    topic: float
    nearness: float
    sharing: float
    iterations: int
    most_features: int | None = None

    def __post_init__(self) -> None:
        require_between(self, 1e-6, 1e6, "variance", "iterations")
        require_between(self, 0, 100, "topic", "nearness", "sharing")
        require_between(self, 1, 2**31 - 1, "most_features")


class SenseMaxent(Disambiguator):
    Settings = MaxentSettings
    settings: MaxentSettings
    needs_examples = False

    def __init__(self, settings: MaxentSettings) -> None:
        super().__init__(settings)
        self.prior = Ranker(_MEASURES)
        self.context = BoundedRanker(1, settings.variance, settings.most_features)
        self.rarity = dict[str, float]()
        self.has_classes = False

    def stages(self, train: Sequence[Any], dev: Sequence[Any]) -> Iterator[Stage]:
        targets = self.learn_inventory(train)
        texts = list(dict.fromkeys(target.sentence.text for target in targets)) or all_sentences(train)
        self.has_classes = language_of(" ".join(texts[:50])) == "en" and has_wordnet()
        counts = Counter(
            term for text in texts * self.inventory.is_wordnets for term in dict.fromkeys(plain_terms(text))
        )
        self.rarity = {
            term: round(1 - math.log(count) / math.log(len(texts)), 2) for term, count in counts.items() if count > 1
        }
        if not (targets := [target for target in targets if len(self.senses_of(target.word)) > 1]):
            yield once("senses", lambda: None)
            return

        def with_answers(examples: Sequence[Target], options: Options) -> Taught:
            return options, np.array(
                [sense in example.senses for example in examples for sense in self.senses_of(example.word)]
            )

        sample = targets[:: len(targets) // _MOST_FOR_PRIOR + 1]
        yield from ranking_stage("prior", self.prior, lambda: [with_answers(sample, self._measures(sample))], 20)
        parts = [targets[first : first + _BATCH] for first in range(0, len(targets), _BATCH)]

        @cache
        def prior_scores() -> list[np.ndarray]:
            scores = list(map(self._prior_scores, parts))
            forget_glosses()  # training has no more use for them
            return scores

        def examples() -> Iterator[Taught]:
            for part, scores in zip(parts, prior_scores(), strict=True):
                yield with_answers(part, self._context_options(part, scores))

        yield from ranking_stage("context", self.context, examples, self.settings.iterations)

    def senses_of(self, word: str) -> dict[str, int]:
        return self.inventory.with_unseen(word)

    def scores(self, targets: Sequence[Target]) -> Tensor:
        return self.context(self._context_options(targets, self._prior_scores(targets)))

    def _measures(self, targets: Sequence[Target]) -> Options:
        """A target's own senses are taken out of the counts, so that a training example is like a new one."""

        @cache
        def known(word: str) -> np.ndarray:
            """[senses, 3]: the count in training, the log share in WordNet, and the place there or 0."""
            senses = self.senses_of(word)
            listed = self.inventory.in_wordnet(word)
            places = {sense: rank for rank, sense in enumerate(listed, 1)}
            total = sum(listed.values()) + len(senses) / 2
            return np.array(
                [
                    (count, math.log((listed.get(sense, 0) + 0.5) / total), places.get(sense, 0))
                    for sense, count in senses.items()
                ]
            )

        sizes = np.array([len(known(target.word)) for target in targets])
        counts, shares, places = np.concatenate([known(target.word) for target in targets]).T
        if any(target.senses for target in targets):
            counts = counts - [sense in target.senses for target in targets for sense in self.senses_of(target.word)]
        totals = np.repeat(np.add.reduceat(counts + 0.5, sizes.cumsum() - sizes), sizes)
        overlaps = self._gloss_overlaps(targets).T if self.inventory.is_wordnets else np.zeros((2, len(counts)))
        gloss_overlap, related = overlaps
        start = shares + _UNTRAINED_GLOSS_WEIGHT * (gloss_overlap + related)
        trust = 1 / totals.clip(min=1) ** 0.5
        seen = np.log((counts + 0.5) / totals)
        measures = [start, seen, counts == 0, shares * trust, places == 1, np.log1p(places), gloss_overlap, related]
        return Options(sizes, np.stack(measures, 1).astype(np.float32))

    def _gloss_overlaps(self, targets: Sequence[Target]) -> np.ndarray:
        """[senses, 2]: the rarity of what the context shares with the gloss, and with the related glosses."""
        terms_of = cache(plain_terms)
        senses_of = cache(self.senses_of)
        rarity = self.rarity
        overlaps = []
        for sentence, position, _, word, _ in targets:
            context = {
                term
                for lemma in sentence.lemmas[max(position - _GLOSS_REACH, 0) : position + _GLOSS_REACH]
                for term in terms_of(lemma)
            }
            context.difference_update(terms_of(word[:-2]))
            for sense in senses_of(word):
                overlaps += [
                    math.fsum([rarity.get(term, 1.0) for term in context & terms]) for terms in gloss_terms(sense)
                ]
        return np.log1p(overlaps).reshape(-1, 2)

    def _prior_scores(self, targets: Sequence[Target]) -> np.ndarray:
        measures = self._measures([target._replace(senses=()) for target in targets])
        return self.prior.scores(measures).detach().cpu().numpy()

    def _context_options(self, targets: Sequence[Target], start: np.ndarray) -> Options:
        settings = self.settings
        features = context_features(targets, self.has_classes)
        senses = list(map(cache(self.senses_of), (target.word for target in targets)))
        owners = np.repeat(np.arange(len(targets)), lengths_of(senses))
        names = paired(
            keys_of(target.word for target in targets)[owners],
            keys_of(sense for word_senses in senses for sense in word_senses),
        )
        classes = np.array([lexicographer_file(sense) for word_senses in senses for sense in word_senses])

        # Each target's features stand together, first those for the sense and then those for its class.
        local_owners = np.nonzero(features.local)[0]
        local = features.local[features.local != 0]
        topical = settings.topic + settings.nearness * features.closeness
        parts: list[tuple[Any, ...]] = [
            (local_owners, local, 1.0, False),
            (np.repeat(np.arange(len(targets)), features.counts), features.words, topical, False),
        ]
        parts += [(local_owners, local, settings.sharing, True)] * bool(settings.sharing and (classes >= 0).any())
        holders, keys, values, is_shared = (
            np.concatenate([np.broadcast_to(part[column], len(part[0])) for part in parts]) for column in range(4)
        )
        sizes = np.bincount(holders, minlength=len(targets))
        chosen = np.argsort(holders, kind="stable")[
            np.repeat((sizes.cumsum() - sizes)[owners], sizes[owners]) + ranges(sizes[owners])
        ]
        partners = np.where(is_shared[chosen], classes.repeat(sizes[owners]), names.repeat(sizes[owners]))
        feature_keys = paired(keys[chosen], partners)
        return Options(
            lengths_of(senses), start[:, None], sizes[owners], feature_keys, values.astype(np.float32)[chosen]
        )

    def get_extra_state(self) -> dict[str, Any]:
        return {"inventory": super().get_extra_state(), "rarity": self.rarity, "has_classes": self.has_classes}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        super().set_extra_state(state["inventory"])
        self.rarity = state["rarity"]
        self.has_classes = state["has_classes"]
