"""A dialogue whose intents are found by partial patterns and a domain ontology (Chen, Yeh and Wu)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from hanlex.core.results import Ranking, Rows, ranking
from hanlex.core.table_rows import listed
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.corpus import read_texts
from hanlex.data.records.labelled_texts import Labelled
from hanlex.data.resources import hownet
from hanlex.data.resources.hownet import HowNet, read_hownet
from hanlex.data.resources.locations import find_resource
from hanlex.models.method import require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.dialog.dialog_model import Dialog, DialogSettings
from hanlex.models.tasks.dialog.partial_patterns import PartialPatterns


@dataclass
class PatternSettings(DialogSettings):
    """The patterns.

    Args:
        hownet: A folder with HowNet; auto for the data set lexicon-hownet, if it is there; or none.
        contrast: Text from outside the domain. Without it, every word of the utterances enters the ontology.
        semantic_words: How many each intent has.
        weighted: Let a word count by how much it belongs to one intent. In the paper all count alike.
    """

    hownet: str
    contrast: str | None
    semantic_words: int
    weighted: bool

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 1, 10**6, "semantic_words")


class PatternDialog(Dialog):
    Settings = PatternSettings
    settings: PatternSettings
    adjustable = (*Dialog.adjustable, "weighted")

    def __init__(self, settings: PatternSettings) -> None:
        super().__init__(settings)
        self.patterns = PartialPatterns()

    def intent_stages(self, utterances: Sequence[Labelled], dev: Sequence[Labelled]) -> Iterator[Stage]:
        folder = find_resource(self.settings.hownet, hownet.DATA_SET)
        path = self.settings.contrast
        contrast = read_texts(path, ReadOptions()) if path else []
        net = read_hownet(folder) if folder else HowNet()
        yield once("patterns", lambda: self.patterns.learn(utterances, contrast, net, self.settings.semantic_words))

    def intents(self, texts: Sequence[str], top_k: int) -> list[Ranking]:
        chances, numbers = (
            part[:, :top_k].tolist()
            for part in self.patterns(texts, self.settings.weighted).sort(dim=1, descending=True, stable=True)
        )
        names = self.patterns.intents.entries
        return [
            ranking(text, [(names[number], chance) for number, chance in zip(*ranked, strict=True) if chance])
            for text, *ranked in zip(texts, numbers, chances, strict=True)
        ]

    def table(self) -> Rows:
        concepts = self.patterns.ontology.concepts
        return Rows(
            {
                "intent": intent,
                "semantic_word": word,
                **listed("concepts", (name for name, level in concepts.get(word, {}).items() if not level), " "),
            }
            for intent, words in self.patterns.semantic_words.items()
            for word in words
        )
