"""Words as the ids of their characters or subwords, for a neural encoder."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from tokenizers import Tokenizer, models, trainers

from hanlex.text.key_index import Integers
from hanlex.text.unicode import usual_spelling
from hanlex.text.vocabulary import Vocabulary, lengths_of, pad, ranges

_UNKNOWN = "[UNK]"
_MOST_PIECES = 16  # of a word
LONGEST_WORD = 100


class Pieces(NamedTuple):
    ids: Integers  # of all the words, end to end
    counts: Integers  # [words], at least 1


def train_tokenizer(words: Sequence[str], subwords: int) -> Tokenizer:
    """Byte-pair encoding with so many merges; with none, characters. A character seen once is left unknown."""
    texts = [usual_spelling(word)[:LONGEST_WORD] for word in words]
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
        prefix + usual_spelling(word[:LONGEST_WORD]).encode(errors="replace").decode() for word in distinct.entries
    ]
    cuts = [tokenizer.encode(text, add_special_tokens=False).ids[:_MOST_PIECES] or [unknown] for text in texts]
    ids = np.array([piece for cut in cuts for piece in cut], dtype=np.int64)
    sizes = lengths_of(cuts)
    numbers = distinct.encode([words])[0]
    counts = sizes[numbers]
    return Pieces(ids[np.repeat((sizes.cumsum() - sizes)[numbers], counts) + ranges(counts)], counts)


def open_tokenizer(saved: str) -> Tokenizer:
    return Tokenizer.from_str(saved)


class PretrainedWindows:
    """How a pretrained encoder of format 1 reads: each word is tokenised alone, whatever stands beside it."""

    def __init__(self, state: Mapping[str, Any]) -> None:
        self._state = state
        self.tokenizer = open_tokenizer(state["tokenizer"])
        self._window = max(min(state["config"].get("max_position_embeddings", 512), 512) - 20, 1)

    def __call__(self, words: Sequence[str], lengths: Integers) -> list[Integers]:
        """[windows, pieces] ids, each word's first piece among them, and the windows' sizes."""
        words = [word.removesuffix(" ") for word in words]
        cls_id, sep_id, pad_id, unknown_id = self._state["marks"]  # the special tokens
        is_byte_level = "ByteLevel" in self._state["tokenizer"][:4000]
        ids, counts = cut_words(self.tokenizer, words, unknown_id, " " if is_byte_level else "")
        before = counts.cumsum() - counts
        within = before - np.repeat(before[(lengths.cumsum() - lengths)[lengths > 0]], lengths[lengths > 0])
        windows = ((ranges(lengths) == 0) | (np.diff(within // self._window, prepend=0) != 0)).cumsum() - 1
        sizes = np.bincount(windows, counts).astype(np.int64)
        framed = np.pad(pad(ids, sizes), ((0, 0), (1, 1)), constant_values=-1)
        framed[:, 0], framed[np.arange(len(sizes)), sizes + 1] = cls_id, sep_id
        firsts = windows * framed.shape[1] + 1 + before - (sizes.cumsum() - sizes)[windows]
        return [np.where(framed < 0, pad_id, framed), firsts, sizes + 2]
