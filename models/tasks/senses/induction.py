"""The senses that words have in a corpus, by clustering their collocations (Shin and Choi).

A word's contextual words are clustered by the words that surround them in turn. Or its occurrences are, each as the
sum of its contextual words and with the vectors of the word on each side.
"""

import logging
from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import torch
from torch import Tensor
from torch.nn import functional

from hanlex.core.errors import HanlexError
from hanlex.core.results import Ranking, Row, Rows, ranking
from hanlex.core.table_rows import listed
from hanlex.data.records.analysed_sentences import CONTEXT_CATEGORIES, Analysis
from hanlex.data.records.corpus import all_sentences
from hanlex.data.records.occurrences import Occurrence, occurrences_of
from hanlex.models.analysis.sentence_analyzer import SentenceAnalyzer
from hanlex.models.layers.cooccurrence import Cooccurrence
from hanlex.models.layers.lsa import latent_rows
from hanlex.models.layers.partitions import centres_of
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.layers.tables import TableModule
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.senses.consensus import Algorithm, cluster, consensus
from hanlex.models.word_senses.disambiguator import locate
from hanlex.models.word_senses.inventory import Target
from hanlex.text.index_terms import folded, stop_words
from hanlex.text.sentences import text_of
from hanlex.text.term_counts import count_terms, term_ids
from hanlex.text.vocabulary import Vocabulary
from hanlex.text.word_categories import Category

logger = logging.getLogger(__name__)

_COMMONEST_NOUNS, _TYPICAL = 20, 10
_MOST_OCCURRENCES = 5000  # of a word that are clustered
_SHARPNESS = 10.0  # from cosines to scores
_SIDES = (-1, 1)


@dataclass
class InductionSettings:
    """Sense induction.

    Args:
        analyzer: What tags the text. With auto, each text's language decides.
        words: The central words, separated by commas. By default the marked words, or else the commonest nouns.
        objects: What is clustered: the contextual `words`, as in the paper, or the `occurrences`.
        algorithms: Those that vote.
        senses: Their number, if it is known.
        most_senses: The most that an algorithm tries.
        window: The words on each side that count as context.
        contextual_words: How many of a central word's are clustered, by tf-idf.
        kept: The share of the surrounding words that the tf-idf filter keeps.
        dimensions: Of LSI.
        neighbours: For occurrences: the weight of the word on each side, against 1 for the whole context.
    """

    analyzer: str
    words: str | None
    objects: Literal["words", "occurrences"]
    algorithms: list[Algorithm]
    senses: int | None
    most_senses: int
    window: int
    contextual_words: int
    kept: float
    dimensions: int
    neighbours: float

    def __post_init__(self) -> None:
        require_between(self, 1, 2000, "senses", "window", "contextual_words", "dimensions")
        require_between(self, 2, 100, "most_senses")
        require_between(self, 0.01, 1, "kept")
        require_between(self, 0, 100, "neighbours")
        if not self.algorithms:
            raise HanlexError("--model.algorithms is empty. Name one or more, such as [k-means].")


