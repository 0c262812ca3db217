"""Bilingual collocations (Wu and Chang): phrases of a preferred pattern, linked greedily in each sentence pair."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor

from hanlex.core import limits
from hanlex.core.results import Ranking, Rows, ranking_of
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.analysed_sentences import WORDNET_POS, Analysis
from hanlex.data.records.parallel import Parallel, parallels_of, read_parallel, side_text
from hanlex.models.analysis.sentence_analyzer import SentenceAnalyzer
from hanlex.models.layers.association import likelihood_ratio
from hanlex.models.layers.key_values import KeyValues, occurrences
from hanlex.models.layers.linking import compete
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage, once
from hanlex.models.terminology.bilingual_lexicon import lexicon_rows
from hanlex.text.key_index import keys_of, paired
from hanlex.text.sentences import Words
from hanlex.text.unicode import main_script
from hanlex.text.vocabulary import lengths_of, ranges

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
        second_pass: Go on to the pairs whose words never translate each other.
    """

    analyzer: str
    dictionary: str | None
    source_patterns: list[str]
    target_patterns: list[str]
    least_ratio: float
    second_pass: bool

    def __post_init__(self) -> None:
        require_between(self, 0.001, 1e9, "least_ratio")


class Phrases(NamedTuple):
    """Of one side of all pairs, in order. Places count through all its sentences."""

    owners: np.ndarray
    firsts: np.ndarray
    stops: np.ndarray
    keys: np.ndarray


class Text:
    """One side of all pairs."""

    def __init__(self, sentences: Sequence[Analysis], side: int) -> None:
        self.sentences, lengths = sentences, lengths_of([one.words for one in sentences])
        self.keys = paired(keys_of(chain.from_iterable(one.lemmas for one in sentences)), side)
        self.owners, self.starts = np.repeat(np.arange(len(sentences)), lengths), lengths.cumsum() - lengths
        self.letters = np.frombuffer("".join(one.categories for one in sentences).encode(), np.uint8)
        self.sizes = lengths_of([word for one in sentences for word in one.words])

    def content_words(self) -> Phrases:
        at = np.flatnonzero(np.isin(self.letters, list("".join(WORDNET_POS).encode())))
        return Phrases(self.owners[at], at, at + 1, self.keys[at])

    def written(self, first: int, stop: int) -> str:
        sentence, start = self.sentences[self.owners[first]], self.starts[self.owners[first]]
        return sentence.text[sentence.starts[first - start] : sentence.ends[stop - 1 - start]]


