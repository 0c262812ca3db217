"""Huang, Bae and Choi's "A Statistical Model for Hangeul-Hanja Conversion in Terminology Domain" (2004).

Among the words that a tagger allows, Viterbi search finds the word boundaries and spellings that score best under
a transfer model and an interpolated bigram (equation 3).
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import torch
from torch import Tensor

from hanlex.core.batching import read_distinct
from hanlex.core.errors import HanlexError
from hanlex.core.results import Scored
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.hanja_entries import HANGUL_RUN, Entry, Spelling, read_entries, spellings
from hanlex.models.analysis import korean_morphemes
from hanlex.models.layers.lattice import Arcs, best_paths
from hanlex.models.method import require_between
from hanlex.models.stages import Counting, Stage
from hanlex.models.tasks.hanja.conversion import Choice
from hanlex.models.tasks.hanja.converter import Converter, ConverterSettings
from hanlex.models.tasks.hanja.word_counts import WordCounts
from hanlex.models.tasks.hanja.word_model import WordModel
from hanlex.text.vocabulary import code_points, lengths_of, pad

_TAGS = {
    "nouns": korean_morphemes.NOUNS,
    "extended": korean_morphemes.NOUNS
    | korean_morphemes.AFFIXES_AND_ROOTS
    | korean_morphemes.MODIFIERS
    | korean_morphemes.PREDICATES,
}
_BOUNDARY = " "  # between two words of a block; no dictionary word crosses it
_LEFT_IN_HANGUL = -30.0
_ONE_MORE_WORD = -1e-3  # with the transfer model alone, many ways to cut a term tie
_NEGLIGIBLE = 1e-6
_LONGEST_BLOCK, _BATCH_SYMBOLS = 64, 2**10


@dataclass
class LatticeSettings(ConverterSettings):
    """The model, and the choices that the paper compares.

    Args:
        level: With character, word boundaries are hidden. With word, they are the tagger's.
        pos: The parts of speech that may be Sino-Korean. With none there is no tagger.
        transfer_weight: The paper's alpha: 1 is the transfer model alone, and 0 the language model alone.
        bigram_weight: The bigram's share in the language model.
        sources: Which to count: D for the training dictionary, U for user data, C for Chinese.
        user_data: A file of terms or sentences from the user's field, in Hangul and Hanja.
        chinese: A file of raw Chinese text.
        candidates: The most spellings tried for a word or syllable.
    """

    level: Literal["character", "word"]
    pos: Literal["nouns", "extended", "none"]
    transfer_weight: float
    bigram_weight: float
    sources: str
    user_data: str | None
    chinese: str | None
    candidates: int

    def __post_init__(self) -> None:
        require_between(self, 0, 1, "transfer_weight")
        require_between(self, 0, 0.999, "bigram_weight")
        require_between(self, 1, 1000, "candidates")
        if not re.fullmatch("[DUC]+", self.sources):
            raise HanlexError(f"--model.sources is {self.sources}. Give one or more of the letters D, U and C.")


class Lattice(Converter):
    Settings = LatticeSettings
    settings: LatticeSettings
    adjustable = (*Converter.adjustable, "level", "pos", "transfer_weight", "bigram_weight", "candidates")

    def __init__(self, settings: LatticeSettings) -> None:
        super().__init__(settings)
        self.model = WordModel()

    def model_stages(self, words: list[Spelling], dev: Sequence[Entry]) -> Iterator[Stage]:
        settings, known = self.settings, {word.hanja for word in words}
        counters = {"D": lambda: WordCounts().add_terms(words, known)}
        if user_data := settings.user_data:
            terms = spellings(read_entries(user_data, ReadOptions()), user_data)
            counters["U"] = lambda: WordCounts().add_terms(terms, known)
        if chinese := settings.chinese:
            counters["C"] = lambda: WordCounts().add_chinese(chinese, words)
        chosen, counted = [name for name in counters if name in settings.sources], list[WordCounts]()
        if not chosen:
            raise HanlexError(f"--model.sources {settings.sources} needs --model.user_data or --model.chinese.")
        yield Counting(
            name="word counts",
            batches=lambda: chosen,
            count=lambda name: counters[name](),
            accumulate=counted.append,
            update=lambda: self.model.estimate(words, counted),
        )

    def choose(self, texts: Sequence[str], top_k: int) -> list[list[Choice]]:
        blocks = [list(self._blocks(text)) for text in texts]
        wanted = (block for text_blocks in blocks for _, _, block in text_blocks)
        converted = read_distinct(wanted, lambda batch: self._convert(batch, top_k), _BATCH_SYMBOLS)
        return [
            [
                Choice(
                    start, end, [(_laid_over(text[start:end], spelling), score) for spelling, score in converted[block]]
                )
                for start, end, block in text_blocks
            ]
            for text, text_blocks in zip(texts, blocks, strict=True)
        ]

    def _blocks(self, text: str) -> Iterator[tuple[int, int, str]]:
        """Runs of words that may be Sino-Korean, each with its syllables and the boundaries to be kept."""
        if self.settings.pos == "none":
            words = [korean_morphemes.Morpheme(*run.span(), "") for run in HANGUL_RUN.finditer(text)]
        else:
            words = [word for word in korean_morphemes.morphemes(text) if word.tag in _TAGS[self.settings.pos]]
        for group in korean_morphemes.adjacent_groups(words, text, _LONGEST_BLOCK):
            start, end = group[0].start, group[-1].end
            apart = _BOUNDARY.join(text[word.start : word.end] for word in group)
            yield start, end, apart if self.settings.level == "word" else text[start:end]

    def _convert(self, blocks: list[str], top_k: int) -> list[Scored]:
        weight, lengths = self.settings.transfer_weight, self.tensor(lengths_of(blocks))

        def step(before: Tensor, tokens: Tensor) -> tuple[Tensor, Tensor]:
            log_probs, after = self.model.language_model(before, tokens, self.settings.bigram_weight)
            return (1 - weight) * log_probs, after

        paths = best_paths(self._arcs(blocks), lengths, 2 * top_k, step if weight < 1 else None, viterbi=weight < 1)
        spelt, results = ["", *self.model.spellings], []
        for block, rows, scores in zip(blocks, paths.labels.tolist(), paths.scores.softmax(1).tolist(), strict=True):
            scores_by_text: dict[str, float] = {}
            for tokens, score in zip(rows, scores, strict=True):
                if score > _NEGLIGIBLE:
                    text = "".join(
                        spelt[token] if token < len(spelt) else syllable
                        for token, syllable in zip(tokens, block, strict=False)
                    )
                    scores_by_text.setdefault(text, score)
            results.append(list(scores_by_text.items()))
        return results

    def _arcs(self, blocks: list[str]) -> Arcs:
        """The dictionary's words, and at each place one arc that leaves the symbol as it is."""
        tokens, sizes, scores = self.model.transfer(blocks, self.settings.candidates)
        scores = torch.where(scores.isfinite(), self.settings.transfer_weight * scores + _ONE_MORE_WORD, scores)
        codes = self.tensor(
            np.pad(pad(code_points("".join(blocks)), lengths_of(blocks)), ((0, 0), (1, 1)), constant_values=-1)
        )
        is_edge = (codes == ord(_BOUNDARY)) | (codes < 0)  # [blocks, 1 + position + 1]
        if self.settings.level == "word":
            before = torch.arange(1, sizes.shape[1] + 1, device=sizes.device)[:, None] - sizes
            is_whole = is_edge.gather(1, before.flatten(1)).view_as(sizes) & is_edge[:, 2:, None]
            scores = scores.masked_fill(~is_whole, -math.inf)
        unchanged = torch.full_like(tokens[..., :1], len(self.model.spellings) + 1)
        extra = unchanged, torch.ones_like(unchanged), _LEFT_IN_HANGUL * ~is_edge[:, 1:-1, None]
        return Arcs(*(torch.cat(pair, 2) for pair in zip((tokens, sizes, scores), extra, strict=True)))


def _laid_over(span: str, spelling: str) -> str:
    """The spelling's characters in the places of the span's, with the span's own spacing."""
    characters = iter(spelling.replace(_BOUNDARY, ""))
    return "".join(syllable if syllable == _BOUNDARY else next(characters) for syllable in span)
