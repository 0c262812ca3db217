"""The scores of `hybrid` joined with those of a sentence encoder, and perhaps re-ranked by a cross-encoder."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import torch
from torch import Tensor
from torch.nn import functional

from hanlex.data.records.collection import Document
from hanlex.data.records.judgements import Judged
from hanlex.models.encoding.cross_encoder import CrossEncoder
from hanlex.models.encoding.sentence_encoder import SentenceEncoder
from hanlex.models.layers.inverted_index import best_columns
from hanlex.models.method import require_between
from hanlex.models.retrieval.searcher import Queries
from hanlex.models.stages import Counting, Stage, once
from hanlex.models.tasks.search.hybrid import Hybrid, HybridSettings, scale_to_one

_DENSE_WEIGHTS = {"dense_weight": (0.2, 0.35, 0.5, 0.65, 0.8, 0.95)}
_DOCUMENTS_AT_ONCE = 128
_LOGIT_SCALE = 4  # so that float32 still tells very low logits apart
_LEAST_SPREAD = 0.01  # so that rounding is not enlarged where all documents score alike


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
    vectors: Tensor  # [documents, size] of unit length

    def __init__(self, settings: DenseSettings) -> None:
        super().__init__(settings)
        self.encoder = SentenceEncoder()
        self.reranker = CrossEncoder()
        self.register_buffer("vectors", torch.empty(0))

    def own_stages(self, documents: Sequence[Document], dev: Sequence[Judged]) -> Iterator[Stage]:
        settings = self.settings

        def open_encoders() -> None:
            self.encoder.open(settings.pretrained, settings.query_prefix, settings.document_prefix)
            if settings.reranker:
                self.reranker.open(settings.reranker)

        stages = [*super().own_stages(documents, dev), self._vector_stage(documents, open_encoders)]
        if dev and settings.tune:
            stages.append(once("dense weight", lambda: self.eval().tune(dev, _DENSE_WEIGHTS, self._joined_scores)))
        return iter(stages)

    def _vector_stage(self, documents: Sequence[Document], start: Callable[[], None]) -> Stage:
        parts: list[Tensor] = []

        def encode(first: int) -> Tensor:
            texts = [document.text for document in documents[first : first + _DOCUMENTS_AT_ONCE]]
            with self.encoder.in_bf16(self.settings.bf16):
                return self.encoder.eval()(texts, are_queries=False)

        def update() -> None:
            self.vectors = torch.cat(parts)

        return Counting(
            name="vectors",
            start=start,
            batches=lambda: range(0, len(documents), _DOCUMENTS_AT_ONCE),
            count=encode,
            accumulate=parts.append,
            update=update,
        )

    def scores(self, queries: Queries) -> Tensor:
        scores = self._joined_scores(queries)
        if self.settings.reranker and self.settings.reranked:
            for query, own, best, documents in zip(
                queries.texts, scores, *best_columns(scores, self.settings.reranked), strict=True
            ):
                if best[0] > 0:
                    texts = [self.index.texts.value[number] for number in documents.tolist()]
                    own[documents] = 1 + (self.reranker(query, texts) / _LOGIT_SCALE).sigmoid()  # above the rest
        return scores

    def _joined_scores(self, queries: Queries) -> Tensor:
        """From 1 down to just over 0, since every document is somewhat near a query."""
        weight = self.tuned.get("dense_weight", self.settings.dense_weight)
        lexical = self.lexical_scores(queries)
        if not weight:
            return scale_to_one(lexical)
        cosines = self.encoder(queries.texts, are_queries=True) @ self.vectors.T
        lexical = _standardised(lexical) * self._known_share(queries).sqrt()[:, None]
        scores = functional.softplus(torch.lerp(lexical, _standardised(cosines), weight))
        has_words = scores.new_tensor([any(map(str.isalnum, text)) for text in queries.texts])
        return scores * (has_words / scores.amax(1))[:, None]

    def _known_share(self, queries: Queries) -> Tensor:
        """[queries] of their terms. In a query of another language a stray number or name must not decide alone."""
        known = queries.terms.starts.diff()
        totals = known.new_tensor([max(len(terms), 1) for terms in self.index.cutter(queries.texts)])
        return (known / totals).clamp(max=1)


def _standardised(scores: Tensor) -> Tensor:
    spread, mean = torch.std_mean(scores, 1, correction=0, keepdim=True)
    return (scores - mean) / spread.clamp(min=_LEAST_SPREAD)
