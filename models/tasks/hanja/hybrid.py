"""The recommended Hanja converter: the dictionary for listed words, and a trained speller for the rest.

An item of one word is taken for a term, unless it ends in what is more likely a particle. In running text a tagger
finds the nouns, and those that are native, or that the speller finds unlikely, stay in Hangul. With `context`, running
text goes to `text_converter.py`, and `homophones.py` chooses among a listed word's spellings.
"""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import torch

from hanlex.core.extras import is_installed
from hanlex.data.records.hanja_entries import HAN_RUN, Entry, Spelling, sentence_pairs, spellings
from hanlex.data.splits import set_aside
from hanlex.models.method import require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.hanja.converter import Converter, ConverterSettings
from hanlex.models.tasks.hanja.hybrid_conversion import SHORTEST_TERM, HybridConversion
from hanlex.models.tasks.hanja.speller import Speller
from hanlex.models.tasks.hanja.spelling_evidence import SpellingEvidence
from hanlex.models.tasks.hanja.text_counts import TextCounts
from hanlex.models.transduction.joint_model import NgramSettings

logger = logging.getLogger(__name__)

_OWN_DEV = 2500


@dataclass
class HybridSettings(ConverterSettings, NgramSettings):
    """The speller, and when it is trusted.

    Args:
        beam: How many spellings are ranked.
        particle_cost: A term's last syllables are a particle if spelling them costs more log probability than this.
        term_cost: A term stays in Hangul if it costs more than this for each syllable.
        text_cost: The same for an unlisted word in running text.
        context: Choose homophones by frequency and context, and learn from sentences. Otherwise the first listed wins.
    """

    beam: int
    particle_cost: float
    term_cost: float
    text_cost: float
    context: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 1, 1000, "beam")


class Hybrid(HybridConversion, Converter):
    Settings = HybridSettings
    settings: HybridSettings
    speller: Speller
    adjustable = (*Converter.adjustable, "particle_cost", "term_cost", "text_cost")

    def __init__(self, settings: HybridSettings) -> None:
        super().__init__(settings)
        self.speller = Speller(settings, settings.beam)
        self.evidence = SpellingEvidence()
        self.text_counts = TextCounts()

    def stages(self, train: Sequence[Entry], dev: Sequence[Entry]) -> Iterator[Stage]:
        yield from super().stages(train, dev)
        if self.settings.context and (sentences := sentence_pairs(train)):
            yield once("running text", lambda: self._count_text(sentences))

    def model_stages(self, words: list[Spelling], dev: Sequence[Entry]) -> Iterator[Stage]:
        """Without dev, some long entries stand in for it, and are counted back in afterwards."""
        terms: dict[str, list[str]] = {}
        for word in spellings(dev, "dev data", needs_hanja=False) if dev else ():
            if word.hangul not in self.dictionary:
                terms.setdefault(word.hangul, []).append(word.hanja)
        rest = words
        if not terms:
            long = [
                term
                for term, spelt in self.dictionary.items()
                if len(term) >= SHORTEST_TERM and HAN_RUN.fullmatch(spelt[0])
            ]
            terms = {term: self.dictionary[term] for term in set_aside(long, min(len(long) // 10, _OWN_DEV), str)[1]}
            rest = [word for word in words if word.hangul not in terms]
        yield from self.speller.counting_stages("n-gram", rest)
        yield self.speller.weights_stage(terms)
        if len(rest) < len(words):
            yield from self.speller.counting_stages("full n-gram", words)
        if self.settings.context:
            yield once("homophones", lambda: setattr(self, "evidence", SpellingEvidence.of(words, self.dictionary)))

    def _count_text(self, sentences: list[tuple[str, str]]) -> None:
        if not is_installed("kiwipiepy"):
            logger.warning('Without Kiwi the sentences give only their words. To learn more, install "hanlex[korean]".')
            return
        with torch.no_grad():
            self.text_counts = self._text_converter().count(sentences)
