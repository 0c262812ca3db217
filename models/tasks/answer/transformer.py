"""The best answers of `why`, with the sentences round them, put in a new order by a pretrained encoder.

A reader also marks the answer within each sentence. A sentence encoder compares whole sentences with the question.
"""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from hanlex.models.analysis.languages import is_mostly_english
from hanlex.models.encoding.frozen_vectors import FrozenVectors
from hanlex.models.encoding.span_reader import Reading, SpanReader
from hanlex.models.encoding.text_windows import encodable
from hanlex.models.method import require_between
from hanlex.models.stages import Stage
from hanlex.models.tasks.answer.question_words import is_question
from hanlex.models.tasks.answer.sentence_index import Answer
from hanlex.models.tasks.answer.why.why_answerer import WhyAnswerer, WhySettings

logger = logging.getLogger(__name__)

ENGLISH_READER = "distilbert/distilbert-base-cased-distilled-squad"
MULTILINGUAL_ENCODER = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"

_COSINE_SCALE = 5.0  # makes a cosine count as a reader's logit does
_TAUGHT_POWER = 0.3  # a learnt ranking's probabilities fall more steeply than the patterns' scores
_MOST_UNKNOWN = 0.4  # of a question's pieces
_SAMPLED_DOCUMENTS = 50


@dataclass
class TransformerSettings(WhySettings):
    """The encoder.

    Args:
        pretrained: The folder or hub name of a reader that marks answers, or of a sentence encoder. With auto, English
            documents get a reader, and others a multilingual sentence encoder.
        reread: How many of the best answers it reads, each with the two sentences on either side.
        keyword_weight: Of the score that `why` gives, beside the encoder's logit.
    """

    pretrained: str
    reread: int
    keyword_weight: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 1, 100, "reread")
        require_between(self, 0, 1000, "keyword_weight")


class Transformer(WhyAnswerer):
    Settings = TransformerSettings
    settings: TransformerSettings
    adjustable = (*WhyAnswerer.adjustable, "reread", "keyword_weight")

    def __init__(self, settings: TransformerSettings) -> None:
        super().__init__(settings)
        self.reader = SpanReader()
        self.encoder = FrozenVectors()

    def own_stages(self, entries: Sequence[Any], dev: Sequence[Any]) -> Iterator[Stage]:
        if (name := self.settings.pretrained) == "auto":
            sample = entries[:: len(entries) // _SAMPLED_DOCUMENTS + 1]
            is_english = is_mostly_english([" ".join(entry.sentences) for entry in sample])
            name = ENGLISH_READER if is_english else MULTILINGUAL_ENCODER
        if SpanReader.can_open(name):
            self.reader.fetch(name)
        else:
            self.encoder.freeze(name)
        return super().own_stages(entries, dev)

    def ranked(self, question: str, scope: range) -> list[Answer]:
        """The sentences that were read share a probability of 1, and the others follow."""
        answers = super().ranked(question, scope)
        near = {number for answer in answers[: self.settings.reread] for number in self._near(answer.sentence).values()}
        numbers = sorted(number for number in near if not is_question(self.sentence(number)))
        if not (numbers and self._knows_the_script(question)):
            return answers
        by_sentence = {answer.sentence: answer for answer in answers}
        known = [by_sentence.get(number, Answer(0, number, self.sentence(number), "retrieved")) for number in numbers]
        readings = self._read(question, known)
        keywords = np.array([answer.score for answer in known]) ** (_TAUGHT_POWER if self.is_taught else 1)
        logits = np.array([reading.logit for reading in readings]) + self.settings.keyword_weight * keywords
        chances = np.exp(logits - np.logaddexp.reduce(logits)).tolist()
        read = [
            Answer(chance, answer.sentence, reading.answer, "read" if self.reader.is_loaded else answer.how)
            for answer, reading, chance in zip(known, readings, chances, strict=True)
        ]
        unread = [
            answer._replace(score=answer.score * min(chances)) for answer in answers if answer.sentence not in near
        ]
        return sorted(read, key=lambda answer: -answer.score) + unread

    def _read(self, question: str, answers: Sequence[Answer]) -> list[Reading]:
        numbers = [answer.sentence for answer in answers]
        if self.reader.is_loaded:
            return self.reader(
                question, [list(map(self.sentence, own)) for _, own in groupby(numbers, self.document_of)]
            )
        sentences = self.encoder.of_texts(list(map(self.sentence, numbers)))
        cosines = (sentences @ self.encoder.of_texts([question], are_queries=True)[0]).tolist()
        return [Reading(_COSINE_SCALE * cosine, answer.text) for cosine, answer in zip(cosines, answers, strict=True)]

    def _knows_the_script(self, question: str) -> bool:
        tokenizer = (self.reader if self.reader.is_loaded else self.encoder).windows.tokenizer
        pieces = tokenizer.encode(encodable(question), add_special_tokens=False).tokens
        if pieces.count(getattr(tokenizer.model, "unk_token", "")) <= _MOST_UNKNOWN * len(pieces):
            return True
        logger.warning(
            "The encoder cannot read %r, so keywords alone answer it. The default reader takes English. "
            "For Korean and Chinese, train with --model.pretrained %s.",
            question[:40],
            MULTILINGUAL_ENCODER,
        )
        return False
