"""Fan, Sun, Choi and Zhang's "Classifying Chinese Texts in Two Steps".

Naive Bayes decides the documents that lie far from its boundary. Those in the fuzzy band go to a second classifier,
which sees word bigrams or the dependences among features.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import torch
from torch import Tensor, nn

from hanlex.data.records.labelled_texts import AnyLabelled, once_for_each_label
from hanlex.models.layers.calibration import Calibration
from hanlex.models.layers.naive_bayes import (
    LimitedDependence,
    NaiveBayes,
    NoisyOr,
    Selector,
    rank_features,
)
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.method import require_between
from hanlex.models.stages import Counting, Stage, once
from hanlex.models.tasks.classify.classifier import Classifier, ClassifierSettings, Examples
from hanlex.text.term_counts import count_terms
from hanlex.text.vocabulary import Vocabulary

Units = Literal["words", "bigrams", "both"]
Dependence = Literal["none", "causal", "limited"]
Tally = Counter[tuple[str, int]]  # how many documents have a term and a label

_ANY = ""  # a term that every document has
_SIZES = (50, 100, 200, 400, 800, 1500, 3000, 5000, 8000, 15_000, 30_000)  # of feature sets to choose from
_MOST_DEPENDENT = 3000  # features, since all their pairs are counted
_WORD_CLASSES, _BIGRAM_CLASSES = ("noun", "verb", "adjective", "adverb"), ("noun", "verb")


@dataclass
class BayesSettings(ClassifierSettings):
    """The two steps. Whatever is null is chosen on dev, or is the paper's value for two classes or for more.

    Args:
        units: The features of the first step: content words, bigrams of nouns and verbs, or both.
        selector: Mutual information weighted by the joint probability (the paper's formula 8), or not (9).
        features: How many the first step keeps.
        dependence: In the first step: none, the paper's noisy-OR, or Sahami's limited dependence.
        second_step: For the fuzzy band: none, naive Bayes on bigrams, or the noisy-OR on the first step's units.
        second_features: How many the second step keeps.
        parents: The most features that one depends on.
        threshold: The mutual information, in bits, that a dependence must exceed.
    """

    units: Units
    selector: Selector
    features: int | None
    dependence: Dependence
    second_step: Literal["none", "bigrams", "causal"]
    second_features: int | None
    parents: int | None
    threshold: float | None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 1, 10**7 if self.dependence == "none" else _MOST_DEPENDENT, "features")
        require_between(self, 1, _MOST_DEPENDENT if self.second_step == "causal" else 10**7, "second_features")
        require_between(self, 1, 8, "parents")
        require_between(self, 0, 1, "threshold")


class Features(NamedTuple):
    words: list[str]
    bigrams: list[str]


class Step(nn.Module):
    def __init__(self, settings: BayesSettings, units: Units, dependence: Dependence, size: int | None) -> None:
        super().__init__()
        self.settings, self.units, self.dependence = settings, units, dependence
        self.is_tuned = size is None
        self.size = size or (_SIZES[-1] if dependence == "none" else _MOST_DEPENDENT)
        self.terms = Vocabulary[str]()
        self.bayes = NaiveBayes()
        self.calibration = Calibration()
        self.dependent = {"none": None, "causal": NoisyOr(), "limited": LimitedDependence()}[dependence]

    def tally(self, examples: Examples) -> Tally:
        pairs = zip(map(self._terms_of, examples.documents), examples.labels, strict=True)
        return Counter((term, label) for terms, label in pairs for term in (_ANY, *set(terms)))

    def fit(self, tally: Tally, label_total: int) -> None:
        self.terms = Vocabulary(sorted({term for term, _ in tally} - {_ANY}))
        # `_ANY` is not in the vocabulary, so its counts, which are the sizes of the classes, go to the last row.
        places = [(self.terms.index.get(term, -1), label) for term, label in tally]
        cells = self.bayes.sizes.new_tensor(places, dtype=torch.long)
        counts = self.bayes.sizes.new_zeros(len(self.terms) + 1, label_total)
        counts[cells[:, 0], cells[:, 1]] = counts.new_tensor(list(tally.values()))
        self.bayes.sizes = counts[-1].clone()
        counts = counts[:-1]
        best = rank_features(counts, self.bayes.sizes, self.settings.selector)[: self.size]
        self.terms = Vocabulary(self.terms.entries[term] for term in best.tolist())
        self.bayes.counts = counts[best]

    def fit_dependences(self, documents: Sequence[Features], labels: Tensor) -> None:
        if self.dependent is not None:
            is_binary = len(self.bayes.sizes) == 2
            settings = self.settings
            parents = settings.parents or (1 if is_binary else 5 if self.dependence == "causal" else 3)
            threshold = (0.0545 if is_binary else 0.0045) if settings.threshold is None else settings.threshold
            self.dependent.fit(self.present(documents), labels, self.bayes, parents, threshold)

    def sizes(self) -> list[int]:
        """The numbers of features to choose from."""
        return [size for size in _SIZES if size < len(self.terms) and self.is_tuned] + [self.size]

    def keep(self, size: int) -> None:
        self.size = size
        self.terms = Vocabulary(self.terms.entries[:size])
        self.bayes.counts = self.bayes.counts[:size]

    def present(self, documents: Sequence[Features]) -> SparseRows:
        rows = SparseRows.of(count_terms(list(map(self._terms_of, documents)), self.terms), self.bayes.sizes.device)
        return rows.binary()

    def forward(self, documents: Sequence[Features]) -> Tensor:
        present = self.present(documents)
        return self.bayes(present) if self.dependent is None else self.dependent(present, self.bayes)

    def _terms_of(self, document: Features) -> list[str]:
        return document.words * (self.units != "bigrams") + document.bigrams * (self.units != "words")

    def get_extra_state(self) -> list[Any]:
        return [self.size, self.terms.entries]

    def set_extra_state(self, state: list[Any]) -> None:
        self.size, terms = state
        self.terms = Vocabulary(terms)


class Bayes(Classifier):
    Settings = BayesSettings
    settings: BayesSettings
    band: Tensor  # [2] how far it reaches on the first label's side, and on any other's

    def __init__(self, settings: BayesSettings) -> None:
        super().__init__(settings)
        self.steps: Any = nn.ModuleList([Step(settings, settings.units, settings.dependence, settings.features)])
        if settings.second_step == "bigrams":
            self.steps.append(Step(settings, "bigrams", "none", settings.second_features))
        elif settings.second_step == "causal":
            self.steps.append(Step(settings, settings.units, "causal", settings.second_features))
        self.streams = settings.expansion == "none" and all(step.dependent is None for step in self.steps)
        self.register_buffer("band", torch.ones(2))

    def read(self, texts: Sequence[str]) -> list[Features]:
        return [
            Features(
                [term for term, word_class in terms if word_class in _WORD_CLASSES],
                list(map(" ".join, pairwise(term for term, word_class in terms if word_class in _BIGRAM_CLASSES))),
            )
            for terms in self.cutter.with_classes(texts)
        ]

    def stages(self, train: Any, dev: Sequence[AnyLabelled]) -> Iterator[Stage]:
        """In a stream, the trial model's counts are those of all the texts less those of the held-out ones."""
        if not self.streams:
            yield from super().stages(train, dev)
            return
        dev, held = self.survey(train, dev)
        totals = [Tally() for _ in self.steps]

        def examples(records: Sequence[AnyLabelled]) -> Examples:
            single = once_for_each_label(records)
            return self.examples(self.read([record.text for record in single]), single)

        def accumulate(tallies: list[Tally]) -> None:
            for total, tally in zip(totals, tallies, strict=True):
                total.update(tally)

        def update() -> None:
            held_out = examples(dev)
            if dev:
                trial = totals
                if held:
                    trial = [total - tally for total, tally in zip(totals, self._tallies(held_out), strict=True)]
                self._fit(trial, held_out)
                self.calibrate(held_out)
            if held or not dev:
                self._fit(totals, Examples([], []))

        yield Counting(
            name="counts",
            batches=train.chunks,
            count=lambda chunk: self._tallies(examples(chunk.records)),
            accumulate=accumulate,
            update=update,
        )

    def own_stages(self, train: Examples, dev: Examples, name: str) -> Iterator[Stage]:
        def count() -> None:
            self._fit(self._tallies(train), dev)
            for step in self.steps:
                step.fit_dependences(train.documents, self.label_tensor(train))

        yield once(f"{name}counts", count)

    def _tallies(self, examples: Examples) -> list[Tally]:
        return [step.tally(examples) for step in self.steps]

    def _fit(self, tallies: Sequence[Tally], dev: Examples) -> None:
        for step, tally in zip(self.steps, tallies, strict=True):
            step.fit(tally, len(self.labels))
            # The size that is best for plain naive Bayes, as in the paper. `tune` sizes a second step on bigrams.
            if dev.labels and (step is self.steps[0] or step.dependent is not None):
                step.keep(_best_size(step, dev.documents, self.label_tensor(dev)))

    def tune(self, documents: Sequence[Features], labels: Tensor) -> None:
        if len(self.steps) == 1:
            return
        first, second = self.steps
        scores = first(documents)
        if second.dependent is None:
            present = second.present(documents)
            gains = {size: self._best_band(scores, second.bayes(present, size), labels)[0] for size in second.sizes()}
            second.keep(max(gains, key=gains.__getitem__))
        second_scores = second(documents)
        self.band = self._best_band(scores, second_scores, labels)[1]
        is_fuzzy = self.is_fuzzy(scores)
        for step, step_scores, chosen in ((first, scores, ~is_fuzzy), (second, second_scores, is_fuzzy)):
            if chosen.any():
                step.calibration.fit(step_scores[chosen], labels[chosen])

    def scores(self, documents: Sequence[Features]) -> Tensor:
        scores = self.steps[0](documents)
        if len(self.steps) == 1:
            return scores
        first, second = self.steps
        fuzzy = self.is_fuzzy(scores).nonzero()[:, 0]
        scores = first.calibration(scores)
        if len(fuzzy):
            scores[fuzzy] = second.calibration(second([documents[row] for row in fuzzy.tolist()]))
        return scores

    def is_fuzzy(self, scores: Tensor) -> Tensor:
        distances, sides = self._distances_and_sides(scores)
        return distances < self.band[sides]

    def _distances_and_sides(self, scores: Tensor) -> tuple[Tensor, Tensor]:
        """The distance from the line between the two best labels. Only with two labels has the band two sides."""
        best, labels = scores.topk(2)
        return (best[:, 0] - best[:, 1]) / math.sqrt(2), labels[:, 0] * (scores.shape[1] == 2)

    def _best_band(self, scores: Tensor, second_scores: Tensor, labels: Tensor) -> tuple[int, Tensor]:
        """The most errors that the second step can save, and the narrowest band in which it does."""
        distances, sides = self._distances_and_sides(scores)
        band = self.band.new_zeros(2)
        total = 0
        gains = (second_scores.argmax(1) == labels).long() - (scores.argmax(1) == labels).long()
        for side in (0, 1):
            edges, inverse = distances[sides == side].unique(return_inverse=True)
            within = gains.new_zeros(len(edges) + 1).index_add_(0, inverse + 1, gains[sides == side]).cumsum(0)
            if count := int(within.argmax()):
                band[side] = (edges[count - 1] + (edges[count] if count < len(edges) else edges[-1] + 1)) / 2
                total += int(within[count])
        return total, band


def _best_size(step: Step, documents: Sequence[Features], labels: Tensor) -> int:
    present = step.present(documents)
    return max(step.sizes(), key=lambda size: int((step.bayes(present, size).argmax(1) == labels).sum()))
