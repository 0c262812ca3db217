"""Where in a passage the answer to a question stands, by an encoder that was trained to mark it, as on SQuAD."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import torch
from tokenizers import Encoding
from torch import Tensor

from hanlex.core.batching import batch_by_size
from hanlex.models.encoding.cross_encoder import PairEncoder
from hanlex.models.encoding.sentence_encoder import PADDED_PIECES, encoder_file
from hanlex.models.encoding.text_windows import encodable
from hanlex.text.vocabulary import lengths_of

_LONGEST_ANSWER = 40  # pieces


class Reading(NamedTuple):
    logit: float  # that the answer is in a sentence, summed over its spans
    answer: str  # the best of those


class SpanReader(PairEncoder):
    auto_class = "AutoModelForQuestionAnswering"

    @staticmethod
    def can_open(name: str) -> bool:
        """Whether this folder or hub name is of a reader. If it is of nothing, whoever opens it says so."""
        try:
            architectures = encoder_file(name, "config.json").get("architectures") or ()
        except (OSError, ValueError):
            return False
        return any(architecture.endswith("ForQuestionAnswering") for architecture in architectures)

    def forward(self, question: str, passages: Sequence[Sequence[str]]) -> list[Reading]:
        """One for each sentence of each passage. No span crosses the end of a sentence."""
        passages = [list(map(encodable, sentences)) for sentences in passages]
        texts = [" ".join(sentences) for sentences in passages]
        windows = [(number, pair) for number, text in enumerate(texts) for pair in self._pairs(question, text)]
        readings = [[Reading(-torch.inf, sentence) for sentence in sentences] for sentences in passages]
        for rows in batch_by_size([len(pair) for _, pair in windows], PADDED_PIECES):
            outputs = self._outputs([windows[row][1] for row in rows])
            for row, starts, ends in zip(rows, outputs.start_logits.cpu(), outputs.end_logits.cpu(), strict=True):
                number, pair = windows[row]
                for sentence, reading in _readings(pair, passages[number], starts[:, None] + ends):
                    readings[number][sentence] = max(readings[number][sentence], reading)
        return [reading for passage_readings in readings for reading in passage_readings]


def _readings(pair: Encoding, sentences: Sequence[str], logits: Tensor) -> Iterator[tuple[int, Reading]]:
    """Of the sentences in one window, from its [first piece, last piece] logits. A span is of whole words."""
    text, offsets, words = " ".join(sentences), pair.offsets, pair.word_ids
    pieces = [piece for piece, sequence in enumerate(pair.sequence_ids) if sequence == 1]
    owners = (lengths_of(sentences) + 1).cumsum().searchsorted([offsets[piece][1] for piece in pieces])
    for sentence in sorted(set(owners.tolist())):
        first, count = pieces[owners.searchsorted(sentence)], int((owners == sentence).sum())
        spans = logits[first : first + count, first : first + count]
        spans = spans.masked_fill(torch.ones_like(spans).triu().tril(_LONGEST_ANSWER) == 0, -torch.inf)
        start, end = (first + place for place in divmod(int(spans.argmax()), count))
        while start > first and words[start - 1] == words[start]:
            start -= 1
        while end < first + count - 1 and words[end + 1] == words[end]:
            end += 1
        answer = text[offsets[start][0] : offsets[end][1]].strip()
        yield sentence, Reading(float(spans.logsumexp((0, 1))), answer or sentences[sentence])
