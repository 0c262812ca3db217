"""What the classifiers share: document expansion, choices on held-out texts, calibration and rankings."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from heapq import nsmallest
from typing import Any, Literal, NamedTuple

import numpy as np
import torch
from torch import Tensor

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.core.results import Ranking
from hanlex.data.records.labelled_texts import Labelled
from hanlex.data.records.text_items import rank_texts
from hanlex.data.splits import stable_hash
from hanlex.models.layers.calibration import Calibration
from hanlex.models.layers.inverted_index import best_columns
from hanlex.models.method import Method, require_between
from hanlex.models.retrieval.term_analyzer import TermAnalyzer
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.classify.expansion import summary_expansion, term_expansion
from hanlex.text.vocabulary import Vocabulary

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
    """

    analyzer: str
    expansion: Literal["none", "summary", "terms"]
    expand_to: int
    summary_sentences: int
    held_out: float

    def __post_init__(self) -> None:
        require_between(self, 1, 100_000, "expand_to", "summary_sentences")
        require_between(self, 0, 0.5, "held_out")


class Examples(NamedTuple):
    documents: list[Any]  # as `Classifier.read` gives them
    labels: list[int]


class Classifier(Method):
    settings: ClassifierSettings

    def __init__(self, settings: ClassifierSettings) -> None:
        super().__init__(settings)
        self.cutter = TermAnalyzer()
        self.calibration = Calibration()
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

    def stages(self, train: Sequence[Labelled], dev: Sequence[Labelled]) -> Iterator[Stage]:
        dev, held_numbers = self.survey(train, dev)
        documents_by_text: dict[str, Any] = {}

        def examples(records: Sequence[Labelled]) -> Examples:
            new = list(dict.fromkeys(record.text for record in records if record.text not in documents_by_text))
            documents_by_text.update(zip(new, self.read(new), strict=True))
            documents = [documents_by_text[record.text] for record in records]
            return Examples(documents, [self.labels.index[record.label] for record in records])

        fitted = [record for number, record in enumerate(train) if number not in held_numbers]
        held_out = examples(dev)
        is_trial = len(fitted) < len(train)
        yield from self.own_stages(examples(self._expanded(fitted)), held_out, "trial " * is_trial)
        if dev:
            yield once("calibration", lambda: self.calibrate(held_out))
        if is_trial:
            yield from self.own_stages(examples(self._expanded(train)), Examples([], []), "")

    def survey(self, train: Iterable[Labelled], dev: Sequence[Labelled]) -> tuple[list[Labelled], set[int]]:
        """Learns the labels and the analyzer. Gives dev, or else the held-out texts and their numbers in `train`."""
        last_of_label = {record.label: number for number, record in enumerate(train)}
        size = max(last_of_label.values()) + 1
        self.labels = _checked_labels(sorted(last_of_label), size)
        # By their hashes, so that the file's order plays no part. One text of each class always stays.
        others = ((number, record) for number, record in enumerate(train) if number != last_of_label[record.label])
        sample = nsmallest(_MOST_HELD_OUT, others, lambda pair: stable_hash(pair[1].text))
        self.cutter.choose(self.settings.analyzer, [record.text for _, record in sample or enumerate(train)])
        if unknown := sorted({record.label for record in dev} - set(last_of_label)):
            logger.warning("Dev has classes that training lacks: %s", ", ".join(unknown[:10]))
        if dev := [record for record in dev if record.label in last_of_label]:
            return dev, set()
        held = dict(sample[: int(self.settings.held_out * (size - len(last_of_label)))])
        return list(held.values()), set(held)

    def predict(self, items: Sequence[object], top_k: int) -> list[Ranking]:
        def ranked(texts: list[str]) -> tuple[np.ndarray, np.ndarray]:
            probabilities, labels = best_columns(self.log_probabilities(texts).exp(), top_k)
            return labels.cpu().numpy(), probabilities.cpu().numpy()

        return rank_texts(items, ranked, self.labels)

    def log_probabilities(self, texts: Sequence[str]) -> Tensor:
        return self.calibration(self.scores(self.read(texts)))

    def label_tensor(self, examples: Examples) -> Tensor:
        return torch.tensor(examples.labels, dtype=torch.long, device=self.device)

    def calibrate(self, held_out: Examples) -> None:
        documents = held_out.documents
        labels = self.label_tensor(held_out)
        self.eval().tune(documents, labels)
        scores = [self.scores(documents[first : first + 256]) for first in range(0, len(documents), 256)]
        self.calibration.fit(torch.cat(scores), labels)

    def _expanded(self, records: Sequence[Labelled]) -> list[Labelled]:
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


def _checked_labels(labels: list[str], texts: int) -> Vocabulary[str]:
    remedy = "Name the columns with --columns TEXT,LABEL."
    if len(labels) < 2:
        raise HanlexError(f"Every training text has the label {labels[0][:60]!r}. Add another class. {remedy}")
    if len(labels) > limits.CLASSES or len(labels) == texts > 20:
        raise HanlexError(
            f"The {texts:,} training texts have {len(labels):,} labels. Some must repeat, and the limit is "
            f"{limits.CLASSES:,}. {remedy}"
        )
    return Vocabulary(labels)
