"""Words, then sentences, then one network for tags, lemmas and the tree; and entities, if it has a model for them."""

import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice, pairwise
from typing import Any, ClassVar

import torch

from hanlex.core import limits
from hanlex.core.batching import batch_in_order
from hanlex.core.errors import HanlexError
from hanlex.core.extras import is_installed
from hanlex.core.results import AnalyzedSentence, Document
from hanlex.data.records.analysed_sentences import Analysis
from hanlex.data.records.dependency_trees import PARAGRAPH_END, DependencyTree, Paragraph, paragraphs_of
from hanlex.models.analysis.documents import Part, parts_of_items
from hanlex.models.analysis.parsed_links import analysis_of_document
from hanlex.models.analysis.word_morphemes import by_word, kiwi_sentence
from hanlex.models.inner import InnerMethods
from hanlex.models.labelling.user_dictionary import UserDictionary
from hanlex.models.method import Method
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.analyze.entities import entities_in
from hanlex.models.tasks.analyze.parser import Parser
from hanlex.models.tasks.analyze.passages import Passage
from hanlex.models.tasks.analyze.results import analyzed_sentence
from hanlex.models.tasks.analyze.sentence_splitter import SentenceSplitter
from hanlex.models.tasks.analyze.settings import EitherSettings
from hanlex.models.tasks.analyze.word_cutter import WordCutter
from hanlex.text.sentences import Item, Sentence, as_items, text_of, usual_gap
from hanlex.text.tokens import word_tokens
from hanlex.text.unbroken import Stretch, overlapping, with_tokens
from hanlex.text.unicode import main_script, script_of

logger = logging.getLogger(__name__)

_CHARACTERS_AT_ONCE = 2**18
_TRAINING_PARAGRAPH = 20_000  # characters
_LANGUAGES = {"HANGUL": "Korean", "HAN": "Chinese", "HIRAGANA": "Japanese"}
_ENDS_IN_STOP = re.compile(r"[.!?。！？]\W*$")


class Pipeline(Method):
    settings: EitherSettings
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

    def predict(self, items: Sequence[object], top_k: int) -> list[Document]:
        documents = self._documents(items)
        sample = [document["input"][:200] for document in documents[:100]]
        if self.script and sample and not _has_script(sample, self.script) and (other := main_script(sample)):
            own = _LANGUAGES.get(self.script, f"the {self.script.title()} script")
            logger.warning("This model has learnt %s, and this text is in the %s script.", own, other.title())
        if self.recognizer:
            for document, entities in zip(documents, entities_in(documents, self.recognizer[0]), strict=True):
                document["entities"] = entities
        return documents

    def predict_for_scoring(self, items: Sequence[object], top_k: int) -> list[Document]:
        return self._documents(items)

    @torch.no_grad()
    def analyses(self, items: Sequence[Item]) -> list[Analysis]:
        """As the analyzer of a method about meaning."""
        return list(map(analysis_of_document, self._documents(items)))

    def annotate(self, items: Sequence[Item]) -> list[Sentence]:
        """As the analyzer of a method that needs only tokens and their tags."""
        return [Sentence(one.text, one.words, one.starts, one.ends, one.tags) for one in self.analyses(items)]

    def _documents(self, given: Sequence[object]) -> list[Document]:
        items = as_items(given)
        documents: list[Document] = [{"input": text_of(item), "sentences": []} for item in items]
        parts = list(parts_of_items(items))
        for batch in batch_in_order([len(text_of(part.content)) for part in parts], _CHARACTERS_AT_ONCE):
            for part, sentence in self._sentences(parts[batch]):
                documents[part.item]["sentences"].append(sentence)
        return documents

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

    def _sentences(self, parts: Sequence[Part]) -> Iterator[tuple[Part, AnalyzedSentence]]:
        raw = self._cut([part.content for part in parts if isinstance(part.content, str)])
        split = iter(self.splitter(raw) if raw else ())
        sentences = [
            (part, _pieces(sentence))
            for part in parts
            for sentence in (next(split) if isinstance(part.content, str) else [self._passage(part.content)])
        ]
        is_raw = [isinstance(part.content, str) for part, pieces in sentences for _ in pieces]
        parsed = iter(self.parser([piece for _, pieces in sentences for piece in pieces], is_raw, self._recut))
        for part, pieces in sentences:
            own = list(islice(parsed, len(pieces)))
            sentence = analyzed_sentence(own, part.shift, self.parser.labels, bool(self.morphemes))
            if multiwords := self.cutter.multiwords(sentence["words"]):
                sentence["multiword_tokens"] = multiwords
            yield part, sentence

    def _cut(self, texts: Sequence[str]) -> list[Passage]:
        paragraphs = self.cutter(texts) if texts else []
        own = self.dictionary.stretches(paragraphs, "analyze") if self.dictionary.labels else [[]] * len(paragraphs)
        passages = []
        for words, users, names in zip(paragraphs, own, self.cutter.names(paragraphs), strict=True):
            entries = _beside(users, names)
            # A Korean word keeps its particles.
            ends = [
                words.ends[overlapping(words, start, end)[1] - 1] if self.morphemes else end
                for start, end, _ in entries
            ]
            whole = with_tokens(words, [(start, end, "") for (start, _, _), end in zip(entries, ends, strict=True)])
            passages.append(self._passage(self.cutter.expanded(whole), entries))
        return passages

    def _passage(self, words: Sentence, entries: Sequence[Stretch] = ()) -> Passage:
        morphemes = by_word(kiwi_sentence(words.text, entries), words) if self.morphemes == "kiwi" else ()
        return Passage(
            words.text, words.words, words.starts, words.ends, morphemes, {entry[0]: entry for entry in entries}
        )

    def _recut(self, sentence: Passage, words: Sentence) -> Passage:
        """Korean keeps its words, since its spaces and Kiwi say more of them than Han characters do."""
        return (
            sentence if self.morphemes else sentence._replace(words=words.words, starts=words.starts, ends=words.ends)
        )

    def get_extra_state(self) -> dict[str, Any]:
        return {"morphemes": self.morphemes, "script": self.script}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.morphemes, self.script = state["morphemes"], state["script"]


def _beside(entries: list[Stretch], others: list[Stretch]) -> list[Stretch]:
    """In order, with the others that overlap no entry."""
    taken = {place for start, end, _ in entries for place in range(start, end)} if others else set()
    return sorted([*entries, *(other for other in others if taken.isdisjoint(range(*other[:2])))])


def _has_script(texts: Sequence[str], script: str) -> bool:
    """In a tenth of the letters at least."""
    scripts = [found for found in map(script_of, "".join(texts)) if found]
    return 10 * scripts.count(script) >= len(scripts)


def _run_on(tree: DependencyTree) -> DependencyTree:
    """The end of a paragraph teaches where a sentence ends too, if it has a stop."""
    is_finished = tree.gap == PARAGRAPH_END and _ENDS_IN_STOP.search(tree.text[-10:])
    return tree._replace(gap=usual_gap(tree.words)) if is_finished else tree


def _own_sentences(paragraph: Paragraph, passage: Passage) -> Iterator[Passage]:
    first = 0
    for tree in paragraph.trees:
        yield passage.part(first, first := first + len(tree.words))


def _pieces(sentence: Passage) -> list[Passage]:
    if len(sentence.words) <= limits.CHAIN_TOKENS:
        return [sentence]
    firsts = word_tokens([sentence.sentence()]).cut(limits.CHAIN_TOKENS).firsts.tolist()
    return [sentence.part(*bounds) for bounds in pairwise(firsts)]
