"""The entities of analysed documents, from a model of the task `ner`."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

from hanlex.core.results import AnalyzedSentence, Document, Span
from hanlex.data.formats.conllu_writer import UNIVERSAL_TAGS
from hanlex.text.sentences import Sentence


def entities_in(documents: Sequence[Document], recognizer: Any) -> list[list[Span]]:
    """One that learnt from words with universal tags is given ours. Any other reads the text in its own way."""
    tags = recognizer.tokenizer.tags.entries
    takes_words = bool(tags) and UNIVERSAL_TAGS.issuperset(tags)
    sentences = [sentence for document in documents for sentence in document["sentences"]]
    items = [_tagged(sentence) if takes_words else _one_line(sentence) for sentence in sentences]
    results = zip(sentences, recognizer.predict(items, 1) if items else (), strict=True)
    return [
        [
            _shifted(span, sentence)
            for sentence, result in islice(results, len(document["sentences"]))
            for span in result["spans"]
        ]
        for document in documents
    ]


def _tagged(sentence: AnalyzedSentence) -> Sentence:
    words, shift = sentence["words"], sentence["start"]
    starts, ends = [word["start"] - shift for word in words], [word["end"] - shift for word in words]
    forms, tags = [word["text"] for word in words], [word["upos"] or "" for word in words]
    return Sentence(_one_line(sentence), forms, starts, ends, tags)


def _shifted(span: Span, sentence: AnalyzedSentence) -> Span:
    text, shift = sentence["text"][span["start"] : span["end"]], sentence["start"]
    return {**span, "start": shift + span["start"], "end": shift + span["end"], "text": text}


def _one_line(sentence: AnalyzedSentence) -> str:
    """A line break in a sentence is only where it was wrapped, so it ends no entity."""
    return sentence["text"].replace("\n", " ").replace("\r", " ")