class Induction(Method, TableModule):
    Settings = InductionSettings
    settings: InductionSettings
    takes_unlabelled = True
    topics: Tensor  # [terms, dimensions] by the surrounding words, times the idf
    looks: Tensor  # [terms, dimensions] neighbour vectors: by the words just before and after
    centres: Tensor  # [senses of all words, size]

    def __init__(self, settings: InductionSettings) -> None:
        super().__init__(settings)
        self.analyzer = SentenceAnalyzer(settings.analyzer)
        self.terms = Vocabulary[str]()
        self.rows: list[Row] = []  # one for each centre
        self.senses: dict[str, list[int]] = {}
        for name in ("topics", "looks", "centres"):
            self.register_buffer(name, torch.empty(0))

    def stages(self, train: Sequence[Any], dev: Sequence[Any], unlabelled: Sequence[Any] = ()) -> Iterator[Stage]:
        self.analyzer.choose()
        marked = [item for item in train if isinstance(item, Occurrence)]
        texts = [item if isinstance(item, str) else text_of(item.context) for item in occurrences_of(unlabelled)]
        raw = self.analyzer(all_sentences([*(() if marked else train), *texts]))
        targets = locate(self.analyzer, marked)
        sentences = [*{id(target.sentence): target.sentence for target in targets}.values(), *raw]
        by_word = self._central_words(targets, raw)
        yield once("vectors", lambda: self._learn_vectors(sentences))
        yield once("clusters", lambda: self._cluster(by_word))

    def table(self) -> Rows:
        return Rows(self.rows)

    def predict(self, items: Sequence[Any], top_k: int) -> list[Ranking]:
        """In a sentence with no marked word, the first central word is judged."""
        read = occurrences_of(items)
        marked = iter(locate(self.analyzer, [item for item in read if isinstance(item, Occurrence)]))
        raw = (
            next(_occurrences(sentence, self.senses), None)
            for sentence in self.analyzer([item for item in read if isinstance(item, str)])
        )
        targets = [next(raw) if isinstance(item, str) else next(marked) for item in read]
        known = {row: target for row, target in enumerate(targets) if target and _lemma(target) in self.senses}
        results = [ranking(item, ()) for item in items]
        vectors = self._vectors(list(known.values())) if known else ()
        for (row, target), vector in zip(known.items(), vectors, strict=True):
            senses = self.senses[_lemma(target)]
            chances = (_SHARPNESS * self.centres[senses] @ vector).softmax(0).tolist()
            best = sorted(zip(senses, chances, strict=True), key=lambda pair: -round(pair[1], 4))[:top_k]
            scored = ((self.rows[sense]["sense"], chance) for sense, chance in best)
            results[row] = ranking(items[row], scored, gloss=(self.rows[sense]["typical_words"] for sense, _ in best))
        return results

    def _central_words(self, marked: Sequence[Target], raw: Sequence[Analysis]) -> dict[str, list[Target]]:
        words = [folded(word.strip()) for word in (self.settings.words or "").split(",") if word.strip()]
        if not words and not marked:
            nouns = Counter(
                sentence.lemmas[position] for sentence in raw for position in sentence.content_words(Category.NOUN)
            )
            words = [word for word, _ in nouns.most_common(_COMMONEST_NOUNS)]
            logger.info("Taking the commonest nouns. Name other words with --model.words.")
        by_word: dict[str, list[Target]] = {word: [] for word in words or map(_lemma, marked)}
        for target in [*marked, *(target for sentence in raw for target in _occurrences(sentence, by_word))]:
            by_word.get(_lemma(target), []).append(target)
        if (missing := [word for word, targets in by_word.items() if not targets]) or not by_word:
            raise HanlexError(
                f"The corpus has no {missing[0] if by_word else 'noun'}. Give --model.words as lemmas that it holds."
            )
        return by_word

    def _learn_vectors(self, sentences: Sequence[Analysis]) -> None:
        counts = Counter(lemma for sentence in sentences for lemma in sentence.lemmas)
        least = 3 if counts.total() > 10_000 else 1
        self.terms = Vocabulary(term for term, count in counts.most_common() if count >= least)
        size = len(self.terms)
        rank = self.settings.dimensions
        content = [_contextual(sentence, sentence.content_words(CONTEXT_CATEGORIES)) for sentence in sentences]
        with self.device:
            matrix = Cooccurrence(self.settings.window + 1)
        matrix.start(size)
        matrix.accumulate(*map(self.tensor, term_ids(content, self.terms)))
        matrix.update()
        rows = matrix.rows()
        idf = (size / rows.starts.diff().clamp(min=1)).log()
        weights = rows.values.log1p() * idf[rows.columns]
        floor = weights.kthvalue(int((1 - self.settings.kept) * len(weights)) + 1).values if len(weights) else 0
        rarity = ((len(sentences) + 1) / matrix.frequencies.clamp(min=1)).log().clamp(min=0.1)
        self.topics = _embedded(rows.with_values(weights).where(weights >= floor), size, rank) * rarity[:, None]

        ids, owners = map(self.tensor, term_ids([sentence.lemmas for sentence in sentences], self.terms))
        left, right = (part[owners[:-1] == owners[1:]] for part in (ids[:-1], ids[1:]))
        ones = self.topics.new_ones(2 * len(left))
        rows = SparseRows.from_entries(torch.cat([left, right]), torch.cat([right, left + size]), ones, size)
        rows = rows.merged(2 * size)  # [terms, right neighbours + left neighbours]
        self.looks = _embedded(rows.with_values(rows.values.log1p()), 2 * size, rank)

    def _cluster(self, by_word: dict[str, list[Target]]) -> None:
        rows, centres = [], []
        for word, targets in by_word.items():
            bags = self._bags(targets)
            vectors = self._vectors(targets)
            word_centres = self._centres(bags, vectors)
            cosines = vectors @ word_centres.T
            nearest = cosines.argmax(1)
            sizes = nearest.bincount(minlength=len(word_centres))
            by_size = sizes.argsort(descending=True, stable=True)[: int(sizes.count_nonzero())]
            for number, sense in enumerate(by_size.tolist(), 1):
                typical = self._typical(bags, nearest == sense)
                row = {
                    "word": word,
                    "sense": f"{word}#{number}",
                    "occurrences": int(sizes[sense]),
                    **listed("typical_words", typical),
                }
                rows.append(row | {"example": _excerpt(targets[int(cosines[:, sense].argmax())])})
                centres.append(word_centres[sense])
        self.centres = torch.stack(centres)
        self.set_extra_state([self.terms.entries, rows])

    def _centres(self, bags: SparseRows, vectors: Tensor) -> Tensor:
        """Of one word's senses, from its occurrences' contextual words and vectors."""
        settings = self.settings
        counts = [settings.senses] if settings.senses else range(2, settings.most_senses + 1)
        frequencies = bags.values.new_zeros(len(self.terms)).index_add_(0, bags.columns, bags.values)
        weights = frequencies.sqrt() * self.topics.norm(dim=1)
        objects = vectors[:: len(vectors) // _MOST_OCCURRENCES + 1]
        if settings.objects == "words" and weights.any():
            chosen = self.topics[weights.topk(min(settings.contextual_words, int(weights.count_nonzero()))).indices]
            objects = functional.pad(functional.normalize(chosen), (0, vectors.shape[1] - self.topics.shape[1]))
        objects = functional.normalize(objects - objects.mean(0))
        clusters = consensus([cluster(objects, algorithm, counts) for algorithm in settings.algorithms])
        return centres_of(objects, clusters, int(clusters.max()) + 1)  # equation 6

    def _typical(self, bags: SparseRows, is_member: Tensor) -> list[str]:
        everywhere = bags.columns.bincount(minlength=len(self.terms))
        here = bags.columns[bags.each(is_member)].bincount(minlength=len(self.terms))
        excess = (here - everywhere * is_member.float().mean() * 0.999) / (everywhere + 2).sqrt()
        return [
            self.terms.entries[term] for term in excess.topk(min(_TYPICAL, int((excess > 0).sum()))).indices.tolist()
        ]

    def _bags(self, targets: Sequence[Target]) -> SparseRows:
        places = (
            [
                position
                for position in target.sentence.content_words(CONTEXT_CATEGORIES, target.position, self.settings.window)
                if position != target.position
            ]
            for target in targets
        )
        contexts = [_contextual(target.sentence, positions) for target, positions in zip(targets, places, strict=True)]
        return SparseRows.of(count_terms(contexts, self.terms), self.device)

    def _vectors(self, targets: Sequence[Target]) -> Tensor:
        parts = [functional.normalize(self._bags(targets).times(self.topics))]
        for gap in _SIDES if self.settings.neighbours else ():
            words = [
                target.sentence.lemmas[max(target.position + gap, 0) : target.position + gap + 1] for target in targets
            ]
            parts.append(
                self.settings.neighbours * SparseRows.of(count_terms(words, self.terms), self.device).times(self.looks)
            )
        return functional.normalize(torch.cat(parts, 1))

    def get_extra_state(self) -> list[Any]:
        return [self.terms.entries, self.rows]

    def set_extra_state(self, state: list[Any]) -> None:
        terms, self.rows = state
        self.terms = Vocabulary(terms)
        senses = defaultdict(list)
        for number, row in enumerate(self.rows):
            senses[row["word"]].append(number)
        self.senses = dict(senses)


def _embedded(rows: SparseRows, width: int, rank: int) -> Tensor:
    """LSI. The first direction is only frequency, and is left out."""
    directions, strengths = latent_rows(rows.unit(), width, rank + 1)
    vectors = functional.normalize((directions * strengths)[:, min(1, len(strengths) - 1) :])
    has_entries = rows.starts.diff() > 0
    return (vectors * has_entries[:, None]).contiguous()


def _contextual(sentence: Analysis, places: Sequence[int]) -> list[str]:
    stops = stop_words()
    return [lemma for position in places if (lemma := sentence.lemmas[position]) not in stops]


def _lemma(target: Target) -> str:
    return target.word.rpartition(".")[0]


def _occurrences(sentence: Analysis, words: Container[str]) -> Iterator[Target]:
    return (
        Target(sentence, position, position + 1, f"{lemma}.")
        for position, lemma in enumerate(sentence.lemmas)
        if lemma in words
    )


def _excerpt(target: Target) -> str:
    text = target.sentence.text
    start = target.sentence.starts[target.position]
    end = target.sentence.ends[target.position]
    return f"{text[max(start - 60, 0) : start]}[[{text[start:end]}]]{text[end : end + 60]}"
