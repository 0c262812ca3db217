"""Words, then sentences, then one network for tags, lemmas and the tree; and entities, if it has a model for them."""

import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, ClassVar

import torch

from hanlex.core.errors import HanlexError
from hanlex.core.extras import is_installed
from hanlex.data.records.analysed_sentences import Analysis
from hanlex.data.records.dependency_trees import PARAGRAPH_END, DependencyTree, Paragraph, paragraphs_of
from hanlex.models.inner import InnerMethods
from hanlex.models.labelling.user_dictionary import UserDictionary
from hanlex.models.method import Method
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.analyze.document_analyzer import DocumentAnalyzer
from hanlex.models.tasks.analyze.parser import Parser
from hanlex.models.tasks.analyze.passages import Passage
from hanlex.models.tasks.analyze.sentence_splitter import SentenceSplitter
from hanlex.models.tasks.analyze.settings import EitherSettings
from hanlex.models.tasks.analyze.word_cutter import WordCutter
from hanlex.text.sentences import Item, usual_gap
from hanlex.text.unicode import main_script

logger = logging.getLogger(__name__)

_TRAINING_PARAGRAPH = 20_000  # characters
_ENDS_IN_STOP = re.compile(r"[.!?。！？]\W*$")


class Pipeline(DocumentAnalyzer, Method):
    settings: EitherSettings
    cutter: WordCutter
    splitter: SentenceSplitter
    parser: Parser
    dictionary: UserDictionary
    needs_dev = True
    adjustable: ClassVar[tuple[str, ...]] = ("entities", "user_dictionary")

    def __init__(self, settings: EitherSettings) -> None:
        super().__init__(settings)
        self.cutter = WordCutter()
        self.splitter = SentenceSplitter()
        self.parser = Parser(settings)
        self.dictionary = UserDictionary()
        self.recognizer = InnerMethods()
        self.set_extra_state({"morphemes": None, "script": None})

    def stages(self, train: Sequence[DependencyTree], dev: Sequence[DependencyTree]) -> Iterator[Stage]:
        self.script = main_script(tree.text for tree in train[:: len(train) // 1000 + 1])
        self.morphemes = self._choose_morphemes(train)
        self._open_files(self.adjustable)
        paragraphs = list(paragraphs_of(list(map(_run_on, train)), _TRAINING_PARAGRAPH))
        passages = [self._passage(paragraph.sentence()) for paragraph in paragraphs]
        is_spaced = self.script in ("HANGUL", "LATIN")  # then a list of words says little of where they end
        yield from self.cutter.stages(paragraphs, () if is_spaced else self.settings.gazetteers, self.settings.names)
        yield once("sentences", lambda: self.splitter.learn(passages, [len(tree.words) for tree in train]))
        sentences = list(chain.from_iterable(map(_own_sentences, paragraphs, passages)))
        yield self.parser.stage(train, sentences, dev, [self._passage(tree.sentence()) for tree in dev])

    def entity_model(self) -> Any:
        return self.recognizer[0].eval() if self.recognizer else None

    @torch.no_grad()
    def analyses(self, items: Sequence[Item]) -> list[Analysis]:
        return super().analyses(items)

    def write_graph(self, graph: Any) -> None:
        from hanlex.models.tasks.analyze.network_graphs import write_words

        write_words(graph, self.parser.network)

    def adjust(self, changes: Mapping[str, Any]) -> None:
        super().adjust(changes)
        self._open_files(list(changes))

    def _open_files(self, names: Sequence[str]) -> None:
        if "entities" in names:
            self.recognizer = InnerMethods.opened(self.settings.entities, "ner")
        if "user_dictionary" in names:
            self.dictionary.read(self.settings.user_dictionary, "analyze")

    def _choose_morphemes(self, train: Sequence[DependencyTree]) -> str | None:
        chosen, is_korean = self.settings.morphemes, self.script == "HANGUL"
        if chosen == "kiwi" and not is_korean:
            raise HanlexError("--model.morphemes kiwi is for Korean, and this treebank is not. Leave it at auto.")
        if is_korean and (chosen == "kiwi" or (chosen == "auto" and is_installed("kiwipiepy"))):
            return "kiwi"
        if is_korean and chosen == "auto":
            logger.warning("Without Kiwi, morphemes and trees are less accurate. Install hanlex's extra named korean.")
        return "treebank" if is_korean and any("+" in tag for tree in train for tag in tree.xpos) else None

    def get_extra_state(self) -> dict[str, Any]:
        return {"morphemes": self.morphemes, "script": self.script}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.morphemes, self.script = state["morphemes"], state["script"]


def _run_on(tree: DependencyTree) -> DependencyTree:
    """The end of a paragraph teaches where a sentence ends too, if it has a stop."""
    is_finished = tree.gap == PARAGRAPH_END and _ENDS_IN_STOP.search(tree.text[-10:])
    return tree._replace(gap=usual_gap(tree.words)) if is_finished else tree


def _own_sentences(paragraph: Paragraph, passage: Passage) -> Iterator[Passage]:
    first = 0
    for tree in paragraph.trees:
        yield passage.part(first, first := first + len(tree.words))
