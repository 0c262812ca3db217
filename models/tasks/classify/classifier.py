"""What the classifiers share: document expansion, choices on held-out texts, calibration and rankings."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from heapq import nsmallest
from itertools import chain
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
import torch
from torch import Tensor

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.core.results import Ranking
from hanlex.data.formats.label_lists import label_splitter
from hanlex.data.records.labelled_texts import AnyLabelled, once_for_each_label
from hanlex.data.records.text_items import label_rule, label_texts, rank_texts
from hanlex.data.splits import stable_hash
from hanlex.models.layers.calibration import Calibration, LabelCalibration
from hanlex.models.layers.inverted_index import best_columns
from hanlex.models.method import Method, require_between
from hanlex.models.retrieval.term_analyzer import TermAnalyzer
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.classify.expansion import summary_expansion, term_expansion
from hanlex.text.vocabulary import Vocabulary, lengths_of

logger = logging.getLogger(__name__)

_MOST_HELD_OUT = 2000


@dataclass
class ClassifierSettings:
    """What all classifiers take.

    Args:
        analyzer: What cuts a text into terms: auto, plain, a tool or a model. For linear and neural, only in expansion.
        expansion: Give small classes more documents, made of their own summaries or of their best terms.
        expand_to: How many documents expansion brings each class up to.
        summary_sentences: How many of a document's sentences are its summary.
        held_out: With no dev set, the share of the texts on which a trial model is tuned and calibrated.
        multi_label: A text has any number of labels, each with a probability of its own.
        label_threshold: With multi_label, the probability at which a label applies. If null, dev decides.
    """

    analyzer: str
    expansion: Literal["none", "summary", "terms"]
    expand_to: int
    summary_sentences: int
    held_out: float
    multi_label: bool = field(default=False, kw_only=True)
    label_threshold: float | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        require_between(self, 1, 100_000, "expand_to", "summary_sentences")
        require_between(self, 0, 0.5, "held_out")
        require_between(self, 0, 1, "label_threshold")
        if self.label_threshold is not None and not self.multi_label:
            raise HanlexError("label_threshold is for a model that is trained with --model.multi_label true.")
        if self.multi_label and self.expansion != "none":
            raise HanlexError("Expansion is for texts with one label each. Leave out --model.expansion.")


class Examples(NamedTuple):
    documents: list[Any]  # as `Classifier.read` gives them
    labels: list[Any]  # numbers; with multi_label, lists of them


class Classifier(Method):
    settings: ClassifierSettings
    takes_several_labels: ClassVar[bool] = False

    def __init__(self, settings: ClassifierSettings) -> None:
        super().__init__(settings)
        if settings.multi_label and not self.takes_several_labels:
            raise HanlexError(
                "This method gives a text one label. For several, choose classify/linear, svm, neural or transformer."
            )
        self.cutter = TermAnalyzer()
        self.calibration = LabelCalibration() if settings.multi_label else Calibration()
        self.labels = Vocabulary[str]()

    def read(self, texts: Sequence[str]) -> list[Any]:
        """Each text as the method's kind of document, such as its terms. Training reads a text only once."""
        return list(texts)

    def own_stages(self, train: Examples, dev: Examples, name: str) -> Iterator[Stage]:
        """Stages that train from scratch. `name` prefixes their names.

        Without a dev set they run twice: for a trial model, with held-out texts as `dev`, then on all texts with none.
        """
        raise NotImplementedError

    def tune(self, documents: Sequence[Any], labels: Tensor) -> None:
        """Chooses, on held-out documents, the hyperparameters that the final model keeps."""

    def scores(self, documents: Sequence[Any]) -> Tensor:
        """[documents, labels]."""
        raise NotImplementedError

    def stages(self, train: Sequence[AnyLabelled], dev: Sequence[AnyLabelled]) -> Iterator[Stage]:
        if not self.settings.multi_label:
            _suggest_multi_label(train)
            train = once_for_each_label(train)
        dev, held_numbers = self.survey(train, dev)
        documents_by_text: dict[str, Any] = {}

        def examples(records: Sequence[AnyLabelled]) -> Examples:
            new = list(dict.fromkeys(record.text for record in records if record.text not in documents_by_text))
            documents_by_text.update(zip(new, self.read(new), strict=True))
            return self.examples([documents_by_text[record.text] for record in records], records)

        fitted = [record for number, record in enumerate(train) if number not in held_numbers]
        held_out = examples(dev)
        is_trial = len(fitted) < len(train)
        yield from self.own_stages(examples(self._expanded(fitted)), held_out, "trial " * is_trial)
        if dev:
            yield once("calibration", lambda: self.calibrate(held_out))
        if is_trial:
            yield from self.own_stages(examples(self._expanded(train)), Examples([], []), "")

    def examples(self, documents: list[Any], records: Sequence[AnyLabelled]) -> Examples:
        index = self.labels.index
        if self.settings.multi_label:
            return Examples(documents, [[index[name] for name in own.labels if name in index] for own in records])
        return Examples(documents, [index[record.labels[0]] for record in records])

    def survey(self, train: Iterable[AnyLabelled], dev: Sequence[AnyLabelled]) -> tuple[list[AnyLabelled], set[int]]:
        """Learns the labels and the analyzer. Gives dev, or else the held-out texts and their numbers in `train`."""
        last_of_label = {label: number for number, record in enumerate(train) for label in record.labels or [""]}
        size, kept = max(last_of_label.values()) + 1, set(last_of_label.values())
        fewest = int(last_of_label.pop("", None) is None)
        self.labels = _checked_labels(sorted(last_of_label), size, self.settings.multi_label)
        if self.settings.multi_label:
            self.calibration = LabelCalibration(len(self.labels), fewest).to(self.device)
        # By their hashes, so that the file's order plays no part. One text of each class always stays.
        others = ((number, record) for number, record in enumerate(train) if number not in kept)
        sample = nsmallest(_MOST_HELD_OUT, others, lambda pair: stable_hash(pair[1].text))
        self.cutter.choose(self.settings.analyzer, [record.text for _, record in sample or enumerate(train)])
        if unknown := sorted({label for record in dev for label in record.labels} - set(last_of_label)):
            logger.warning("Dev has classes that training lacks: %s", ", ".join(unknown[:10]))
        if known := self.usable(dev):
            return known, set()
        held = dict(sample[: int(self.settings.held_out * (size - len(kept)))])
        return list(held.values()), set(held)

    def usable(self, dev: Sequence[AnyLabelled]) -> list[AnyLabelled]:
        if self.settings.multi_label:
            return list(dev)
        return [record for record in once_for_each_label(dev) if record.label in self.labels]

    def predict(self, items: Sequence[object], top_k: int) -> list[Ranking]:
        def ranked(texts: list[str], count: int = top_k) -> tuple[np.ndarray, np.ndarray]:
            probabilities, labels = best_columns(self.log_probabilities(texts).exp(), count)
            return labels.cpu().numpy(), probabilities.cpu().numpy()

        if not isinstance(self.calibration, LabelCalibration):
            return rank_texts(items, ranked, self.labels)
        rule = label_rule(
            self.settings.label_threshold, self.calibration.thresholds.cpu().numpy(), int(self.calibration.fewest)
        )
        return label_texts(items, partial(ranked, count=len(self.labels)), self.labels, top_k, *rule)

    def log_probabilities(self, texts: Sequence[str]) -> Tensor:
        return self.calibration(self.scores(self.read(texts)))

    def label_tensor(self, examples: Examples) -> Tensor:
        """[documents] numbers; with multi_label, [documents, labels] 1 for each that applies."""
        if not self.settings.multi_label:
            return torch.tensor(examples.labels, dtype=torch.long, device=self.device)
        members = np.zeros((len(examples.labels), len(self.labels)), np.float32)
        members[np.arange(len(members)).repeat(lengths_of(examples.labels)), list(chain(*examples.labels))] = 1
        return self.tensor(members)

    def calibrate(self, held_out: Examples) -> None:
        documents = held_out.documents
        labels = self.label_tensor(held_out)
        self.eval().tune(documents, labels)
        scores = [self.scores(documents[first : first + 256]) for first in range(0, len(documents), 256)]
        self.calibration.fit(torch.cat(scores), labels)
        if isinstance(self.calibration, LabelCalibration):
            self.calibration.choose_thresholds(self.calibration(torch.cat(scores)).exp(), labels)

    def _expanded(self, records: Sequence[Any]) -> list[Any]:
        settings = self.settings
        if settings.expansion == "summary":
            return [*records, *summary_expansion(records, settings.expand_to, settings.summary_sentences)]
        if settings.expansion == "terms":
            terms = self.cutter([record.text for record in records])
            return [*records, *term_expansion(records, terms, settings.expand_to)]
        return list(records)

    def get_extra_state(self) -> list[str]:
        return self.labels.entries

    def set_extra_state(self, state: list[str]) -> None:
        self.labels = Vocabulary(state)


