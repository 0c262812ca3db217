"""Metrics of `new-words`. The items are a corpus's repeated strings, and one is a word if it is a token there."""

from collections.abc import Sequence

import numpy as np

from hanlex.core.errors import HanlexError
from hanlex.core.results import Row
from hanlex.data.records.word_corpora import read_corpus, read_texts
from hanlex.eval.scores import Scores, f1_of_counts
from hanlex.eval.task import Task
from hanlex.text.sentences import Sentence, describe_sentences
from hanlex.text.tokens import folded_words


def judge(corpus: Sequence[Sentence], table: Sequence[Row]) -> Scores:
    """As `eval.spans` counts, for each string in alphabetical order, so that two models' counts pair up."""
    words = set(folded_words(list({word for sentence in corpus for word in sentence.words})))
    if not words or not table:
        raise HanlexError("Scoring needs text that is cut into words, and long enough to repeat some strings.")
    judged = sorted(zip(folded_words([row["word"] for row in table]), range(len(table)), strict=True))
    truths = [text in words for text, _ in judged]
    rows = [table[number] for _, number in judged]
    counts = [(row["is_word"] and truth, row["is_word"], truth) for row, truth in zip(rows, truths, strict=True)]
    expected = [{"is_word": truth} for truth in truths]
    return Scores(np.array(counts, dtype=np.float64), f1_of_counts, records=expected, results=rows)


TASK = Task(
    read=read_corpus,
    describe=describe_sentences,
    item=lambda sentence: sentence.text,
    judge=judge,
    shape="table",
    read_items=read_texts,
    needs_no_labels=True,
)
