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
from hanlex.data.records.analysed_sentences import Analysis
from hanlex.data.records.split_points import Splittable
from hanlex.models.analysis.sentence_analyzer import SentenceAnalyzer
from hanlex.models.layers.lexical_constraints import LexicalConstraints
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
        self.analyzer, self.constraints = SentenceAnalyzer(settings.analyzer), LexicalConstraints()
        self.maxent = Ranker(2, settings.variance)
        self.rules, self.shares, self.tags = SyntaxRules(), dict[str, float](), set[str]()

    def stages(self, train: Sequence[Splittable], dev: Sequence[Splittable]) -> Iterator[Stage]:
        self.rules = read_syntax_rules(self.settings.rules)
        self.analyzer.choose()
        sentences = self.analyzer([_untagged(one.item) for one in train])
        places = list(map(self._places, sentences))
        seen = [
            (one, at, one.starts[at] in record.points)
            for one, own, record in zip(sentences, places, train, strict=True)
            for at in own
        ]
        if not any(is_point for *_, is_point in seen):
            raise HanlexError(f"No sentence of over {self.settings.short} words has a split point to learn from.")
        words = Counter(one.words[at].lower() for one, at, _ in seen)
        marked = Counter(one.words[at].lower() for one, at, is_point in seen if is_point)
        least = min(self.settings.least_count, max(marked.values()))
        self.shares = {word: count / words[word] for word, count in marked.items() if count >= least}
        tags = Counter(one.tags[at] for one, at, is_point in seen if is_point)
        self.tags = {tag for tag, count in tags.items() if 100 * count >= tags.total()}
        is_point = np.array([one[2] for one in seen])

        def join() -> None:
            owners, contexts, rows = self._contexts(sentences, places)
            self.constraints.learn(
                self.tensor(owners), self.tensor(contexts), self.tensor(is_point[rows]), _MOST_JOINED, least
            )

        def taught() -> list[Taught]:
            options, rows = self._options(sentences, places)
            if not len(rows):
                raise HanlexError("Too few split points to find constraints in. Choose --model.scheme wide.")
            return [(options, np.column_stack([is_point[rows], ~is_point[rows]]).ravel())]

        yield once("constraints", join if self.settings.scheme in ("constraints", "word-sets") else lambda: None)
        if self.settings.scheme != "baseline":
            yield from ranking_stage("maxent", self.maxent, taught, self.settings.iterations)

    def predict(self, items: Sequence[Any], top_k: int) -> list[dict[str, Any]]:
        given, results = as_items(items), []
        for part in batch_in_order([len(text_of(item)) // 5 for item in given], _BATCH_WORDS):
            sentences = self.analyzer(list(map(_untagged, given[part])))
            places = list(map(self._places, sentences))
            chances = iter(self._chances(sentences, places).tolist())
            for item, sentence, own in zip(given[part], sentences, places, strict=True):
                chance, at = max(zip(islice(chances, len(own)), own, strict=True), default=(0.0, 0))
                is_split = chance > 0 and chance >= self.settings.threshold
                results.append(_segments(text_of(item), sentence.starts[at] if is_split else None, chance))
        return results

    def _places(self, sentence: Analysis) -> list[int]:
        """The words that a segment may start with. A Korean one starts after a space."""
        before = [-1, *sentence.ends]
        is_spaced = " " in sentence.text.strip() and not sentence.text.isascii()
        words = [
            at
            for at, word in enumerate(sentence.words)
            if any(map(str.isalnum, word)) and (sentence.starts[at] > before[at] or not is_spaced)
        ]
        is_fit = self.settings.short < len(words) <= limits.SPLIT_WORDS
        return words[self.settings.shortest : len(words) - self.settings.shortest + 1] if is_fit else []

    def _chances(self, sentences: Sequence[Analysis], places: list[list[int]]) -> np.ndarray:
        if self.settings.scheme == "baseline":
            return np.array(
                [
                    self.shares.get(one.words[at].lower(), 0.0)
                    for one, own in zip(sentences, places, strict=True)
                    for at in own
                ]
            )
        chances, (options, rows) = np.zeros(sum(map(len, places))), self._options(sentences, places)
        if len(rows):
            np.maximum.at(chances, rows, self.maxent(options)[:, 0].exp().cpu().numpy())
        return chances

    def _options(self, sentences: Sequence[Analysis], places: list[list[int]]) -> tuple[Options, np.ndarray]:
        """For the segmentable positions, and which of all the places each is."""
        if self.settings.scheme == "wide":
            fits = [
                [one.tags[at] in self.tags or one.words[at].lower() in self.shares for at in own]
                for one, own in zip(sentences, places, strict=True)
            ]
            chosen = [
                [at for at, is_fit in zip(*pair, strict=True) if is_fit] for pair in zip(places, fits, strict=True)
            ]
            features = [
                one
                for sentence, own in zip(sentences, chosen, strict=True)
                if own
                for one in wide_features(sentence, own)
            ]
            rows = np.flatnonzero([*chain(*fits)])
            counts = lengths_of(features)
            keys = keys_of(chain.from_iterable(features))
        else:
            owners, contexts, rows = self._contexts(sentences, places)
            context, constraint = (one.cpu().numpy() for one in self.constraints(*map(self.tensor, (owners, contexts))))
            consistent, counts = np.unique(context, return_counts=True)
            rows, keys = rows[consistent], paired(constraint[context.argsort(kind="stable")], 0)
        bias = np.tile(np.array([0, 1], dtype=np.float32), (len(rows), 1))
        return Options.yes_or_no(bias, counts, keys), rows

    def _contexts(self, sentences: Sequence[Analysis], places: list[list[int]]) -> tuple[np.ndarray, ...]:
        """Owners, contexts, and the number of each one's place. A word of a word set comes a second time, as that."""
        takers, pairs = set(self.rules.clause_takers), list(zip(sentences, places, strict=True))
        values = (value for one, own in pairs for context in lexical_contexts(one, own, takers) for value in context)
        words = [one.words[at].lower() for one, own in pairs for at in own]
        sets = self.rules.word_sets if self.settings.scheme == "word-sets" else {}
        again = [row for row, word in enumerate(words) if word in sets]
        rows = np.array([*range(len(words)), *again], dtype=np.int64)
        owners = keys_of([*words, *(f" {sets[words[row]]}" for row in again)])
        return owners, keys_of(values).reshape(-1, ATTRIBUTES)[rows], rows

    def get_extra_state(self) -> dict[str, Any]:
        return {"rules": vars(self.rules), "shares": self.shares, "tags": sorted(self.tags)}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.rules, self.shares, self.tags = SyntaxRules(**state["rules"]), state["shares"], set(state["tags"])


def _untagged(item: str | Words | Sentence) -> str | Words:
    """The splitter has learnt from its own analyzer's tags."""
    if isinstance(item, Sentence):
        return Words(item.text, item.words) if "".join(item.words) == "".join(item.text.split()) else item.text
    return item


def _segments(text: str, point: int | None, chance: float) -> dict[str, Any]:
    spans = []
    for start, end in [(0, len(text))] if point is None else [(0, point), (point, len(text))]:
        if own := text[start:end].strip():
            start = text.index(own, start)
            score = round(1 - chance if point is None else chance, 6)
            spans.append({"start": start, "end": start + len(own), "text": own, "label": "SEGMENT", "score": score})
    return {"input": text, "spans": spans}
