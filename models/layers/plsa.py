"""Hofmann's aspect model, by EM over batches of documents."""

import torch
from torch import Tensor
from torch.nn import functional

from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.layers.tables import TableModule

_ENTRIES = 2**12  # at once, so that their rows stay in the cache


class Plsa(TableModule):
    words: Tensor  # [words, topics] P(w|z)
    documents: Tensor  # [documents, topics] P(z) P(d|z)

    def __init__(self) -> None:
        super().__init__()
        self._new: list[Tensor] = []
        for name in ("words", "documents"):
            self.register_buffer(name, torch.empty(0))

    def start(self, words: int, documents: int, topics: int) -> None:
        drawn = [(torch.rand(size, topics, device="cpu") + 0.1).to(self.words.device) for size in (words, documents)]
        self.words = functional.normalize(drawn[0], 1, 0)
        self.documents = drawn[1] / drawn[1].sum()

    def expect(
        self, first: int, counts: SparseRows, transposed: SparseRows, order: Tensor
    ) -> tuple[int, Tensor, Tensor, Tensor]:
        """For documents from `first` on. `order` gives the entries of `transposed` among those of `counts`."""
        documents = self.documents[first : first + counts.rows]
        parts = zip(counts.owners().split(_ENTRIES), counts.columns.split(_ENTRIES), strict=True)
        joint = torch.cat(
            [
                torch.linalg.vecdot(documents.index_select(0, rows), self.words.index_select(0, words))
                for rows, words in parts
            ]
        )
        ratios = counts.values / joint.clamp_(min=1e-30)
        by_word = transposed.with_values(ratios[order]).times(documents)
        return (
            first,
            by_word,
            counts.with_values(ratios).times(self.words) * documents,
            (counts.values * joint.log()).sum(),
        )

    def accumulate(self, expected: tuple[int, Tensor, Tensor, Tensor]) -> Tensor:
        first, by_word, by_document, likelihood = expected
        self._new = self._new or [torch.zeros_like(self.words), torch.zeros_like(self.documents)]
        self._new[0] += by_word
        self._new[1][first : first + len(by_document)] = by_document
        return likelihood

    def update(self) -> None:
        by_word, by_document = self._new
        self._new = []
        # Values that have all but vanished would become subnormal, which is many times slower.
        self.words = functional.normalize(self.words * by_word, 1, 0).clamp_(min=1e-15)
        self.documents = (by_document / by_document.sum()).clamp_(min=1e-15)

    def topics_of_words(self) -> Tensor:
        """P(z|w)."""
        return functional.normalize(self.words * self.documents.sum(0), 1, 1, 1e-30)
