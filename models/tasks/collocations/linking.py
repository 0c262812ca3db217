"""Bilingual collocations (Wu and Chang): phrases of a preferred pattern, linked greedily in each sentence pair."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import torch
from torch import Tensor

from hanlex.core import limits
from hanlex.core.results import Ranking, Row, Rows, ranking_of
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.analysed_sentences import Analysis
from hanlex.data.records.parallel import Parallel, parallels_of, read_parallel, side_text
from hanlex.models.analysis.sentence_analyzer import SentenceAnalyzer
from hanlex.models.layers.association import likelihood_ratio
from hanlex.models.layers.key_values import KeyValues, occurrences
from hanlex.models.layers.linking import compete
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.collocations.corpus_sides import CorpusSide, Phrases, cooccurring_pairs
from hanlex.models.terminology.bilingual_lexicon import lexicon_rows
from hanlex.text.key_index import paired
from hanlex.text.sentences import Words
from hanlex.text.unicode import main_script

_LONGEST = 5  # words
_MOST_PHRASES = 10_000  # of a dictionary that are tagged, as many as the paper had


@dataclass
class CollocationSettings:
    """Bilingual collocations.

    Args:
        analyzer: What tags the text. With auto, each text's language decides.
        dictionary: Phrases with their translations, whose patterns are learnt. Else the next two are used.
        source_patterns: In letters: N noun, V verb, A adjective, D adverb, P preposition, Q particle.
        target_patterns: Likewise. A target may be one word of two characters or more.
        least_ratio: The log likelihood ratio that neighbouring words, and linked phrases, must reach.
        second_pass: Go on to the pairs whose words never translate each other, as the paper only suggests.
    """

    analyzer: str
    dictionary: str | None
    source_patterns: list[str]
    target_patterns: list[str]
    least_ratio: float
    second_pass: bool

    def __post_init__(self) -> None:
        require_between(self, 0.001, 1e9, "least_ratio")


class Collocations(Method):
    Settings = CollocationSettings
    settings: CollocationSettings
    takes_unlabelled = True
    adjustable = ("second_pass",)

    def __init__(self, settings: CollocationSettings) -> None:
        super().__init__(settings)
        self.analyzer = SentenceAnalyzer(settings.analyzer)
        self.rows = list[Row]()
        self.patterns = [settings.source_patterns, settings.target_patterns]
        self.neighbours = KeyValues()
        self.translations = KeyValues()
        self.ratios = KeyValues()

    def stages(self, train: Sequence[Parallel], dev: Sequence[Any], unlabelled: Sequence[Any] = ()) -> Iterator[Stage]:
        self.analyzer.choose()
        pairs = [*train, *parallels_of(unlabelled)]
        if self.settings.dictionary:
            self._learn_patterns(read_parallel(self.settings.dictionary, ReadOptions()), pairs)
        texts = self._texts(pairs)

        def learn() -> None:
            self._associate_neighbours(texts)
            self._link_words(texts[0].content_words(), texts[1].content_words(), len(pairs))
            phrases = [self._phrases(text, side) for side, text in enumerate(texts)]
            keys, ratios = self._ratios(phrases[0], phrases[1], len(pairs))[2:]
            self.ratios.hold(keys, ratios)
            linked = [
                (row, texts[0].written(*source_span).lower(), texts[1].written(*target_span), ratio)
                for row, source_span, target_span, ratio in self._link(texts)
            ]
            ratio_of = {(source, target): round(ratio, 1) for _, source, target, ratio in linked}
            rows = lexicon_rows(
                ((pairs[row], [(source, target)]) for row, source, target, _ in linked), by_domain=False
            )
            for row in rows:  # the example stays last
                row["ratio"] = ratio_of[row["source"], row["target"]]
                row["example"] = row.pop("example")
            self.rows = sorted(rows, key=lambda row: (-row["count"], -row["ratio"]))

        yield once("linking", learn)

    def table(self) -> Rows:
        return Rows(self.rows)

    def predict(self, items: Sequence[Any], top_k: int) -> list[Ranking]:
        texts = self._texts(parallels_of(items))
        candidates = [list[Any]() for _ in items]
        for row, *spans, ratio in self._link(texts):
            candidate = {
                "text": " → ".join(text.written(*span) for text, span in zip(texts, spans, strict=True)),
                "score": round(ratio, 3),
            }
            for name, text, (first, stop) in zip(("source", "target"), texts, spans, strict=True):
                sentence = text.sentences[row]
                start = int(text.starts[row])
                candidate[name] = [sentence.starts[first - start], sentence.ends[stop - 1 - start]]
            candidates[row].append(candidate)
        return [
            ranking_of(item, pair_candidates[:top_k]) for item, pair_candidates in zip(items, candidates, strict=True)
        ]

    def _texts(self, pairs: Sequence[Parallel]) -> list[CorpusSide]:
        sides = ([pair.source for pair in pairs], [pair.target for pair in pairs])
        items = (
            [side if isinstance(side, str) else Words(side_text(side), side_text(side).split()) for side in column]
            for column in sides
        )
        empty = Analysis("", (), (), (), (), (), "")
        analysed = (
            [sentence if len(sentence.words) <= limits.ALIGNED_WORDS else empty for sentence in self.analyzer(column)]
            for column in items
        )
        return [CorpusSide(sentences, side) for side, sentences in enumerate(analysed)]

    def _learn_patterns(self, entries: Sequence[Parallel], corpus: Sequence[Parallel]) -> None:
        """A pattern counts if two phrases have it. The dictionary may go either way."""
        if len({main_script(side_text(pair.source) for pair in pairs[:500]) for pairs in (entries, corpus)}) > 1:
            entries = [Parallel(entry.target, entry.source) for entry in entries]
        phrases = [entry for entry in entries if " " in side_text(entry.source).strip()]
        texts = self._texts(phrases[:: len(phrases) // _MOST_PHRASES + 1])
        counts = (Counter(sentence.categories for sentence in text.sentences) for text in texts)
        self.patterns = [
            [pattern for pattern, count in side_counts.most_common() if count > 1 and 0 < len(pattern) <= _LONGEST]
            for side_counts in counts
        ]

    def _associate_neighbours(self, texts: Sequence[CorpusSide]) -> None:
        associated = []
        for text in texts:
            positions = np.flatnonzero(text.owners[:-1] == text.owners[1:])
            left = text.keys[positions]
            right = text.keys[positions + 1]
            bigrams = self.tensor(paired(left, right))
            both, first, second = (
                occurrences(keys).double() for keys in (bigrams, self.tensor(left), self.tensor(right))
            )
            ratios = likelihood_ratio(both, first, second, len(positions))
            associated.append(bigrams[ratios >= self.settings.least_ratio])
        self.neighbours.count(torch.cat(associated))

    def _ratios(self, sources: Phrases, targets: Phrases, total: int) -> tuple[Tensor, Tensor, Tensor, Tensor]:
        """The pairs that reach the least ratio, by the number of sentences: both phrases, their key, and the ratio."""
        source_rows, target_rows = cooccurring_pairs(sources, targets)
        keys = self.tensor(paired(sources.keys[source_rows], targets.keys[target_rows]))
        both = self._sentence_counts(keys, sources.owners[source_rows])
        first = self._sentence_counts(self.tensor(sources.keys), sources.owners)
        second = self._sentence_counts(self.tensor(targets.keys), targets.owners)
        ratios = likelihood_ratio(both, first[self.tensor(source_rows)], second[self.tensor(target_rows)], total)
        kept = ratios >= self.settings.least_ratio
        return self.tensor(source_rows)[kept], self.tensor(target_rows)[kept], keys[kept], ratios[kept]

    def _sentence_counts(self, keys: Tensor, owners: np.ndarray) -> Tensor:
        _, places = keys.unique(return_inverse=True)
        return ((places << 32 | self.tensor(owners)).unique() >> 32).bincount()[places].double()

    def _link_words(self, sources: Phrases, targets: Phrases, total: int) -> None:
        """P(c|e) is the share of e's competitive links that go to c."""
        source_rows, target_rows, keys, ratios = self._ratios(sources, targets, total)
        order = ratios.argsort(descending=True, stable=True)
        won = order[self._compete(sources, targets, source_rows[order], target_rows[order])]
        self.translations.hold(
            keys[won], occurrences(keys[won]) / occurrences(self.tensor(sources.keys)[source_rows[won]])
        )

    def _compete(self, sources: Phrases, targets: Phrases, source_rows: Tensor, target_rows: Tensor) -> Tensor:
        spans = [
            self.tensor(np.stack([phrases.firsts, phrases.stops], 1))[rows]
            for phrases, rows in ((sources, source_rows), (targets, target_rows))
        ]
        return compete(self.tensor(sources.owners)[source_rows], torch.stack(spans, 1))

    def _phrases(self, text: CorpusSide, side: int) -> Phrases:
        """Those of a preferred pattern whose neighbouring words all go together."""
        joins = (self.neighbours(self.tensor(paired(text.keys[:-1], text.keys[1:]))) > 0).cpu().numpy()
        joins = np.append(joins & (text.owners[:-1] == text.owners[1:]), False)
        positions = np.arange(len(text.keys))
        keys = text.keys
        codes = text.categories.astype(np.int64)  # a phrase's pattern, with a byte for each word
        by_size = []
        for size in range(1, _LONGEST + 1):
            wanted = [
                int.from_bytes(pattern.encode())
                for pattern in self.patterns[side]
                if len(pattern) == size and pattern.isascii()
            ]
            fits = np.isin(codes, wanted) & (size > 1 or (text.sizes[positions] > 1) & bool(side))
            by_size.append((positions[fits], positions[fits] + size, keys[fits]))
            positions, keys, codes = (array[joins[positions + size - 1]] for array in (positions, keys, codes))
            keys = paired(keys, text.keys[positions + size])
            codes = codes << 8 | text.categories[positions + size]
        firsts, stops, keys = map(np.concatenate, zip(*by_size, strict=True))
        order = firsts.argsort(kind="stable")
        return Phrases(text.owners[firsts[order]], firsts[order], stops[order], keys[order])

    def _link(self, texts: Sequence[CorpusSide]) -> list[tuple[int, tuple[int, int], tuple[int, int], float]]:
        sources, targets = (self._phrases(text, side) for side, text in enumerate(texts))
        source_rows, target_rows = cooccurring_pairs(sources, targets)
        ratios = self.ratios(self.tensor(paired(sources.keys[source_rows], targets.keys[target_rows])))
        kept = (ratios > 0).cpu().numpy()
        source_rows = source_rows[kept]
        target_rows = target_rows[kept]
        ratios = ratios[ratios > 0]
        steps = np.arange(_LONGEST)
        words = [
            text.keys[np.minimum(phrases.firsts[rows, None] + steps, phrases.stops[rows, None] - 1)]
            for text, phrases, rows in zip(texts, (sources, targets), (source_rows, target_rows), strict=True)
        ]
        best = self.translations(self.tensor(paired(words[0][:, :, None], words[1][:, None]))).amax(2)
        sizes = (sources.stops - sources.firsts)[source_rows]
        chances = (best * self.tensor(steps < sizes[:, None])).sum(1) / self.tensor(sizes)
        order = chances.argsort(descending=True, stable=True)
        for key in (ratios, chances > 0):
            order = order[key[order].argsort(descending=True, stable=True)]
        order = order if self.settings.second_pass else order[chances[order] > 0]
        winners = self._compete(sources, targets, self.tensor(source_rows)[order], self.tensor(target_rows)[order])
        won = order[winners].cpu().numpy()
        spans = (
            zip(phrases.firsts[rows[won]].tolist(), phrases.stops[rows[won]].tolist(), strict=True)
            for phrases, rows in ((sources, source_rows), (targets, target_rows))
        )
        return list(
            zip(sources.owners[source_rows[won]].tolist(), *spans, ratios.cpu().numpy()[won].tolist(), strict=True)
        )

    def get_extra_state(self) -> list[Any]:
        return [self.patterns, self.rows]

    def set_extra_state(self, state: list[Any]) -> None:
        self.patterns, self.rows = state