def _suggest_multi_label(train: Sequence[AnyLabelled]) -> None:
    names = {label for record in train for label in record.labels}
    split = label_splitter(list(names))
    # A comma may be part of a name, but then its parts are no labels themselves.
    listed = {name for name in names if len(parts := split(name)) > 1 and (name[0] == "[" or names.intersection(parts))}
    if several := sum(len(record.labels) > 1 or not listed.isdisjoint(record.labels) for record in train):
        logger.warning(
            "%s texts have several labels, but this model will give one. To get all, add --model.multi_label true.",
            f"{several:,}",
        )


def _checked_labels(labels: list[str], texts: int, multi_label: bool) -> Vocabulary[str]:
    remedy = "Name the columns with --columns TEXT,LABEL."
    if not labels:
        raise HanlexError(f"No training text has a label. {remedy}")
    if len(labels) < 2:
        raise HanlexError(f"Every training text has the label {labels[0][:60]!r}. Add another class. {remedy}")
    if not multi_label:
        remedy += " If a cell lists several labels, add --model.multi_label true."
    if len(labels) > limits.CLASSES or len(labels) == texts > 20:
        raise HanlexError(
            f"The {texts:,} training texts have {len(labels):,} labels. Some must repeat, and the limit is "
            f"{limits.CLASSES:,}. {remedy}"
        )
    return Vocabulary(labels)
