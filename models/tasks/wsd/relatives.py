"""Disambiguation by relative selection (Seo, Rim and Jang): from WordNet and raw text, with no marked example.

Of a word's relatives, the one that is likeliest in the sentence names its sense.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from typing import Any, Literal

import numpy as np
import torch
from torch import Tensor

from hanlex.data.formats.streams import Chunk
from hanlex.data.records.analysed_sentences import WORDNET_POS, Analysis
from hanlex.data.records.corpus import all_sentences
from hanlex.data.resources.wordnet import wordnet
from hanlex.models.layers.cooccurrence import Cooccurrence
from hanlex.models.layers.divergence import divergence_to_the_mean
from hanlex.models.layers.sparse_rows import SparseRows, starts_of
from hanlex.models.layers.tables import TableModule
from hanlex.models.method import require_between
from hanlex.models.stages import Counting, Stage, once
from hanlex.models.tasks.wsd.wordnet_relatives import relatives_of
from hanlex.models.word_senses.disambiguator import Disambiguator, WsdSettings
from hanlex.models.word_senses.inventory import Target
from hanlex.text.sentences import text_of
from hanlex.text.vocabulary import lengths_of, ranges
from hanlex.text.word_categories import Category

_ELEMENT_FREQUENCY = 10  # a word vector's elements are the words that are commoner than this
_WINDOW = 40  # content words; a sentence rarely has more


@dataclass
class RelativesSettings(WsdSettings):
    """Relatives.

    Args:
        system: The paper's `selection` of one relative; or naive Bayes over `all` relatives of a sense, as Yarowsky
            does, or over the `unambiguous` ones, as Leacock, Chodorow and Miller do.
        smoothing: A relative's counts get those of so many occurrences of an average word. The paper names none.
    """

    system: Literal["selection", "all", "unambiguous"]
    smoothing: float

    def __post_init__(self) -> None:
        require_between(self, 1e-6, 1e9, "smoothing")


def _content(sentence: Analysis, places: Sequence[int]) -> list[str]:
    return [f"{sentence.lemmas[position]}.{WORDNET_POS[sentence.categories[position]]}" for position in places]


class Relatives(Disambiguator, TableModule):
    Settings = RelativesSettings
    settings: RelativesSettings
    streams = True
    adjustable = ("system", "smoothing")
    starts: Tensor  # [terms + 1] of each one's relatives, in the next three
    relatives: Tensor
    slots: Tensor  # the sense that each is related to
    log_weights: Tensor

    def __init__(self, settings: RelativesSettings) -> None:
        super().__init__(settings)
        self.matrix = Cooccurrence(_WINDOW)
        self.terms = dict[str, int]()
        for name in ("starts", "relatives", "slots", "log_weights"):
            self.register_buffer(name, torch.empty(0, dtype=torch.float if name == "log_weights" else torch.long))

    def stages(self, train: Any, dev: Sequence[Any]) -> Iterator[Stage]:
        self.analyzer.choose()
        wordnet()

        def read(chunk: Chunk) -> list[list[str]]:
            texts = dict.fromkeys(
                record if isinstance(record, str) else text_of(record.context) for record in chunk.records
            )
            return [_content(sentence, sentence.content_words()) for sentence in self.analyzer(all_sentences(texts))]

        def count(sentences: list[list[str]]) -> None:
            ids = [self.terms.setdefault(term, len(self.terms)) for term in chain.from_iterable(sentences)]
            self.matrix.widen(len(self.terms))
            owners = torch.repeat_interleave(self.tensor(lengths_of(sentences)))
            self.matrix.accumulate(self.tensor(np.array(ids, dtype=np.int64)), owners)

        yield Counting(name="matrix", batches=train.chunks, count=read, accumulate=count, update=self.matrix.update)
        yield once("weights", self._weigh)

    def _weigh(self) -> None:
        by_term = list(map(self._relatives, self.terms))
        self.starts = starts_of(self.tensor(lengths_of(by_term)))
        self.relatives, self.slots = self.tensor(np.concatenate([*by_term, np.empty((0, 2), np.int64)]).T.copy())
        vectors = self.matrix.rows()
        vectors = vectors.where(self.matrix.frequencies[vectors.columns] > _ELEMENT_FREQUENCY)
        owners = torch.repeat_interleave(self.starts.diff())
        self.log_weights = -divergence_to_the_mean(vectors, owners, self.relatives).clamp(min=1e-3).log()

    def _relatives(self, word: str) -> np.ndarray:
        """[relatives, 2]: those that the corpus has, each with the number of its sense."""
        lemma, _, pos = word.rpartition(".")
        senses = wordnet().senses(lemma, pos)
        find = self.terms.get
        pairs = [
            (term, slot)
            for slot, sense in enumerate(senses if len(senses) > 1 else ())
            for relative in relatives_of(sense.synset)
            if (term := find(relative)) is not None and relative != word
        ]
        return np.array(pairs, dtype=np.int64).reshape(-1, 2)

    def scores(self, targets: Sequence[Target]) -> Tensor:
        priors = self.log_priors([target.word for target in targets])  # equation 7
        words = [
            _content(
                target.sentence,
                [
                    position
                    for position in target.sentence.content_words(Category.CONTENT, target.position, _WINDOW)
                    if position != target.position
                ],
            )
            for target in targets
        ]
        contexts = [[self.terms[word] for word in context if word in self.terms] for context in words]
        flat = self.tensor(np.fromiter(chain.from_iterable(contexts), dtype=np.int64))
        context = SparseRows(starts_of(self.tensor(lengths_of(contexts))), flat, flat)
        owners, relatives, slots, log_weights = self._relatives_of(targets)
        if not len(owners):
            return priors
        cells = owners * priors.shape[1] + slots
        frequencies = self.matrix.frequencies[relatives].float()
        pairs = context.take(owners)
        together = self.matrix(pairs.each(relatives), pairs.columns).float()
        if self.settings.system != "selection":  # equations 11 to 13: a sense's relatives are one word
            cells, merged = cells.unique(return_inverse=True)
            frequencies = frequencies.new_zeros(len(cells)).index_add_(0, merged, frequencies)
            pooled = context.take(cells // priors.shape[1])
            places = pairs.each(pooled.starts[merged]) + self.tensor(ranges(pairs.starts.diff().cpu().numpy()))
            pairs = pooled
            together = together.new_zeros(len(pooled.columns)).index_add_(0, places, together)
            log_weights = torch.zeros_like(frequencies)
        total = self.matrix.total
        smoothing = self.settings.smoothing
        expected = self.matrix.frequencies[pairs.columns] / total * (2 * self.matrix.counts.sum() / total).clamp(min=1)
        likelihoods = ((together + smoothing * expected) / pairs.each(frequencies + smoothing)).log()  # equation 4
        scores = pairs.sums(likelihoods) + (frequencies / total).log() + log_weights  # equation 2
        best = priors.new_full((priors.numel(),), -1e6).scatter_reduce_(0, cells, scores, "amax").view_as(priors)
        return priors + (best - best.amax(1, keepdim=True))

    def _relatives_of(self, targets: Sequence[Target]) -> list[Tensor]:
        """For each relative of each: the target's number, the relative, its sense and its log weight."""
        terms = self.tensor(np.array([self.terms.get(target.word, -1) for target in targets]))
        rows = (terms >= 0).nonzero()[:, 0]
        starts, places = SparseRows(self.starts, self.relatives, self.slots).places(terms[rows])
        parts = [
            (
                rows.repeat_interleave(starts.diff()),
                self.relatives[places],
                self.slots[places],
                self.log_weights[places],
            )
        ]
        # A word that the corpus lacks is as far from all its relatives.
        for row in (terms < 0).nonzero()[:, 0].tolist():
            relatives, slots = self.tensor(self._relatives(targets[row].word)).T
            parts.append((torch.full_like(slots, row), relatives, slots, self.log_weights.new_zeros(len(slots))))
        columns = [torch.cat(part) for part in zip(*parts, strict=True)]
        if self.settings.system != "unambiguous":
            return columns
        names = list(self.terms)
        kept = self.tensor(np.array([_is_unambiguous(names[term]) for term in columns[1].tolist()], dtype=bool))
        return [part[kept] for part in columns]

    def get_extra_state(self) -> Any:
        return list(self.terms)

    def set_extra_state(self, state: Any) -> None:
        self.terms = {term: number for number, term in enumerate(state)}


@lru_cache(maxsize=2**17)
def _is_unambiguous(word: str) -> bool:
    return len(wordnet().senses(*word.rsplit(".", 1))) == 1
