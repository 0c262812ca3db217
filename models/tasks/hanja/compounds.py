"""How well a string of Hanja divides into dictionary words, as a score with weights to be learnt."""

from collections.abc import Iterator, Sequence

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from hanlex.core.batching import batch_words
from hanlex.data.records.hanja_entries import Spelling
from hanlex.models.layers.tables import TableModule, length_mask
from hanlex.models.tasks.hanja.spelling_scores import (
    LONGEST_WORD,
    NO_WORD,
    NO_WORD_SCORES,
    SIZE_CLASSES,
    substring_hashes,
    word_ids,
)
from hanlex.text.vocabulary import Vocabulary, lengths_of

_FEATURES = 6
_EM_PASSES, _BATCH_CHARACTERS = 2, 2**17


class Compounds(TableModule):
    keys: Tensor  # [words] hashes of their characters, sorted
    features: Tensor  # [words + 1, features], and zeros for a string that is no word

    def __init__(self) -> None:
        super().__init__()
        self.register_buffer("keys", torch.empty(0, dtype=torch.long))
        self.register_buffer("features", torch.empty(0))
        self.weights = nn.Parameter(torch.zeros(SIZE_CLASSES, _FEATURES))

    def count(self, words: Sequence[Spelling], characters: Vocabulary[str]) -> None:
        """A word's features: a constant, its uses inside longer entries (any, and by EM), and its standing."""
        spelt = list(dict.fromkeys(word.hanja for word in words))
        short = [hanja for hanja in spelt if len(hanja) <= LONGEST_WORD] or [spelt[0][0]]
        last = self._tensor(lengths_of(short)) - 1
        hashes = self._tensor(substring_hashes(characters.encode(short)))
        self.keys, order = hashes[torch.arange(len(short), device=last.device), last, last].sort()

        entries = list(self._inner_words(spelt, characters))
        anywhere = torch.cat([ids[ids != NO_WORD] for ids, _ in entries]).bincount(minlength=len(short))
        uses = _expected_uses(entries, len(short))
        counted = torch.stack([torch.ones_like(uses), anywhere.log1p(), uses.log1p()], 1)
        standing = self._tensor(_standing(short, words))[order]
        self.features = functional.pad(torch.cat([counted, standing], 1), (0, 0, 0, 1))

    def forward(self, ids: Tensor, lengths: Tensor) -> Tensor:
        """[strings]: the log of the summed scores of all ways to divide each."""
        size_class = torch.arange(LONGEST_WORD, device=ids.device).clamp(max=SIZE_CLASSES - 1)
        return log_partition((self.features[ids] * self.weights[size_class]).sum(3), ids, lengths)

    def _inner_words(self, entries: list[str], characters: Vocabulary[str]) -> Iterator[tuple[Tensor, Tensor]]:
        for batch in batch_words(entries, _BATCH_CHARACTERS):
            ids = self._tensor(word_ids(self.keys.cpu().numpy(), characters.encode(batch)))
            lengths = self._tensor(lengths_of(batch))
            is_whole = torch.arange(1, LONGEST_WORD + 1, device=ids.device) == lengths[:, None, None]
            yield ids.masked_fill(is_whole | ~length_mask(lengths, ids.shape[1])[..., None], NO_WORD), lengths

    def _tensor(self, array: np.ndarray) -> Tensor:
        return torch.as_tensor(array, device=self.keys.device)


def _expected_uses(entries: list[tuple[Tensor, Tensor]], words: int) -> Tensor:
    """EM for a unigram model of the entries' parts. An expected count is the gradient of the log partition."""
    uses = torch.ones(words + 1, device=entries[0][0].device)
    log_probs = -5.0 * uses  # at first, all that counts is to have few parts
    for _ in range(_EM_PASSES):
        with torch.enable_grad():
            log_probs.requires_grad_()
            totals = (log_partition(log_probs[ids], ids, lengths).sum() for ids, lengths in entries)
            uses = sum((torch.autograd.grad(total, log_probs)[0] for total in totals), torch.zeros_like(uses))
        log_probs = ((uses + 0.1) / (uses.sum() + 1)).log()
    return uses[:-1]


def _standing(short: list[str], words: Sequence[Spelling]) -> np.ndarray:
    """[words, 3]: whether each is some reading's first spelling, how high its score ranks, and whether it has one."""
    first = set({word.hangul: word.hanja for word in reversed(words)}.values())
    best = {word.hanja: word.score for word in sorted(words, key=lambda word: word.score)}
    scores, sizes = np.array([best.get(hanja, 0.0) for hanja in short]), lengths_of(short)
    ranks = np.zeros(len(short))
    for size in set(sizes.tolist()):  # only the order of the scores is trusted, among words of one size
        peers = scores[sizes == size]
        ranks[sizes == size] = -np.log(1 - np.searchsorted(np.sort(peers), peers) / len(peers))
    return np.stack([[hanja in first for hanja in short], ranks, scores > 0], 1).astype(np.float32)


def log_partition(scores: Tensor, ids: Tensor, lengths: Tensor) -> Tensor:
    """Over all divisions into words. `scores` and `ids` are [strings, position at which a word ends, size - 1]."""
    no_word = scores.new_tensor(NO_WORD_SCORES)
    scores = torch.where(ids == NO_WORD, no_word, scores)
    totals = [scores.new_zeros(len(scores))]
    for ending in scores.unbind(1):
        before = torch.stack(totals[: -LONGEST_WORD - 1 : -1], 1)
        totals.append((before + ending[:, : before.shape[1]]).logsumexp(1))
    return torch.stack(totals, 1).gather(1, lengths[:, None])[:, 0]