class Collocations(Method):
    Settings = CollocationSettings
    settings: CollocationSettings
    takes_unlabelled = True
    adjustable = ("second_pass",)

    def __init__(self, settings: CollocationSettings) -> None:
        super().__init__(settings)
        self.analyzer, self.rows = SentenceAnalyzer(settings.analyzer), list[dict[str, Any]]()
        self.patterns = [settings.source_patterns, settings.target_patterns]
        self.neighbours, self.translations, self.ratios = KeyValues(), KeyValues(), KeyValues()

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
            found = [
                (row, texts[0].written(*one).lower(), texts[1].written(*other), ratio)
                for row, one, other, ratio in self._link(texts)
            ]
            ratio_of = {(source, target): round(ratio, 1) for _, source, target, ratio in found}
            rows = lexicon_rows(((pairs[row], [(source, target)]) for row, source, target, _ in found), by_domain=False)
            for row in rows:  # the example stays last
                row["ratio"] = ratio_of[row["source"], row["target"]]
                row["example"] = row.pop("example")
            self.rows = sorted(rows, key=lambda row: (-row["count"], -row["ratio"]))

        yield once("linking", learn)

    def table(self) -> Rows:
        return Rows(self.rows)

    def predict(self, items: Sequence[Any], top_k: int) -> list[Ranking]:
        texts, found = self._texts(parallels_of(items)), [list[Any]() for _ in items]
        for row, *spans, ratio in self._link(texts):
            candidate = {
                "text": " → ".join(text.written(*own) for text, own in zip(texts, spans, strict=True)),
                "score": round(ratio, 3),
            }
            for name, text, (first, stop) in zip(("source", "target"), texts, spans, strict=True):
                sentence, start = text.sentences[row], int(text.starts[row])
                candidate[name] = [sentence.starts[first - start], sentence.ends[stop - 1 - start]]
            found[row].append(candidate)
        return [ranking_of(item, own[:top_k]) for item, own in zip(items, found, strict=True)]

    def _texts(self, pairs: Sequence[Parallel]) -> list[Text]:
        sides = ([one.source for one in pairs], [one.target for one in pairs])
        items = (
            [side if isinstance(side, str) else Words(side_text(side), side_text(side).split()) for side in own]
            for own in sides
        )
        empty = Analysis("", (), (), (), (), (), "")
        analysed = (
            [one if len(one.words) <= limits.ALIGNED_WORDS else empty for one in self.analyzer(own)] for own in items
        )
        return [Text(sentences, side) for side, sentences in enumerate(analysed)]

    def _learn_patterns(self, entries: Sequence[Parallel], corpus: Sequence[Parallel]) -> None:
        """A pattern counts if two phrases have it. The dictionary may go either way."""
        if len({main_script(side_text(one.source) for one in own[:500]) for own in (entries, corpus)}) > 1:
            entries = [Parallel(one.target, one.source) for one in entries]
        phrases = [one for one in entries if " " in side_text(one.source).strip()]
        texts = self._texts(phrases[:: len(phrases) // _MOST_PHRASES + 1])
        counts = (Counter(one.categories for one in text.sentences) for text in texts)
        self.patterns = [
            [one for one, count in own.most_common() if count > 1 and 0 < len(one) <= _LONGEST] for own in counts
        ]

    def _associate_neighbours(self, texts: Sequence[Text]) -> None:
        found = []
        for text in texts:
            at = np.flatnonzero(text.owners[:-1] == text.owners[1:])
            keys = [
                self.tensor(own) for own in (paired(text.keys[at], text.keys[at + 1]), text.keys[at], text.keys[at + 1])
            ]
            ratios = likelihood_ratio(*(occurrences(own).double() for own in keys), len(at))  # type: ignore[call-arg]
            found.append(keys[0][ratios >= self.settings.least_ratio])
        self.neighbours.count(torch.cat(found))

    def _ratios(self, sources: Phrases, targets: Phrases, total: int) -> tuple[Tensor, Tensor, Tensor, Tensor]:
        """The pairs that reach the least ratio, by the number of sentences: both phrases, their key, and the ratio."""
        one, other = _meeting(sources, targets)
        keys = self.tensor(paired(sources.keys[one], targets.keys[other]))
        owners = (sources.owners[one], sources.owners, targets.owners)
        both, first, second = map(
            self._sentence_counts, (keys, *map(self.tensor, (sources.keys, targets.keys))), owners
        )
        ratios = likelihood_ratio(both, first[self.tensor(one)], second[self.tensor(other)], total)
        kept = ratios >= self.settings.least_ratio
        return self.tensor(one)[kept], self.tensor(other)[kept], keys[kept], ratios[kept]

    def _sentence_counts(self, keys: Tensor, owners: np.ndarray) -> Tensor:
        _, places = keys.unique(return_inverse=True)
        return ((places << 32 | self.tensor(owners)).unique() >> 32).bincount()[places].double()

    def _link_words(self, sources: Phrases, targets: Phrases, total: int) -> None:
        """P(c|e) is the share of e's competitive links that go to c."""
        one, other, keys, ratios = self._ratios(sources, targets, total)
        order = ratios.argsort(descending=True, stable=True)
        won = order[self._compete(sources, targets, one[order], other[order])]
        self.translations.hold(keys[won], occurrences(keys[won]) / occurrences(self.tensor(sources.keys)[one[won]]))

    def _compete(self, sources: Phrases, targets: Phrases, one: Tensor, other: Tensor) -> Tensor:
        spans = [
            self.tensor(np.stack([own.firsts, own.stops], 1))[at] for own, at in ((sources, one), (targets, other))
        ]
        return compete(self.tensor(sources.owners)[one], torch.stack(spans, 1))

    def _phrases(self, text: Text, side: int) -> Phrases:
        """Those of a preferred pattern whose neighbouring words all go together."""
        joins = (self.neighbours(self.tensor(paired(text.keys[:-1], text.keys[1:]))) > 0).cpu().numpy()
        joins = np.append(joins & (text.owners[:-1] == text.owners[1:]), False)
        at, keys, codes, found = np.arange(len(text.keys)), text.keys, text.letters.astype(np.int64), []
        for size in range(1, _LONGEST + 1):
            wanted = [int.from_bytes(one.encode()) for one in self.patterns[side] if len(one) == size and one.isascii()]
            fits = np.isin(codes, wanted) & (size > 1 or (text.sizes[at] > 1) & bool(side))
            found.append((at[fits], at[fits] + size, keys[fits]))
            at, keys, codes = (own[joins[at + size - 1]] for own in (at, keys, codes))
            keys, codes = paired(keys, text.keys[at + size]), codes << 8 | text.letters[at + size]
        firsts, stops, keys = map(np.concatenate, zip(*found, strict=True))
        order = firsts.argsort(kind="stable")
        return Phrases(text.owners[firsts[order]], firsts[order], stops[order], keys[order])

    def _link(self, texts: Sequence[Text]) -> list[tuple[int, tuple[int, int], tuple[int, int], float]]:
        sources, targets = (self._phrases(text, side) for side, text in enumerate(texts))
        one, other = _meeting(sources, targets)
        ratios = self.ratios(self.tensor(paired(sources.keys[one], targets.keys[other])))
        one, other, ratios = one[(kept := (ratios > 0).cpu().numpy())], other[kept], ratios[ratios > 0]
        steps = np.arange(_LONGEST)
        words = [
            text.keys[np.minimum(own.firsts[at, None] + steps, own.stops[at, None] - 1)]
            for text, own, at in zip(texts, (sources, targets), (one, other), strict=True)
        ]
        best = self.translations(self.tensor(paired(words[0][:, :, None], words[1][:, None]))).amax(2)
        sizes = (sources.stops - sources.firsts)[one]
        chances = (best * self.tensor(steps < sizes[:, None])).sum(1) / self.tensor(sizes)
        order = chances.argsort(descending=True, stable=True)
        for key in (ratios, chances > 0):
            order = order[key[order].argsort(descending=True, stable=True)]
        order = order if self.settings.second_pass else order[chances[order] > 0]
        won = order[self._compete(sources, targets, self.tensor(one)[order], self.tensor(other)[order])].cpu().numpy()
        spans = (
            zip(own.firsts[at[won]].tolist(), own.stops[at[won]].tolist(), strict=True)
            for own, at in ((sources, one), (targets, other))
        )
        return list(zip(sources.owners[one[won]].tolist(), *spans, ratios.cpu().numpy()[won].tolist(), strict=True))

    def get_extra_state(self) -> Any:
        return [self.patterns, self.rows]

    def set_extra_state(self, state: Any) -> None:
        self.patterns, self.rows = state


def _meeting(sources: Phrases, targets: Phrases) -> tuple[np.ndarray, np.ndarray]:
    """Every source phrase with every target phrase of its sentence."""
    firsts, stops = (targets.owners.searchsorted(sources.owners, side) for side in ("left", "right"))
    return np.repeat(np.arange(len(firsts)), stops - firsts), np.repeat(firsts, stops - firsts) + ranges(stops - firsts)
