"""An `analyze/neural` bundle through onnxruntime."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from hanlex.core.results import Document
from hanlex.models.layers.arborescence import best_trees
from hanlex.models.runtime.encoder_inputs import PieceInputs
from hanlex.models.runtime.runner import Runner, Saved, Session, inner_runners, padded_batches
from hanlex.models.runtime.span_runners import user_spans
from hanlex.models.tasks.analyze.document_analyzer import DocumentAnalyzer
from hanlex.models.tasks.analyze.passages import PADDED_WORDS, Passage, Recut, word_keys
from hanlex.models.tasks.analyze.sentence_ends import SentenceEnds
from hanlex.models.tasks.analyze.word_cutting import WordCutting
from hanlex.models.tasks.analyze.word_labels import WordLabels
from hanlex.text.key_index import Integers, KeyIndex
from hanlex.text.phrases import Phrases

_PROBES = {  # model-written, by script
    "LATIN": "Maria didn't fly to Chicago on Monday. The big airlines, which she knows, had raised their fares 3.5%. ",
    "HANGUL": "서울에 사는 김 씨는 지난 3월 친구와 함께 영화를 보았다. 부산의 학교에서는 아이들이 책을 읽는다. ",
    "HAN": "北京的一家公司昨天宣布，今年将在上海建立两个新的研究中心。王先生说，他很喜欢这个计划。",
    "HIRAGANA": "東京の大学で新しい図書館が昨日ひらかれました。わたしはそこで本をよみたいとおもいます。",
}


class AnalysisRunner(DocumentAnalyzer, Runner):
    def __init__(self, name: str, settings: Mapping[str, Any], saved: Saved) -> None:
        Runner.__init__(self, name, settings, saved)
        self.morphemes = saved.value()["morphemes"]
        self.script = saved.value()["script"]
        self.cutter = _Cutter(saved.under("cutter"))
        self.splitter = _Splitter(saved.under("splitter"))
        self.parser = _Parser(settings, saved.under("parser"), self.session)
        self.dictionary = user_spans(saved.under("dictionary"))
        self.recognizer = inner_runners(saved.under("recognizer"))

    def entity_model(self) -> Runner | None:
        return self.recognizer[0] if self.recognizer else None

    def probes(self) -> list[Any] | None:
        """In the model's script, since any other would draw its warning."""
        if self.script not in _PROBES:
            return None
        text = (
            _PROBES[self.script] * 2
        )  # no more, since a text that goes round has heads that only rounding tells apart
        return [text[start : start + size] for start in (0, 4, 11, 23, 30) for size in (1, 9, 40, 200)]

    def result_error(self, expected: Document, exported: Document) -> float:
        """The mean over the words and entities, since one near tie should not condemn a long text."""
        wanted, given = dict(_scored_parts(expected)), dict(_scored_parts(exported))
        errors = [abs(wanted[part] - given[part]) if part in wanted and part in given else 1 for part in wanted | given]
        return float(np.mean(errors)) if errors else 0.0


def _scored_parts(document: Document) -> Iterator[tuple[str, float]]:
    """Each word and entity as all its other fields, with its score."""
    words = [word for sentence in document["sentences"] for word in sentence["words"]]
    for part in (*words, *document.get("entities", ())):
        yield repr({**part, "score": None}), part["score"]


class _Cutter(WordCutting):
    def __init__(self, saved: Saved) -> None:
        self.set_extra_state(saved.value())
        self.segmenter = inner_runners(saved.under("segmenter"))
        self._names = saved.under("names").arrays(Phrases)

    @property
    def listed_names(self) -> Phrases:
        return self._names


class _Splitter(SentenceEnds):
    def __init__(self, saved: Saved) -> None:
        self._keys = saved.value("classifier.keys")
        self._weights = saved.value("weights") if self.has_learnt else np.zeros((1, 2))

    @property
    def has_learnt(self) -> bool:
        return bool(len(self._keys))

    def ends_sentence(self, keys: Integers) -> np.ndarray:
        rows = self._keys.searchsorted(keys).clip(max=len(self._keys) - 1)
        rows[self._keys[rows] != keys] = len(self._keys)
        return self._weights[rows].sum(1).argmax(1).astype(bool)


class _Parser:
    def __init__(self, settings: Mapping[str, Any], saved: Saved, main_graph: Session) -> None:
        self.labels = WordLabels()
        self.labels.set_extra_state(saved.under("labels").value())
        self._settings = settings
        self._index = saved.under("index").arrays(KeyIndex)
        self._listed = saved.under("listed").arrays(Phrases)
        self._pieces = PieceInputs(saved.under("network.encoder").value())
        self._main_graph = main_graph
        self._relations = Session(saved)

    def __call__(
        self, sentences: Sequence[Passage], is_raw: Sequence[bool], recut: Recut
    ) -> list[tuple[Passage, list[Any]]]:
        """Only a pretrained encoder cuts words anew, so these keep theirs."""
        keys, tokens = word_keys(
            sentences, self._listed, self._settings["templates"], bool(self._settings["gazetteers"])
        )
        features = self._index.find(keys.ravel()).reshape(keys.shape).astype(np.int64)
        columns: list[list[Any]] = [[] for _ in sentences]
        for batch in padded_batches(tokens.lengths, PADDED_WORDS):
            tags, lemmas, arcs, as_dependent, as_head = self._main_graph(
                features=features[batch.places], lengths=batch.lengths, **self._pieces(tokens.folded, batch)
            )
            heads = best_trees(arcs, batch.lengths)
            relations, log_probs = self._relations(as_dependent=as_dependent, as_head=as_head, heads=heads)
            scores = np.exp(np.take_along_axis(arcs, heads[:, :, None], 2)[:, :, 0] + log_probs)
            parsed = [part[batch.filled].tolist() for part in (tags, lemmas, heads, relations, scores)]
            bounds = pairwise([0, *batch.lengths.cumsum().tolist()])
            for row, (first, stop) in zip(batch.rows.tolist(), bounds, strict=True):
                columns[row] = [part[first:stop] for part in parsed]
        return list(zip(sentences, columns, strict=True))
