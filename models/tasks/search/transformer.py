"""The scores of `hybrid` joined with those of a sentence encoder, and perhaps re-ranked by a cross-encoder."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace

import numpy as np
import torch

from hanlex.data.records.collection import Document
from hanlex.data.records.judgements import Judged
from hanlex.models.encoding.cross_encoder import CrossEncoder
from hanlex.models.encoding.sentence_encoder import SentenceEncoder
from hanlex.models.indexing.dense_scores import Encoders
from hanlex.models.method import require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.search.hybrid import Hybrid, HybridSettings

_DENSE_WEIGHTS = {"dense_weight": (0.2, 0.35, 0.5, 0.65, 0.8, 0.95)}


@dataclass
class DenseSettings(HybridSettings):
    """The encoders.

    Args:
        pretrained: The folder or hub name of a sentence encoder.
        query_prefix: What the encoder reads before a query. By default, what it was trained with.
        document_prefix: The same, before a document.
        bf16: Encode the documents in bfloat16 where the hardware has it.
        dense_weight: The encoder's share of a score. With a dev set and tune, it is chosen there.
        reranker: The folder or hub name of a cross-encoder.
        reranked: How many of the best documents it puts in its own order.
    """

    pretrained: str
    query_prefix: str | None
    document_prefix: str | None
    bf16: bool
    dense_weight: float
    reranker: str | None
    reranked: int

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 0, 1, "dense_weight")
        require_between(self, 0, 1000, "reranked")


class Transformer(Hybrid):
    Settings = DenseSettings
    settings: DenseSettings
    adjustable = (*Hybrid.adjustable, "dense_weight", "reranked")

    def __init__(self, settings: DenseSettings) -> None:
        super().__init__(settings)
        self.encoder = SentenceEncoder()
        self.reranker = CrossEncoder()

    def encoders(self) -> Encoders:
        return self

    def encode(self, texts: Sequence[str], are_queries: bool) -> np.ndarray:
        with torch.no_grad(), self.encoder.in_bf16(self.settings.bf16) if not are_queries else nullcontext():
            return self.encoder.eval()(texts, are_queries).float().cpu().numpy()

    def rerank(self, query: str, texts: Sequence[str]) -> np.ndarray:
        with torch.no_grad():
            return self.reranker(query, texts).float().cpu().numpy()

    def stages(self, train: Iterable[Document], dev: Sequence[Judged]) -> Iterator[Stage]:
        settings, stages = self.settings, super().stages(train, dev)

        def open_encoders() -> None:
            self.encoder.open(settings.pretrained, settings.query_prefix, settings.document_prefix)
            if settings.reranker:
                self.reranker.open(settings.reranker)

        yield replace(next(stages), start=open_encoders)
        yield from stages
        if dev and settings.tune:
            yield once("dense weight", lambda: self.eval().engine.tune(dev, _DENSE_WEIGHTS, {"reranked": 0}))
