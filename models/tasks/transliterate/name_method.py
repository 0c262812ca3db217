"""What all transliteration methods share: a glossary, the origin of names, and results that say where they are from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from hanlex.core.results import Ranking, Scored
from hanlex.data.records.listed_names import read_listed_names
from hanlex.models.layers.tables import AddedModule, Hosted
from hanlex.models.method import Method, require_between
from hanlex.models.transduction.name_knowledge import NameKnowledge
from hanlex.models.transduction.name_lists import NameList
from hanlex.models.transduction.name_speller import NameSpeller
from hanlex.models.transduction.names import NameFormat
from hanlex.models.transduction.origin_rules import OriginRules, read_origin_file
from hanlex.models.transduction.word_speller import GLOSSARY


@dataclass(kw_only=True)
class NameSettings:
    """Names. All of these can change after training.

    Args:
        glossary: A file of your own spellings, which always win, for whole names and for words inside them.
        origin: The language of the names that come with none, such as ja or fr.
        origin_rules: A rule file for one more language of origin, or in place of a packaged one.
        review_below: A result with a lower score is marked for review. If null, dev chooses it.
    """

    glossary: str | None = None
    origin: str | None = None
    origin_rules: str | None = None
    review_below: float | None = None

    def __post_init__(self) -> None:
        require_between(self, 0, 1, "review_below")


class SavedKnowledge(AddedModule):
    """Keeps a `NameKnowledge` in the `state_dict`."""

    def __init__(self) -> None:
        super().__init__()
        self.value = NameKnowledge()
        self.guesser, self.target_words = Hosted(self.value.guesser), Hosted(self.value.target_words)
        self.register_load_state_dict_post_hook(lambda module, _: module._take_arrays())

    def update(self, **changes: Any) -> None:
        self.value = replace(self.value, **changes)
        self.guesser.value, self.target_words.value = self.value.guesser, self.value.target_words

    def _take_arrays(self) -> None:
        self.update(guesser=self.guesser.value, target_words=self.target_words.value)

    def get_extra_state(self) -> dict[str, Any]:
        return self.value.to_json()

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.value = NameKnowledge.from_json(state, self.value.guesser, self.value.target_words)


class NameMethod(Method):
    """A subclass spells single words."""

    settings: NameSettings
    adjustable: ClassVar[tuple[str, ...]] = ("glossary", "origin", "origin_rules", "review_below")
    search_symbols = 2**12  # source symbols searched at once
    name_format: NameFormat

    def __init__(self, settings: NameSettings) -> None:
        super().__init__(settings)
        self.knowledge = SavedKnowledge()

    def spell_words(self, words: list[str], origin: str, top_k: int) -> list[Scored]:
        raise NotImplementedError

    def speller(self, top_k: int = 1) -> NameSpeller:
        symbols = self.search_symbols * 8 // max(top_k, 8)  # more candidates need a wider beam
        return NameSpeller(self.name_format, self.knowledge.value, vars(self.settings), self.spell_words, symbols)

    def predict(self, items: Sequence[object], top_k: int) -> list[Ranking]:
        return self.speller(top_k)(items, top_k)

    def read_own_files(self, names: Sequence[str] = ("glossary", "origin_rules")) -> None:
        """Those that the settings name. They are stored in the model."""
        glossary, rules = self.settings.glossary, self.settings.origin_rules
        if "glossary" in names:
            entries = read_listed_names(glossary, GLOSSARY, 1.0) if glossary else []
            self.knowledge.update(glossary=NameList.of(entry._replace(list_name=GLOSSARY) for entry in entries))
        if "origin_rules" in names:
            source = read_origin_file(rules) if rules else None
            if source is not None:
                OriginRules(source, str(rules))  # so that a fault is reported under the file's name
            self.knowledge.update(own_rules=source)
        self.speller().checked_origin()

    def adjust(self, changes: Mapping[str, Any]) -> None:
        super().adjust(changes)
        self.read_own_files(list(changes))
