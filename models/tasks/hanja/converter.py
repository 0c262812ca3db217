"""What the Hanja methods share in training: the dictionary, a user's glossary, and the settings of what is written."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal

from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.hanja_entries import Entry, Spelling, read_entries, spellings
from hanlex.models.method import Method
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.hanja.conversion import Conversion, Dictionary


@dataclass
class ConverterSettings:
    """What is written. All of these can change after training.

    Args:
        direction: With auto, an item that holds any Hanja is read into Hangul, and any other gets Hanja.
        gloss: Write 한자(漢字) and not one or the other.
        glossary: A file of Hangul and Hanja whose spellings win over the model's.
        reading_rules: Read Hanja by the standard's rules as well as the dictionary, and notice existing glosses.
    """

    direction: Literal["auto", "hanja", "hangul"]
    gloss: bool
    glossary: str | None
    reading_rules: bool = field(default=False, kw_only=True)


class Converter(Conversion, Method):
    settings: ConverterSettings
    adjustable: ClassVar[tuple[str, ...]] = ("direction", "gloss", "glossary", "reading_rules")

    def __init__(self, settings: ConverterSettings) -> None:
        super().__init__(settings)
        self.dictionary: Dictionary = {}
        self.glossary: Dictionary = {}

    @property
    def options(self) -> ConverterSettings:
        return self.settings

    def model_stages(self, words: list[Spelling], dev: Sequence[Entry]) -> Iterator[Stage]:
        return iter(())

    def stages(self, train: Sequence[Entry], dev: Sequence[Entry]) -> Iterator[Stage]:
        words, self.glossary = spellings(train), _read_glossary(self.settings.glossary)
        yield once("dictionary", lambda: self.dictionary.update(_grouped(words)))
        yield from self.model_stages(words, dev)

    def adjust(self, changes: Mapping[str, Any]) -> None:
        super().adjust(changes)
        if "glossary" in changes:
            self.glossary = _read_glossary(self.settings.glossary)
            for derived in ("_readings", "_standard_reader", "_longest_term"):
                self.__dict__.pop(derived, None)


def _read_glossary(path: str | None) -> Dictionary:
    return _grouped(spellings(read_entries(path, ReadOptions()), "glossary", needs_hanja=False)) if path else {}


def _grouped(words: Sequence[Spelling]) -> Dictionary:
    grouped: Dictionary = {}
    for word in words:
        grouped.setdefault(word.hangul, []).append(word.hanja)
    return grouped
