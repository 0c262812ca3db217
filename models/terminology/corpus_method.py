"""What specificity and taxonomy share: a corpus that is kept, and the terms' contexts in it as sparse rows."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from torch import Tensor

from hanlex.models.analysis.sentence_analyzer import SentenceAnalyzer
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.layers.tables import Hosted
from hanlex.models.method import Method
from hanlex.models.stages import Stage, once
from hanlex.models.terminology.term_corpus import TermCorpus
from hanlex.text.sentence_splitting import sentences_of


class CorpusMethod(Method):
    takes_unlabelled = True

    def __init__(self, settings: Any) -> None:
        super().__init__(settings)
        self.analyzer = SentenceAnalyzer(settings.analyzer)
        self.corpus = Hosted(TermCorpus())

    def reading(self, texts: Sequence[str]) -> Stage:
        self.analyzer.choose()

        def read() -> None:
            self.corpus.value = TermCorpus.of(self.analyzer.documents(list(map(sentences_of, texts))))

        return once("corpus", read)

    def counted(self, uses: np.ndarray, terms: int) -> SparseRows:
        """[terms, distinct keys] from rows of a term and a key."""
        keys, columns = np.unique(uses[:, 1], return_inverse=True)
        owners = self.tensor(uses[:, 0].copy())
        occurrences = SparseRows.from_entries(owners, self.tensor(columns), torch.ones_like(owners).float(), terms)
        return occurrences.merged(len(keys) + 1)


def entropies(rows: SparseRows, totals: Tensor) -> Tensor:
    """[rows], where `totals` is what each entry is a share of."""
    return -rows.sums(torch.xlogy(rows.values / totals, rows.values / totals))


def inverted(entropy: Tensor, is_known: Tensor) -> Tensor:
    """From 0 to 1, and NaN where it is not known. The lower the entropy, the more specific."""
    return torch.where(is_known, 1 - entropy / (entropy.max() + 1), torch.nan)


def harmonic_mean(first: Tensor, second: Tensor, weight: float = 0.5) -> Tensor:
    return 1 / (weight / first + (1 - weight) / second)
