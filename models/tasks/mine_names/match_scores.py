"""Two ways to score a word's units against the characters of a sentence. Each gives log scores [units, characters]."""

import math
from collections.abc import Callable, Sequence

import torch
from torch import Tensor

from hanlex.models.layers.span_match import SKIP
from hanlex.models.transduction.unit_model import NOTHING, UnitModel, sound_of
from hanlex.text.vocabulary import Vocabulary

_BACK_OFF_WEIGHT = 5.0  # in counts
_TYPICAL_CHARACTER = 1 / 1000  # its probability in running text
_PRIOR_RANGE = (-3.0, 0.5)


def paper_scores(model: UnitModel, units: Tensor, characters: Sequence[str], background: float) -> Tensor:
    """log P(character | unit), less what the character would score as a skip, which the paper leaves open."""
    skipped = math.log(background) + model.trigrams[SKIP, SKIP, SKIP]
    is_character = torch.tensor([character != NOTHING for character in characters], device=units.device)
    return model.smoothed(units, characters).log() - skipped * is_character


def channel_scores(model: UnitModel, units: Tensor, characters: Sequence[str]) -> Tensor:
    """log P(unit | character), plus how much likelier the character is in a name than in running text.

    Every path explains the same letters, so unlike the paper's scores these compare fairly however a word is cut.
    The estimate backs off to characters of the same romanisation, and then to the initials.
    """
    counts, totals = model.counts[units], model.counts.sum(0)
    initial_ids, known = model.initial_ids(characters), model.characters.entries
    unit_shares = model.counts.sum(1) / totals.sum()
    by_initial = model.initial_probs[:, initial_ids].clamp(min=1e-4)
    probs = unit_shares[units, None] * by_initial[units] / (unit_shares @ by_initial)

    def pooled(key: Callable[[str], str]) -> tuple[Tensor, Tensor]:
        """The counts with each unit, and in all, of the known characters that share a key with each given one."""
        keys = Vocabulary(map(key, known))
        groups, columns = (model.tensor(keys.encode([list(map(key, some))])[0]) for some in (known, characters))
        table = torch.cat([counts, totals[None]])
        # An unknown key takes the last column, which stays zero.
        table = table.new_zeros(len(table), len(keys) + 1).index_add_(1, groups, table)[:, columns]
        return table[:-1], table[-1]

    for joint, alone in (pooled(sound_of), pooled(str)):
        probs = (joint + _BACK_OFF_WEIGHT * probs) / (alone + _BACK_OFF_WEIGHT)
    prior = ((alone + 0.5) / totals.sum() / _TYPICAL_CHARACTER).log().clamp(*_PRIOR_RANGE)
    return probs.log() + prior
