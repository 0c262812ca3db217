"""The features of a model's templates, with the lists that they look words up in."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from torch import nn

from hanlex.core.errors import HanlexError
from hanlex.data.resources.word_lists import read_word_list
from hanlex.models.labelling.attributes import Attributes
from hanlex.models.labelling.labeller import Corpus, LabellerSettings
from hanlex.models.labelling.seen_spans import GRADES, list_spans
from hanlex.models.labelling.templates import FeatureIndex, Template, parse_templates
from hanlex.models.labelling.tokenizer import Tokenizer
from hanlex.models.layers.tables import Hosted
from hanlex.models.method import require_between
from hanlex.text.key_index import Integers
from hanlex.text.phrases import Phrases
from hanlex.text.tokens import Tokens
from hanlex.text.vocabulary import Vocabulary


@dataclass
class TemplateSettings(LabellerSettings):
    """The features.

    Args:
        templates: Those for words, such as "word[-1] pos[0]". A range such as word[-2..2] stands for several.
        character_templates: Those used when the tokens are characters.
        gazetteers: Files of words or names, which the templates read as `listed`. jieba means its dictionary.
        cutoff: Features seen less often are ignored.
    """

    templates: list[str]
    character_templates: list[str]
    gazetteers: list[str]
    cutoff: int

    def __post_init__(self) -> None:
        require_between(self, 1, 10_000, "cutoff")
        parse_templates([*self.templates, *self.character_templates])


class TemplateFeatures(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.index = Hosted(FeatureIndex())
        self.seen = Hosted(Phrases())
        self.listed = Hosted(Phrases())
        self.templates: list[Template] = []

    def __len__(self) -> int:
        return self.index.value.total(self.templates)

    def learn(
        self, settings: TemplateSettings, corpus: Corpus, tokenizer: Tokenizer, order: Integers | None = None
    ) -> NDArray[np.int32]:
        """Numbers the features, and gives the corpus's. Templates that ask for what the data lack are dropped."""
        lines = settings.character_templates if tokenizer.reads_characters else settings.templates
        is_available = {
            "pos": bool(tokenizer.tags),
            "space": tokenizer.reads_spaces,
            "listed": bool(settings.gazetteers),
        }
        self.templates = [
            template
            for template in parse_templates(lines)
            if all(is_available.get(source, True) for source in _sources(template))
        ]
        sources = {source for template in self.templates for source in _sources(template)}
        if not self.templates or (settings.gazetteers and "listed" not in sources):
            raise HanlexError(
                "No template fits the data, or none reads the gazetteers. Add such as word or listed.place."
            )
        self.listed.value = read_gazetteers(settings.gazetteers)
        attributes = self._attributes(corpus.tokens)
        if "seen" in sources:
            self.seen.value, attributes.matches["seen"] = list_spans(corpus.tokens, *corpus.spans)
        self.index.value = FeatureIndex.learn(self.templates, attributes, settings.cutoff)
        return self.index.value.ids(self.templates, attributes, order)

    def forward(self, tokens: Tokens, order: Integers | None = None) -> NDArray[np.int32]:
        """[tokens, templates]."""
        return self.index.value.ids(self.templates, self._attributes(tokens), order)

    def _attributes(self, tokens: Tokens) -> Attributes:
        return Attributes(tokens, {"seen": self.seen.value, "listed": self.listed.value})

    def get_extra_state(self) -> list[Any]:
        return [[list(part) for part in template] for template in self.templates]

    def set_extra_state(self, state: list[Any]) -> None:
        self.templates = [tuple((name, offset) for name, offset in template) for template in state]


def _sources(template: Template) -> list[str]:
    return [name.partition(".")[0] for name, _ in template]


def read_gazetteers(paths: Sequence[str]) -> Phrases:
    """An entry without a label has its file's name for one. Its grade is the number of digits of its frequency."""
    entries = [(entry, entry.label or Path(path).name) for path in paths for entry in read_word_list(path)]
    names = [label for _, label in entries]
    grades = np.array([min(len(str(entry.frequency)), GRADES - 1) for entry, _ in entries], dtype=np.int64)
    labels = Vocabulary(names).encode([names])[0]
    return Phrases.of_texts([entry.text for entry, _ in entries], labels * GRADES + grades)
