"""Splitting a long sentence in two, so that it is cheaper to parse or translate (Kim, Zhang and Kim)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, Literal

import numpy as np

from hanlex.core import limits
from hanlex.core.batching import batch_in_order
from hanlex.core.errors import HanlexError
from hanlex.core.results import Marking, Span
from hanlex.data.records.analysed_sentences import Analysis
from hanlex.data.records.split_points import Splittable
from hanlex.models.analysis.sentence_analyzer import SentenceAnalyzer
from hanlex.models.layers.lexical_constraints import LexicalConstraints, join_nearest, single_attributes
from hanlex.models.layers.ranker import Ranker, Taught
from hanlex.models.layers.ranker_options import Options
from hanlex.models.learners import ranking_stage
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage, once
from hanlex.models.syntax.syntax_rules import SyntaxRules, read_syntax_rules
from hanlex.models.tasks.split.split_contexts import ATTRIBUTES, lexical_contexts, wide_features
from hanlex.text.key_index import keys_of, paired
from hanlex.text.sentences import Sentence, Words, as_items, text_of
from hanlex.text.vocabulary import lengths_of

_BATCH_WORDS = 2**16
_MOST_JOINED = 600  # contexts of one word


@dataclass
class SplitSettings:
    """The splitter.

    Args:
        analyzer: What tags the sentences: auto, a tool or a model.
        scheme: The paper's `baseline` by the word alone, its `constraints`, those with `word-sets`; or `wide`, which
            sees an outline of the whole sentence.
        rules: The file of word sets.
        short: A sentence of so many words or fewer is left whole.
        shortest: The fewest words on each side of a split.
        least_count: How often a word, or a constraint, must be seen.
        threshold: A split needs this probability.
        variance: Of the Gaussian prior.
        iterations: Of L-BFGS.
        constraints: Each is a word with a `single` attribute, or all that two `joined` contexts of it share.
    """

    analyzer: str
    scheme: Literal["baseline", "constraints", "word-sets", "wide"]
    rules: str
    short: int
    shortest: int
    least_count: int
    threshold: float
    variance: float
    iterations: int
    constraints: Literal["single", "joined"] = "joined"

    def __post_init__(self) -> None:
        require_between(self, 1, 10_000, "short", "shortest", "least_count", "iterations")
        require_between(self, 0, 1, "threshold")
        require_between(self, 1e-6, 1e6, "variance")


class Splitter(Method):
    Settings = SplitSettings
    settings: SplitSettings
    adjustable = ("short", "shortest", "threshold")

    def __init__(self, settings: SplitSettings) -> None:
        super().__init__(settings)
        self.analyzer = SentenceAnalyzer(settings.analyzer)
        self.constraints = LexicalConstraints()
        self.maxent = Ranker(2, settings.variance)
        self.rules = SyntaxRules()
        self.shares = dict[str, float]()
        self.tags = set[str]()

    def stages(self, train: Sequence[Splittable], dev: Sequence[Splittable]) -> Iterator[Stage]:
        self.rules = read_syntax_rules(self.settings.rules)
        self.analyzer.choose()
        sentences = self.analyzer([_untagged(record.item) for record in train])
        places = list(map(self._places, sentences))
        seen = [
            (sentence, position, sentence.starts[position] in record.points)
            for sentence, positions, record in zip(sentences, places, train, strict=True)
            for position in positions
        ]
        if not any(is_point for *_, is_point in seen):
            raise HanlexError(f"No sentence of over {self.settings.short} words has a split point to learn from.")
        words = Counter(sentence.words[position].lower() for sentence, position, _ in seen)
        marked = Counter(sentence.words[position].lower() for sentence, position, is_point in seen if is_point)
        least = min(self.settings.least_count, max(marked.values()))
        self.shares = {word: count / words[word] for word, count in marked.items() if count >= least}
        tags = Counter(sentence.tags[position] for sentence, position, is_point in seen if is_point)
        self.tags = {tag for tag, count in tags.items() if 100 * count >= tags.total()}
        is_point = np.array([is_point for _, _, is_point in seen])

        def join() -> None:
            owners, contexts, rows = self._contexts(sentences, places)
            constrain = single_attributes if self.settings.constraints == "single" else join_nearest
            self.constraints.learn(
                self.tensor(owners), self.tensor(contexts), self.tensor(is_point[rows]), _MOST_JOINED, least, constrain
            )

        def training_examples() -> list[Taught]:
            options, rows = self._options(sentences, places)
            if not len(rows):
                raise HanlexError("Too few split points to find constraints in. Choose --model.scheme wide.")
            return [(options, np.column_stack([is_point[rows], ~is_point[rows]]).ravel())]

        yield once("constraints", join if self.settings.scheme in ("constraints", "word-sets") else lambda: None)
        if self.settings.scheme != "baseline":
            yield from ranking_stage("maxent", self.maxent, training_examples, self.settings.iterations)

    def predict(self, items: Sequence[Any], top_k: int) -> list[Marking]:
        given, results = as_items(items), []
        for part in batch_in_order([len(text_of(item)) // 5 for item in given], _BATCH_WORDS):
            sentences = self.analyzer(list(map(_untagged, given[part])))
            places = list(map(self._places, sentences))
            chances = iter(self._chances(sentences, places).tolist())
            for item, sentence, positions in zip(given[part], sentences, places, strict=True):
                chance, position = max(zip(islice(chances, len(positions)), positions, strict=True), default=(0.0, 0))
                is_split = chance > 0 and chance >= self.settings.threshold
                results.append(_segments(text_of(item), sentence.starts[position] if is_split else None, chance))
        return results

    def _places(self, sentence: Analysis) -> list[int]:
        """The words that a segment may start with. A Korean one starts after a space."""
        before = [-1, *sentence.ends]
        is_spaced = " " in sentence.text.strip() and not sentence.text.isascii()
        words = [
            position
            for position, word in enumerate(sentence.words)
            if any(map(str.isalnum, word)) and (sentence.starts[position] > before[position] or not is_spaced)
        ]
        is_fit = self.settings.short < len(words) <= limits.SPLIT_WORDS
        return words[self.settings.shortest : len(words) - self.settings.shortest + 1] if is_fit else []

    def _chances(self, sentences: Sequence[Analysis], places: list[list[int]]) -> np.ndarray:
        if self.settings.scheme == "baseline":
            return np.array(
                [
                    self.shares.get(sentence.words[position].lower(), 0.0)
                    for sentence, positions in zip(sentences, places, strict=True)
                    for position in positions
                ]
            )
        chances = np.zeros(sum(map(len, places)))
        options, rows = self._options(sentences, places)
        if len(rows):
            np.maximum.at(chances, rows, self.maxent(options)[:, 0].exp().cpu().numpy())
        return chances

    def _options(self, sentences: Sequence[Analysis], places: list[list[int]]) -> tuple[Options, np.ndarray]:
        """For the segmentable positions, and which of all the places each is."""
        if self.settings.scheme == "wide":
            fits = [
                [
                    sentence.tags[position] in self.tags or sentence.words[position].lower() in self.shares
                    for position in positions
                ]
                for sentence, positions in zip(sentences, places, strict=True)
            ]
            chosen = [
                [position for position, is_fit in zip(*pair, strict=True) if is_fit]
                for pair in zip(places, fits, strict=True)
            ]
            features = [
                word_features
                for sentence, positions in zip(sentences, chosen, strict=True)
                if positions
                for word_features in wide_features(sentence, positions)
            ]
            rows = np.flatnonzero([*chain(*fits)])
            counts = lengths_of(features)
            keys = keys_of(chain.from_iterable(features))
        else:
            owners, contexts, rows = self._contexts(sentences, places)
            context, constraint = (
                part.cpu().numpy() for part in self.constraints(*map(self.tensor, (owners, contexts)))
            )
            consistent, counts = np.unique(context, return_counts=True)
            rows = rows[consistent]
            keys = paired(constraint[context.argsort(kind="stable")], 0)
        bias = np.tile(np.array([0, 1], dtype=np.float32), (len(rows), 1))
        return Options.yes_or_no(bias, counts, keys), rows

    def _contexts(self, sentences: Sequence[Analysis], places: list[list[int]]) -> tuple[np.ndarray, ...]:
        """Owners, contexts, and the number of each one's place. A word of a word set comes a second time, as that."""
        takers = set(self.rules.clause_takers)
        pairs = list(zip(sentences, places, strict=True))
        values = (
            value
            for sentence, positions in pairs
            for context in lexical_contexts(sentence, positions, takers)
            for value in context
        )
        words = [sentence.words[position].lower() for sentence, positions in pairs for position in positions]
        sets = self.rules.word_sets if self.settings.scheme == "word-sets" else {}
        again = [row for row, word in enumerate(words) if word in sets]
        rows = np.array([*range(len(words)), *again], dtype=np.int64)
        owners = keys_of([*words, *(f" {sets[words[row]]}" for row in again)])
        return owners, keys_of(values).reshape(-1, ATTRIBUTES)[rows], rows

    def get_extra_state(self) -> dict[str, Any]:
        return {"rules": vars(self.rules), "shares": self.shares, "tags": sorted(self.tags)}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.rules = SyntaxRules(**state["rules"])
        self.shares = state["shares"]
        self.tags = set(state["tags"])


def _untagged(item: str | Words | Sentence) -> str | Words:
    """The splitter has learnt from its own analyzer's tags."""
    if isinstance(item, Sentence):
        return Words(item.text, item.words) if "".join(item.words) == "".join(item.text.split()) else item.text
    return item


def _segments(text: str, point: int | None, chance: float) -> Marking:
    spans: list[Span] = []
    for start, end in [(0, len(text))] if point is None else [(0, point), (point, len(text))]:
        if segment := text[start:end].strip():
            start = text.index(segment, start)
            score = round(1 - chance if point is None else chance, 6)
            spans.append(
                {"start": start, "end": start + len(segment), "text": segment, "label": "SEGMENT", "score": score}
            )
    return {"input": text, "spans": spans}
