"""What the methods of `wsd` share: finding the words to judge, their senses, and the results."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import islice
from typing import Any, ClassVar

import numpy as np
import torch
from torch import Tensor

from hanlex.core.batching import batch_in_order
from hanlex.core.errors import HanlexError
from hanlex.core.results import Scored, ranking
from hanlex.data.records.analysed_sentences import Analysis
from hanlex.data.records.occurrences import Occurrence, occurrences_of, with_senses
from hanlex.data.resources.wordnet import wordnet
from hanlex.models.analysis.sentence_analyzer import SentenceAnalyzer
from hanlex.models.layers.tables import best_first, length_mask
from hanlex.models.method import Method
from hanlex.models.word_senses.inventory import Inventory, Target, target_of
from hanlex.text.sentence_splitting import sentence_bounds
from hanlex.text.sentences import text_of
from hanlex.text.vocabulary import lengths_of, pad

_BATCH_WORDS = 2**16
_LONGEST_SENTENCE = 1000


@dataclass
class WsdSettings:
    """Word senses.

    Args:
        analyzer: What tags the text. With auto, each text's language decides.
    """

    analyzer: str


def locate(analyzer: SentenceAnalyzer, occurrences: Sequence[Occurrence]) -> list[Target]:
    """A context is analysed once, however many of its words are marked."""
    names = [
        id(occurrence.context)
        if isinstance(occurrence.context, Analysis)
        else (type(occurrence.context), text_of(occurrence.context))
        for occurrence in occurrences
    ]
    distinct = dict(zip(names, (occurrence.context for occurrence in occurrences), strict=True))
    sentences = dict(zip(distinct, analyzer(list(distinct.values())), strict=True))
    for number, (occurrence, name) in enumerate(zip(occurrences, names, strict=True), 1):
        if not sentences[name].words:
            raise HanlexError(f"item {number}: no word stands from {occurrence.start} to {occurrence.end}.")
    return [target_of(occurrence, sentences[name]) for occurrence, name in zip(occurrences, names, strict=True)]


class Disambiguator(Method):
    Settings: ClassVar[type] = WsdSettings
    needs_examples: ClassVar[bool] = True

    def __init__(self, settings: WsdSettings) -> None:
        super().__init__(settings)
        self.analyzer = SentenceAnalyzer(settings.analyzer)
        self.inventory = Inventory()

    def learn_inventory(self, train: Sequence[Any]) -> list[Target]:
        """The training examples; none if the data are raw text."""
        self.analyzer.choose()
        is_raw = isinstance(train[0], str) and not self.needs_examples
        targets = [] if is_raw else locate(self.analyzer, with_senses(train, "The training file"))
        self.inventory = Inventory.of(targets)
        return targets

    def senses_of(self, word: str) -> dict[str, int]:
        """With their frequencies, in the order of the columns of `scores`."""
        return self.inventory.counts.get(word) or self.inventory.in_wordnet(word)

    def scores(self, targets: Sequence[Target]) -> Tensor:
        """[targets, senses or more] logs of probabilities, or of what is proportional to them."""
        rows = [row for row, target in enumerate(targets) if target.word in self.inventory.counts]
        scores = self.log_priors([target.word for target in targets])
        if rows:
            trained = self.trained_scores([targets[row] for row in rows])[:, : scores.shape[1]]
            scores[self.tensor(np.array(rows)), : trained.shape[1]] = trained
        return scores

    def trained_scores(self, targets: Sequence[Target]) -> Tensor:
        """The same, for words of the training data."""
        return self.log_priors([target.word for target in targets])

    def log_priors(self, words: Sequence[str]) -> Tensor:
        frequencies = [list(self.senses_of(word).values()) for word in words]
        counts = pad(np.concatenate(frequencies), lengths_of(frequencies)).clip(min=0)
        return (self.tensor(counts).float() + 0.5).log()

    def predict(self, items: Sequence[Any], top_k: int) -> list[Any]:
        read = occurrences_of(items)
        marked = [item for item in read if isinstance(item, Occurrence)]
        ranked = iter(self._ranked(list(map(self.inventory.resolved, locate(self.analyzer, marked))), top_k))
        spans = iter(self._spans([item for item in read if isinstance(item, str)]))
        results = []
        for item, parsed in zip(items, read, strict=True):
            if isinstance(parsed, Occurrence):
                results.append(self._with_glosses(item, next(ranked)))
            else:
                text_spans = next(spans)
                surest = sorted(((span["label"], span["score"]) for span in text_spans), key=lambda pair: -pair[1])
                results.append(self._with_glosses(parsed, surest[:top_k]) | {"spans": text_spans})
        return results

    def _spans(self, texts: Sequence[str]) -> list[list[dict[str, Any]]]:
        places = [
            (row, *bounds) for row, text in enumerate(texts) for bounds in sentence_bounds(text, _LONGEST_SENTENCE)
        ]
        sentences = self.analyzer([texts[row][start:end] for row, start, end in places])
        targets = [list(self.inventory.targets_in(sentence)) for sentence in sentences]
        ranked = iter(self._ranked([target for sentence_targets in targets for target in sentence_targets], 1))
        spans: list[list[dict[str, Any]]] = [[] for _ in texts]
        for (row, shift, _), sentence_targets in zip(places, targets, strict=True):
            for (sentence, position, stop, _, _), ((sense, score),) in zip(
                sentence_targets, islice(ranked, len(sentence_targets)), strict=True
            ):
                start = shift + sentence.starts[position]
                end = shift + sentence.ends[stop - 1]
                span = {"start": start, "end": end, "text": texts[row][start:end], "label": sense}
                spans[row].append(span | {"score": round(score, 6), "gloss": self._gloss(sense)})
        return spans

    def _ranked(self, targets: Sequence[Target], top_k: int) -> list[Scored]:
        senses = [list(self.senses_of(target.word)) for target in targets]
        ranked: list[Scored] = [[(sense, 1.0) for sense in word_senses] for word_senses in senses]
        rows = [row for row, word_senses in enumerate(senses) if len(word_senses) > 1]
        for part in batch_in_order([min(len(targets[row].sentence.words), 200) for row in rows], _BATCH_WORDS):
            sizes = self.tensor(lengths_of([senses[row] for row in rows[part]]))
            scores = self.scores([targets[row] for row in rows[part]])
            chances = scores.masked_fill(~length_mask(sizes, scores.shape[1]), -torch.inf).softmax(1)
            for row, best in zip(rows[part], best_first(chances, top_k, 5), strict=True):  # the commoner wins a tie
                ranked[row] = [(senses[row][index], chance) for index, chance in best if index < len(senses[row])]
        return ranked

    def _with_glosses(self, item: Any, scored: Scored) -> dict[str, Any]:
        return dict(ranking(item, scored, gloss=(self._gloss(sense) for sense, _ in scored)))

    def _gloss(self, sense: str) -> str:
        return wordnet().definition(sense) if self.inventory.is_wordnets else ""

    def get_extra_state(self) -> dict[str, Any]:
        return asdict(self.inventory)

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.inventory = Inventory(**state)
