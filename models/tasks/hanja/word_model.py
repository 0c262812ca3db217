"""The transfer model and the interpolated bigram of Huang, Bae and Choi."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from torch import Tensor

from hanlex.data.records.hanja_entries import Spelling
from hanlex.models.layers.lattice import ArcTable
from hanlex.models.layers.tables import TableModule, find_sorted
from hanlex.models.tasks.hanja.word_counts import WordCounts
from hanlex.text.vocabulary import Vocabulary

_UNSEEN_COUNT = 0.01


class WordModel(TableModule):
    """With several sources, each probability is the mean of theirs."""

    words: Tensor  # [entries + 2] each token's Hanja word; 0 before the first word and for what stays in Hangul
    unigrams: Tensor  # [words]
    bigram_keys: Tensor  # [bigrams] word before * words + word, sorted
    bigrams: Tensor

    def __init__(self) -> None:
        super().__init__()
        self.transfer = ArcTable()
        self.spellings: list[str] = []  # of each entry
        for name in ("words", "bigram_keys"):
            self.register_buffer(name, torch.empty(0, dtype=torch.long))
        for name in ("unigrams", "bigrams"):
            self.register_buffer(name, torch.empty(0))

    def estimate(self, listed: Sequence[Spelling], sources: Sequence[WordCounts]) -> None:
        entries = Vocabulary(
            [*((source.hangul, source.hanja) for source in listed), *(w for source in sources for w in source.words)]
        )
        readings = Vocabulary(hangul for hangul, _ in entries.entries)
        words = Vocabulary(["", *(h for _, h in entries.entries)])
        reading_of = np.array([readings.index[hangul] for hangul, _ in entries.entries])
        word_of = np.array([words.index[hanja] for _, hanja in entries.entries])
        transfer, unigrams, bigrams = np.zeros(len(entries)), np.zeros(len(words)), defaultdict[int, float](float)
        for source in sources:
            counts = np.array([source.words[entry] for entry in entries.entries]) + _UNSEEN_COUNT
            totals = np.bincount(reading_of, counts)[reading_of]
            transfer += counts / totals * np.minimum(totals, 1.0)  # a source that never saw a reading has little say
            unigrams += np.bincount(word_of, counts, len(words)) / counts.sum() / len(sources)
            before = Counter[str]()
            for (first, _), count in source.pairs.items():
                before[first] += count
            for (first, second), count in source.pairs.items():
                bigrams[words.index[first] * len(words) + words.index[second]] += count / before[first] / len(sources)
        transfer /= np.bincount(reading_of, transfer)[reading_of]

        order = np.lexsort((-transfer, reading_of))  # stable, so that the dictionary's order breaks ties
        self.transfer.fill([entries.entries[index][0] for index in order], np.log(transfer[order]).tolist())
        self.spellings = [entries.entries[index][1] for index in order]
        self.words, self.unigrams = self.words.new_tensor([0, *word_of[order], 0]), self.unigrams.new_tensor(unigrams)
        self.bigram_keys = self.words.new_tensor(sorted(bigrams))
        self.bigrams = self.unigrams.new_tensor([*(bigrams[key] for key in sorted(bigrams)), 0.0])

    def language_model(self, before: Tensor, tokens: Tensor, bigram_weight: float) -> tuple[Tensor, Tensor]:
        words = self.words[tokens]
        bigram = self.bigrams[find_sorted(self.bigram_keys, before * len(self.unigrams) + words)]
        log_probs = torch.lerp(self.unigrams[words], bigram, bigram_weight).log()
        return log_probs.masked_fill(words == 0, 0.0), torch.where(words == 0, before, words)

    def get_extra_state(self) -> str:
        return "\t".join(self.spellings)

    def set_extra_state(self, state: Any) -> None:
        self.spellings = state.split("\t")
