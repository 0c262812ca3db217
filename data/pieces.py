"""Words as the ids of their characters or subwords, for a neural encoder."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from tokenizers import Tokenizer, models, trainers

from hanlex.data.key_index import Integers
from hanlex.data.text import usual_spelling
from hanlex.data.vocabulary import Vocabulary, lengths_of, ranges

_UNKNOWN = "[UNK]"
_MOST_PIECES = 16  # of a word
_LONGEST_WORD = 100


class Pieces(NamedTuple):
    ids: Integers  # of all the words, end to end
    counts: Integers  # [words], at least 1


def train_tokenizer(words: Sequence[str], subwords: int) -> Tokenizer:
    """Byte-pair encoding with so many merges; with none, characters. A character seen once is left unknown."""
    texts = [usual_spelling(word)[:_LONGEST_WORD] for word in words]
    alphabet = sorted(character for character, count in Counter("".join(texts)).items() if count > 1)
    tokenizer = Tokenizer(models.BPE(unk_token=_UNKNOWN))
    options: dict[str, Any] = {"initial_alphabet": alphabet, "limit_alphabet": len(alphabet), "show_progress": False}
    trainer = trainers.BpeTrainer(
        vocab_size=1 + len(alphabet) + subwords, special_tokens=[_UNKNOWN], min_frequency=2, **options
    )
    tokenizer.train_from_iterator(texts, trainer)
    return tokenizer


def cut_words(tokenizer: Tokenizer, words: Sequence[str], unknown: int = 0, prefix: str = "") -> Pieces:
    """Each distinct word is cut once."""
    distinct = Vocabulary(words)
    texts = [
        prefix + usual_spelling(word[:_LONGEST_WORD]).encode(errors="replace").decode() for word in distinct.entries
    ]
    cuts = [tokenizer.encode(text, add_special_tokens=False).ids[:_MOST_PIECES] or [unknown] for text in texts]
    ids, sizes = np.array([piece for cut in cuts for piece in cut], dtype=np.int64), lengths_of(cuts)
    numbers = distinct.encode([words])[0]
    counts = sizes[numbers]
    return Pieces(ids[np.repeat((sizes.cumsum() - sizes)[numbers], counts) + ranges(counts)], counts)
