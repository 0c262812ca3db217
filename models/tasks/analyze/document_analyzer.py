"""From items to documents, given the parts that cut, split and parse. The method and its runner share this."""

import logging
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import Any, Protocol

from hanlex.core import limits
from hanlex.core.batching import batch_in_order
from hanlex.core.results import AnalyzedSentence, Document
from hanlex.data.records.analysed_sentences import Analysis
from hanlex.models.analysis.documents import Part, parts_of_items
from hanlex.models.analysis.parsed_links import analysis_of_document
from hanlex.models.analysis.word_morphemes import by_word, kiwi_sentence
from hanlex.models.labelling.user_spans import UserSpans
from hanlex.models.tasks.analyze.entities import entities_in
from hanlex.models.tasks.analyze.passages import Passage, Recut
from hanlex.models.tasks.analyze.results import analyzed_sentence
from hanlex.models.tasks.analyze.sentence_ends import SentenceEnds
from hanlex.models.tasks.analyze.word_cutting import WordCutting
from hanlex.models.tasks.analyze.word_labels import WordLabels
from hanlex.text.sentences import Item, Sentence, as_items, text_of
from hanlex.text.tokens import word_tokens
from hanlex.text.unbroken import Stretch, overlapping, with_tokens
from hanlex.text.unicode import main_script, script_of

logger = logging.getLogger(__name__)

_CHARACTERS_AT_ONCE = 2**18
_LANGUAGES = {"HANGUL": "Korean", "HAN": "Chinese", "HIRAGANA": "Japanese"}


class SentenceParser(Protocol):
    @property
    def labels(self) -> WordLabels: ...

    def __call__(
        self, sentences: Sequence[Passage], is_raw: Sequence[bool], recut: Recut
    ) -> list[tuple[Passage, list[Any]]]: ...


class DocumentAnalyzer:
    cutter: WordCutting
    splitter: SentenceEnds
    parser: SentenceParser
    dictionary: UserSpans
    morphemes: str | None
    script: str | None

    def entity_model(self) -> Any:
        """Of the task ner, or None."""
        raise NotImplementedError

    def predict(self, items: Sequence[object], top_k: int) -> list[Document]:
        documents = self._documents(items)
        sample = [document["input"][:200] for document in documents[:100]]
        if self.script and sample and not _has_script(sample, self.script) and (other := main_script(sample)):
            own = _LANGUAGES.get(self.script, f"the {self.script.title()} script")
            logger.warning("This model has learnt %s, and this text is in the %s script.", own, other.title())
        if (recognizer := self.entity_model()) is not None:
            for document, entities in zip(documents, entities_in(documents, recognizer), strict=True):
                document["entities"] = entities
        return documents

    def predict_for_scoring(self, items: Sequence[object], top_k: int) -> list[Document]:
        return self._documents(items)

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

    def _sentences(self, parts: Sequence[Part]) -> Iterator[tuple[Part, AnalyzedSentence]]:
        raw = self._cut([part.content for part in parts if isinstance(part.content, str)])
        split = iter(self.splitter.split(raw) if raw else ())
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
        paragraphs = self.cutter.words(texts) if texts else []
        own = self.dictionary.stretches(paragraphs, "analyze") if self.dictionary.labels else [[]] * len(paragraphs)
        passages = []
        for words, users, names in zip(paragraphs, own, self.cutter.names_in(paragraphs), strict=True):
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


def _beside(entries: list[Stretch], others: list[Stretch]) -> list[Stretch]:
    """In order, with the others that overlap no entry."""
    taken = {place for start, end, _ in entries for place in range(start, end)} if others else set()
    return sorted([*entries, *(other for other in others if taken.isdisjoint(range(*other[:2])))])


def _has_script(texts: Sequence[str], script: str) -> bool:
    """In a tenth of the letters at least."""
    scripts = [found for found in map(script_of, "".join(texts)) if found]
    return 10 * scripts.count(script) >= len(scripts)


def _pieces(sentence: Passage) -> list[Passage]:
    if len(sentence.words) <= limits.CHAIN_TOKENS:
        return [sentence]
    firsts = word_tokens([sentence.sentence()]).cut(limits.CHAIN_TOKENS).firsts.tolist()
    return [sentence.part(*bounds) for bounds in pairwise(firsts)]
