"""Intents by a tree of partial patterns (Chen, Yeh and Wu). A pattern is an utterance less its opening or its close."""

import json
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor

from hanlex.core.batching import batch_by_size
from hanlex.core.errors import HanlexError
from hanlex.data.records.labelled_texts import Labelled
from hanlex.data.resources.hownet import HowNet
from hanlex.models.analysis.languages import cut_by_language
from hanlex.models.layers.lsa import latent_rows
from hanlex.models.layers.pattern_tree import alignment_scores
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.layers.tables import TableModule
from hanlex.models.layers.trie import Trie
from hanlex.models.tasks.dialog.domain_ontology import Ontology, operative_words
from hanlex.text.index_terms import folded
from hanlex.text.vocabulary import Vocabulary, lengths_of

_LONGEST = 40  # words
_BATCH_CELLS = 2**22
_SHARPNESS = 20.0


class PartialPatterns(TableModule):
    shares: Tensor  # [patterns, intents]
    weights: Tensor  # [words] how much of each belongs to one intent, in the latent space

    def __init__(self) -> None:
        super().__init__()
        self.tree = Trie()
        self.ontology = Ontology()
        self.words = Vocabulary[str]()
        self.intents = Vocabulary[str]()
        self.semantic_words: dict[str, list[str]] = {}
        for name in ("shares", "weights"):
            self.register_buffer(name, torch.empty(0))

    def learn(
        self, utterances: Sequence[Labelled], contrast: Sequence[str], hownet: HowNet, semantic_words: int
    ) -> None:
        said = _words([utterance.text for utterance in utterances])
        self.words = Vocabulary(word for utterance in said for word in utterance)
        self.intents = Vocabulary(sorted({utterance.label for utterance in utterances}))
        if not self.words:
            raise HanlexError("The utterances have no words.")
        labels = [self.intents.index[utterance.label] for utterance in utterances]
        self.ontology = Ontology.cut(operative_words(said, _words(contrast)), hownet)
        self._choose_semantic_words(said, labels, semantic_words)
        counts = defaultdict[tuple[int, ...], Counter[int]](Counter)
        for utterance, label in zip(said, labels, strict=True):
            semantic_of_intent = self.semantic_words[self.intents.entries[label]]
            semantic = [position for position, word in enumerate(utterance) if word in semantic_of_intent] or [
                0,
                len(utterance) - 1,
            ]
            # The opening is what precedes the first semantic word, and the close what follows the last.
            bounds = (
                (start, stop) for start in (0, semantic[0]) for stop in (len(utterance), semantic[-1] + 1) if utterance
            )
            for start, stop in dict.fromkeys(bounds):
                counts[tuple(self.words.index[word] for word in utterance[start:stop])][label] += 1
        self.tree.hold(list(counts))
        table = self.weights.new_tensor(
            [[by_intent[label] for label in range(len(self.intents))] for by_intent in counts.values()]
        )
        self.shares = table / table.sum(1, keepdim=True)

    def _choose_semantic_words(self, said: Sequence[Sequence[str]], labels: list[int], count: int) -> None:
        """Those nearest to each intent after LSA of words by intents, weighted by entropy."""
        counts = self.weights.new_zeros(len(self.words), len(self.intents))
        size = len(self.intents)
        cells = self.weights.new_tensor(
            [
                self.words.index[word] * size + label
                for utterance, label in zip(said, labels, strict=True)
                for word in utterance
            ],
            dtype=torch.long,
        )
        counts.view(-1).add_(cells.bincount(minlength=counts.numel()))
        shares = (counts + 1 / size) / (counts.sum(1, keepdim=True) + 1)
        certainty = 1 + torch.xlogy(shares, shares).sum(1) / np.log(size)
        matrix = counts.log1p() * certainty[:, None]
        rows, columns = matrix.nonzero().T
        basis, _ = latent_rows(
            SparseRows.from_entries(rows, columns, matrix[rows, columns], len(matrix)), size, min(size, 50)
        )
        latent = basis @ (basis.T @ matrix)
        best = latent.sort(dim=0, descending=True, stable=True).indices[:count].T.tolist()
        self.semantic_words = {
            intent: [self.words.entries[word] for word in word_numbers if counts[word, number]]
            for number, (intent, word_numbers) in enumerate(zip(self.intents.entries, best, strict=True))
        }
        self.weights = certainty.clamp(min=0.02)

    def forward(self, texts: Sequence[str], weighted: bool) -> Tensor:
        """[texts, intents] probabilities. They are all 0 for a text that is like no pattern."""
        said = [utterance or [""] for utterance in _words(texts)]
        chances = self.weights.new_zeros(len(texts), len(self.intents))
        for rows in batch_by_size(
            [len(utterance) * max(len(self.shares), len(self.words)) for utterance in said], _BATCH_CELLS
        ):
            batch = [said[row] for row in rows]
            similarities = self._similarities(batch) * (self.weights[:, None, None] if weighted else 1)
            scores = alignment_scores(
                self.tree, similarities, torch.as_tensor(lengths_of(batch), device=chances.device)
            )
            best = torch.stack([(scores * shares).amax(1) for shares in self.shares.T], 1)
            top = best.amax(1, keepdim=True)
            chances[rows] = (_SHARPNESS * best / top.clamp(min=1e-9)).softmax(1) * (top > 0)
        return chances

    def _similarities(self, said: Sequence[Sequence[str]]) -> Tensor:
        """[words of patterns, utterances, words]: the same word counts twice, by its form and by its meaning."""
        table = np.zeros((len(self.words), len(said), max(map(len, said))), dtype=np.float32)
        for row, utterance in enumerate(said):
            for position, word in enumerate(utterance):
                for other, similarity in (*self.ontology.similar(word), (word, 2.0)):
                    if (number := self.words.index.get(other)) is not None:
                        table[number, row, position] = max(table[number, row, position], similarity / 2)
        return torch.as_tensor(table, device=self.weights.device)

    def get_extra_state(self) -> str:
        return json.dumps(
            [self.words.entries, self.intents.entries, self.semantic_words, self.ontology.concepts], ensure_ascii=False
        )

    def set_extra_state(self, state: str) -> None:
        words, intents, self.semantic_words, concepts = json.loads(state)
        self.words = Vocabulary(words)
        self.intents = Vocabulary(intents)
        self.ontology = Ontology(concepts)


def _words(texts: Sequence[str]) -> list[list[str]]:
    cut = cut_by_language([text[: 20 * _LONGEST] for text in texts])
    return [[folded(word) for word in sentence.words if any(map(str.isalnum, word))][:_LONGEST] for sentence in cut]
