"""What the search methods with an index that can change share. The work is in `models/indexing`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from itertools import islice
from typing import Any, ClassVar

from hanlex.core.errors import HanlexError
from hanlex.core.results import Hits, Ranking
from hanlex.data.formats.headers import plain_heading
from hanlex.data.records.collection import Document
from hanlex.data.records.judgements import Judged
from hanlex.data.records.synonyms import read_synonyms
from hanlex.data.resources.word_lists import read_word_list
from hanlex.models.indexing.array_file import ArrayFile
from hanlex.models.indexing.dense_scores import Encoders
from hanlex.models.indexing.engine import Engine
from hanlex.models.indexing.index import Index, IndexState
from hanlex.models.indexing.store import Store
from hanlex.models.method import Method, require_between
from hanlex.models.retrieval.bm25_searcher import Bm25Settings
from hanlex.models.retrieval.query_words import read_dictionary
from hanlex.models.retrieval.term_analyzer import TermAnalyzer
from hanlex.models.stages import Stage, once
from hanlex.text.index_terms import StopList, folded, stop_words
from hanlex.text.unicode import main_script

_SAMPLE_DOCUMENTS = 2000
_MOST_FIELDS = 100


@dataclass
class LiveSettings(Bm25Settings):
    """Fields, terms and results.

    Args:
        stop_words: Lucene's short list of English words, a long one, none, or a file. Join several with commas.
        fields: The weights of the columns to search, such as {title: 3, tags: 2}. The title and the text have 1.
        user_dictionary: A file of words and names that are terms as a whole, such as AT&T.
        synonyms: A file with a group of words on each line. A query for one looks for all.
        hangul_k1: The k1 of Korean terms, since syllables repeat by chance far more than words. If null, k1.
        passage_length: A text of more characters is scored by its best part of at most this size.
        min_relevance: Leave out the documents that have less than this share of the query, from 0 to 1.
    """

    stop_words: StopList | str  # type: ignore[assignment]
    fields: dict[str, float] = field(default_factory=dict, kw_only=True)
    user_dictionary: str | None = field(default=None, kw_only=True)
    synonyms: str | None = field(default=None, kw_only=True)
    hangul_k1: float | None = field(default=None, kw_only=True)
    passage_length: int = field(default=4000, kw_only=True)
    min_relevance: float = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 500, 10**7, "passage_length")
        require_between(self, 0.1, 100, "hangul_k1")
        require_between(self, 0, 1, "min_relevance")
        if len(self.fields) > _MOST_FIELDS or not all(own == 0 or 0.01 <= own <= 100 for own in self.fields.values()):
            raise HanlexError(f"--model.fields takes up to {_MOST_FIELDS} weights, each 0 or from 0.01 to 100.")


class LiveSearcher(Method):
    Settings: ClassVar[type] = LiveSettings
    settings: LiveSettings
    adjustable: ClassVar[tuple[str, ...]] = ("translation", "synonyms", "min_relevance")
    streams = True
    resumes = False
    engine: Engine

    def __init__(self, settings: LiveSettings) -> None:
        super().__init__(settings)
        self.cutter = TermAnalyzer()
        self.state: IndexState = {
            "stop_words": [],
            "entries": [],
            "synonyms": [],
            "translations": [],
            "weights": {},
            "tuned": {},
        }

    def encoders(self) -> Encoders | None:
        return None

    def stages(self, train: Iterable[Document], dev: Sequence[Judged]) -> Iterator[Stage]:
        settings, sample = self.settings, list(islice(train, _SAMPLE_DOCUMENTS))
        texts = [document.text[:500] for document in sample]
        self.cutter.choose(settings.analyzer, texts)
        self.state |= {
            "stop_words": sorted(set().union(*map(_stop_list, settings.stop_words.split(",")))),
            "entries": [entry.text for entry in read_word_list(settings.user_dictionary)]
            if settings.user_dictionary
            else [],
            "synonyms": _synonyms(settings.synonyms),
            "translations": list(map(list, read_dictionary(settings.dictionary, main_script(texts))))
            if settings.dictionary
            else [],
            "weights": {_field_named(name, sample[0]): weight for name, weight in settings.fields.items()},
        }
        yield once("index", lambda: self.build(train))

    def build(self, documents: Iterable[Document]) -> None:
        index = self._new_index()
        index.build(documents)
        self.engine = Engine(index, asdict(self.settings))

    def _new_index(self) -> Index:
        analyze = None if self.cutter.is_plain else self.cutter.analyzer
        return Index(asdict(self.settings), self.state, analyze, self.encoders())

    def index_file(self) -> ArrayFile:
        return self.engine.index.whole_file()

    def use_index(self, store: Store) -> None:
        index = self._new_index()
        index.store = store
        index.snapshot()  # so that damage shows now
        self.engine = Engine(index, asdict(self.settings))

    def predict(self, items: Sequence[object], top_k: int) -> list[Ranking]:
        return self.engine.predict(items, top_k)

    def predict_for_scoring(self, items: Sequence[object], top_k: int) -> list[Hits]:
        return self.engine.retrieve(items, top_k)

    def adjust(self, changes: Mapping[str, Any]) -> None:
        super().adjust(changes)
        if "synonyms" in changes:
            self.state["synonyms"] = _synonyms(self.settings.synonyms)
        self.state["tuned"] = {name: value for name, value in self.state["tuned"].items() if name not in changes}
        self.engine = Engine(self.engine.index, asdict(self.settings))

    def get_extra_state(self) -> IndexState:
        return self.state

    def set_extra_state(self, state: IndexState) -> None:
        self.state = state


def _stop_list(name: str) -> Iterable[str]:
    if name in ("short", "long"):
        return stop_words("short" if name == "short" else "long")
    return () if name == "none" else (folded(word) for entry in read_word_list(name) for word in entry.text.split())


def _synonyms(path: str | None) -> list[Any]:
    return list(map(list, read_synonyms(path))) if path else []


def _field_named(name: str, example: Document) -> str:
    """The title and the text may be named by their columns too."""
    if name in example.fields:
        return name
    own = {plain_heading(heading): heading for heading in example.fields}
    own |= {plain_heading(heading): role for heading, role in zip(example.headings, ("title", "text"), strict=True)}
    return own.get(plain_heading(name) or "?", name)
