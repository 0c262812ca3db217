"""Which syllables of Korean words are transliterated, by a trigram HMM over their consonants (Oh and Choi)."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn

from hanlex.models.layers.chain import best_path, pack
from hanlex.text.vocabulary import code_points, lengths_of

_INITIALS = 19
_FINALS = 28
_FIRST_SYLLABLE = 0xAC00
_EXTRA_VOWEL = 18  # ㅡ, which loanwords give a consonant that has no vowel


class LoanwordTagger(nn.Module):
    """A state is the tags of two syllables, K as 0 and F as 1."""

    emissions: Tensor  # [2, symbols]
    transitions: Tensor  # [4, 4]

    def __init__(self) -> None:
        super().__init__()
        self.register_buffer("emissions", torch.zeros(2, 2 * _INITIALS * _FINALS))
        self.register_buffer("transitions", torch.zeros(4, 4))

    def fit(self, native: Sequence[str], foreign: Sequence[str]) -> None:
        """The tag trigrams are those of compounds of the words, taken in a random order."""
        for tag, words in enumerate((native, foreign)):
            counts = self._symbols(words).bincount(minlength=self.emissions.shape[1]) + 0.1
            self.emissions[tag] = (counts / counts.sum()).log()
        draw = np.random.default_rng(0)
        tags = draw.integers(2, size=10_000)
        tags = tags.repeat(np.where(tags, *(draw.choice(lengths_of(words), len(tags)) for words in (foreign, native))))
        states = 2 * tags[:-1] + tags[1:]
        steps = self.transitions.new_tensor(np.bincount(4 * states[:-1] + states[1:], minlength=16)).view(4, 4)
        self.transitions = (steps / steps.sum(1, keepdim=True).clamp(min=1)).clamp(min=1e-9).log()

    def forward(self, words: Sequence[str]) -> Tensor:
        """[words]: the share of each one's syllables that is foreign. All are of Hangul syllables."""
        lengths = torch.as_tensor(lengths_of(words), device=self.emissions.device)
        packing = pack(lengths)
        scores = self.emissions[:, self._symbols(words)[packing.order]].repeat(2, 1)
        tags = best_path(scores, self.transitions, packing)[packing.places] % 2
        return scores.new_zeros(len(words)).index_add_(0, torch.repeat_interleave(lengths), tags.float()) / lengths

    def _symbols(self, words: Sequence[str]) -> Tensor:
        rest, finals = np.divmod(code_points("".join(words)) - _FIRST_SYLLABLE, _FINALS)
        symbols = 2 * (rest // 21 * _FINALS + finals) + (rest % 21 == _EXTRA_VOWEL)
        return torch.as_tensor(symbols, device=self.emissions.device)
