"""BM25 with weight on a document's opening, latent topics, and feedback from the best documents."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar

from hanlex.data.records.collection import Document
from hanlex.data.records.judgements import Judged
from hanlex.models.indexing.scoring import Weights
from hanlex.models.method import require_between
from hanlex.models.retrieval.live_searcher import LiveSearcher, LiveSettings
from hanlex.models.stages import Stage, once

_CHOICES = {"feedback": (0, 0.3, 0.6, 1.0, 1.5), "topic_weight": (0, 0.15, 0.3, 0.6), "rarity": (0, 0.3, 0.6)}


@dataclass
class HybridSettings(LiveSettings):
    """What is added to BM25.

    Args:
        rarity: The power of a term's idf by which it counts again in the query.
        topics: The dimensions of the latent space.
        topic_weight: Of a document's closeness there to the query, and again to the best documents.
        feedback: The weight of the best documents' terms, beside the query's.
        feedback_documents: How many give their terms.
        feedback_terms: How many are used.
        cluster_weight: The power of its best cluster's score by which each of the first 100 documents is multiplied.
        tune: With a dev set, choose rarity, topic_weight and feedback on it.
    """

    rarity: float
    topics: int
    topic_weight: float
    feedback: float
    feedback_documents: int
    feedback_terms: int
    cluster_weight: float
    tune: bool

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 0, 10, *_CHOICES, "cluster_weight")
        require_between(self, 1, 1000, "topics", "feedback_documents", "feedback_terms")


class Hybrid(LiveSearcher):
    Settings: ClassVar[type] = HybridSettings
    settings: HybridSettings
    adjustable: ClassVar[tuple[str, ...]] = (*LiveSearcher.adjustable, *Weights._fields)

    def stages(self, train: Iterable[Document], dev: Sequence[Judged]) -> Iterator[Stage]:
        yield from super().stages(train, dev)
        if dev and self.settings.tune:
            yield once("tuning", lambda: self.eval().engine.tune(dev, _CHOICES, {"dense_weight": 0, "reranked": 0}))
