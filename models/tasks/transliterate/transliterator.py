"""What the trained transliteration methods share: names in, aligned words to learn from, and rankings out."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from hanlex.core.results import Ranking, Scored
from hanlex.data.records.pairs import Pair
from hanlex.models.layers.alignment import UnitAligner
from hanlex.models.layers.paths import Paths
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage
from hanlex.models.transduction.label_table import LabelTable
from hanlex.models.transduction.names import NameFormat
from hanlex.models.transduction.word_lattices import Unit, WordLattices, unit_shapes
from hanlex.models.transduction.word_pairs import WordPair, dev_words, growth, learn_format


@dataclass
class TransliteratorSettings:
    """Alignment and search.

    Args:
        max_source: The most source symbols that together stand for one target symbol.
        max_target: The most target symbols for one source symbol. If null, it follows from the data.
        size_penalty: How strongly the alignment avoids long units.
        alignment_passes: Iterations of EM.
        beam: How many hypotheses the search keeps.
    """

    max_source: int
    max_target: int | None
    size_penalty: float
    alignment_passes: int
    beam: int

    def __post_init__(self) -> None:
        require_between(self, 1, 16, "max_source", "max_target")
        require_between(self, 0, 10, "size_penalty")
        require_between(self, 1, 1000, "alignment_passes", "beam")


class Corpus(NamedTuple):
    train: list[list[Unit]]
    dev: list[list[Unit]]  # the training words again, if no dev word can be read
    dev_words: list[WordPair]  # with those that could not be aligned


class Transliterator(Method):
    """A subclass labels each source symbol with the target symbols that it writes, which may be none."""

    settings: TransliteratorSettings
    search_symbols = 2**12  # source symbols searched at once

    def __init__(self, settings: TransliteratorSettings) -> None:
        super().__init__(settings)
        self.aligner = UnitAligner(settings.size_penalty)
        self.name_format = NameFormat("", None, False, " ", "-", {})
        self.labels = LabelTable()

    def model_stages(self, corpus: Corpus) -> Iterator[Stage]:
        raise NotImplementedError

    def search(self, words: Sequence[str], beam: int) -> Paths:
        raise NotImplementedError

    def stages(self, train: Sequence[Pair], dev: Sequence[Pair]) -> Iterator[Stage]:
        self.name_format, words = learn_format(train, self.settings.max_target)
        held_out = dev_words(dev, self.name_format) if dev and self.needs_dev else []
        max_target = self.settings.max_target or max(2, *map(growth, words))
        lattices = WordLattices(words + held_out, unit_shapes(self.settings.max_source, max_target))
        yield lattices.em_stage("alignment", self.aligner, words, self.settings.alignment_passes)

        aligned = lattices.align(self.aligner, words)
        self.labels = LabelTable(sorted({unit.target for units in aligned for unit in units}))
        aligned_dev = [units for units in lattices.align(self.aligner, held_out) if units]
        yield from self.model_stages(Corpus(aligned, aligned_dev or aligned, held_out))

    def predict(self, items: Sequence[str], top_k: int) -> list[Ranking]:
        beam = max(self.settings.beam, 2 * top_k)

        def read(words: list[str]) -> list[Scored]:
            return self.labels.rank(*self.search(words, beam).arrays(), self.name_format, top_k)

        return self.name_format.transliterate(items, read, top_k, self.search_symbols * self.settings.beam // beam)

    def get_extra_state(self) -> dict[str, Any]:
        return {"name_format": asdict(self.name_format), "labels": self.labels.entries}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.name_format = NameFormat(**state["name_format"])
        self.labels = LabelTable(state["labels"])
