"""A dialogue over several services (Chen, Yeh and Wu). The model holds no state: each item brings its own."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any, ClassVar

from hanlex.data import limits
from hanlex.data.discourse.frames import Manager, state_of
from hanlex.data.discourse.services import Design, Services
from hanlex.data.documents.collection import Document
from hanlex.data.documents.corpus import read_texts
from hanlex.data.documents.items import texts_of
from hanlex.data.documents.labelled import Labelled
from hanlex.data.lexical import hownet
from hanlex.data.lexical.hownet import HowNet, read_hownet
from hanlex.data.lexical.resources import find_resource
from hanlex.data.reading.formats import ReadOptions
from hanlex.data.results import Ranking, Rows, ranking
from hanlex.models.discourse.partial_patterns import PartialPatterns
from hanlex.models.inner import InnerMethods, built
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage, once, prefixed

_SEARCH, _CLASSIFIER = "search/bm25", "classify/linear"
_FOR_SHORT_TEXTS = {"min_documents": 1, "balance": 0.5, "supervision": 0.0, "cost": 2.0}
_FEW_UTTERANCES = 300


@dataclass
class DialogSettings:
    """The dialogue.

    Args:
        switch: While a question is open, another service takes over only with this probability.
    """

    switch: float

    def __post_init__(self) -> None:
        require_between(self, 0, 1, "switch")


@dataclass
class PatternSettings(DialogSettings):
    """The patterns.

    Args:
        hownet: A folder with HowNet; auto for the data set lexicon-hownet, if it is there; or none.
        contrast: Text from outside the domain. Without it, every word of the utterances enters the ontology.
        semantic_words: How many each intent has.
        weighted: Let a word count by how much it belongs to one intent. In the paper all count alike.
    """

    hownet: str
    contrast: str | None
    semantic_words: int
    weighted: bool

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 1, 10**6, "semantic_words")


class Dialog(Method):
    settings: DialogSettings
    adjustable: ClassVar[tuple[str, ...]] = ("switch",)

    def __init__(self, settings: DialogSettings) -> None:
        super().__init__(settings)
        self.manager, self.faq = Manager(Services()), InnerMethods()

    def intent_stages(self, utterances: Sequence[Labelled], dev: Sequence[Labelled]) -> Iterator[Stage]:
        raise NotImplementedError

    def intents(self, texts: Sequence[str], top_k: int) -> list[Ranking]:
        raise NotImplementedError

    def stages(self, train: Sequence[Design], dev: Sequence[Labelled]) -> Iterator[Stage]:
        utterances, design = train[0]
        self.manager = Manager(design)
        entries = [
            Document(f"{name} {at}", "\n".join(one))
            for name, service in design.services.items()
            for at, one in enumerate(service.faq)
        ]
        self.faq = InnerMethods({_SEARCH: built(_SEARCH, {"lead": 2.0, "stop_words": "long"})} if entries else {})
        yield from self.intent_stages(utterances, dev)
        search: Any
        for search in self.faq:
            yield from prefixed("FAQ", search.stages(entries, ()))

    def predict(self, items: Sequence[Any], top_k: int) -> list[Any]:
        texts, design, results = texts_of(items), self.manager.design, []
        for number, (item, text, found) in enumerate(zip(items, texts, self.intents(texts, top_k), strict=True), 1):
            state, result = state_of(item, f"item {number}", design), {**found, "input": item}
            if design.services and text.strip():
                is_sure = any(one["score"] >= self.settings.switch for one in found["candidates"])
                reply, state, frame = self.manager.turn(
                    text[: limits.QUERY_CHARACTERS], state, found["output"] or "", is_sure, self._look_up
                )
                result |= {"reply": reply, "state": asdict(state), "frame": frame}
            results.append(result)
        return results

    def _look_up(self, service: str, text: str) -> str:
        search: Any = self.faq[0]
        found = (name.rpartition(" ") for name in search.predict_for_scoring([text], limits.TOP_K)[0].ids)
        return next((self.manager.design.services[own].faq[int(at)][1] for own, _, at in found if own == service), "")

    def get_extra_state(self) -> str:
        return json.dumps(asdict(self.manager.design), ensure_ascii=False)

    def set_extra_state(self, state: str) -> None:
        self.manager = Manager(Services.of(json.loads(state)))


class LinearDialog(Dialog):
    Settings = DialogSettings

    def __init__(self, settings: DialogSettings) -> None:
        super().__init__(settings)
        self.classifier = InnerMethods()

    def intent_stages(self, utterances: Sequence[Labelled], dev: Sequence[Labelled]) -> Iterator[Stage]:
        can_spare = len(utterances) >= _FEW_UTTERANCES  # some for calibration
        classifier = built(_CLASSIFIER, _FOR_SHORT_TEXTS | ({} if can_spare else {"held_out": 0.0}))
        self.classifier = InnerMethods({_CLASSIFIER: classifier})
        return classifier.stages(utterances, dev)

    def intents(self, texts: Sequence[str], top_k: int) -> list[Ranking]:
        classifier: Any = self.classifier[0]
        return classifier.predict(texts, top_k)


class PatternDialog(Dialog):
    Settings = PatternSettings
    settings: PatternSettings
    adjustable = (*Dialog.adjustable, "weighted")

    def __init__(self, settings: PatternSettings) -> None:
        super().__init__(settings)
        self.patterns = PartialPatterns()

    def intent_stages(self, utterances: Sequence[Labelled], dev: Sequence[Labelled]) -> Iterator[Stage]:
        folder, path = find_resource(self.settings.hownet, hownet.DATA_SET), self.settings.contrast
        contrast, net = read_texts(path, ReadOptions()) if path else [], read_hownet(folder) if folder else HowNet()
        yield once("patterns", lambda: self.patterns.learn(utterances, contrast, net, self.settings.semantic_words))

    def intents(self, texts: Sequence[str], top_k: int) -> list[Ranking]:
        chances, numbers = (
            part[:, :top_k].tolist()
            for part in self.patterns(texts, self.settings.weighted).sort(dim=1, descending=True, stable=True)
        )
        names = self.patterns.intents.entries
        return [
            ranking(text, [(names[at], chance) for at, chance in zip(*own, strict=True) if chance])
            for text, *own in zip(texts, numbers, chances, strict=True)
        ]

    def table(self) -> Rows:
        concepts = self.patterns.ontology.concepts
        return Rows(
            {
                "intent": intent,
                "semantic_word": word,
                "concepts": " ".join(one for one, level in concepts.get(word, {}).items() if not level),
            }
            for intent, words in self.patterns.semantic_words.items()
            for word in words
        )
