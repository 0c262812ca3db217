"""Whole texts as a pretrained encoder's pieces, in overlapping windows, with our tokens found by their offsets."""

import unicodedata
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from hanlex.models.encoding.subwords import LONGEST_WORD, PretrainedWindows, open_tokenizer
from hanlex.text.key_index import Integers
from hanlex.text.tokens import flat
from hanlex.text.vocabulary import lengths_of, ranges

PLACES_IN_PIECE = 4  # a token has its piece alone, or ends it, opens it, or stands inside it
OVERLAP = 0.25  # of a window, at least

_BARE_SPACES = ("▁", "Ġ")  # pieces of their own, where no piece has both the space and the character after it


class Windows(NamedTuple):
    ids: Integers  # [windows, longest], with the special tokens and padding
    sizes: Integers  # [windows]
    owners: Integers  # [windows] the text that each is of
    places: Integers  # [pieces] in `ids` flattened; each in the window that gives it the most context


class TextWindows:
    def __init__(self, state: Mapping[str, Any]) -> None:
        self.tokenizer = open_tokenizer(state["tokenizer"])
        self.tokenizer.encode_special_tokens = True  # a [SEP] in a user's text is text
        self._cls, self._sep, self.padding, self._unknown = state["marks"]
        positions = state["config"].get("max_position_embeddings", 512) - 2  # RoBERTa's start at 2
        self.size = min(positions, state.get("longest") or 512)
        self._bare_spaces = [self.tokenizer.token_to_id(piece) or -1 for piece in _BARE_SPACES]

    def __call__(self, words: Sequence[str], lengths: Integers) -> list[Integers]:
        """An `EncoderBatch` for sentences of words, each of which ends in a space if one follows it."""
        words = [word if len(word) <= LONGEST_WORD else word[:LONGEST_WORD] + " " for word in map(encodable, words)]
        bounds = np.append(0, lengths.cumsum())
        texts = ["".join(words[first:stop]) for first, stop in pairwise(bounds.tolist())]
        ids, offsets, counts = self._pieces(texts)
        windows = self._windows(ids, counts)
        # From here on, offsets are into all the texts end to end.
        text_sizes = lengths_of(texts)
        starts, ends = offsets.T + np.repeat(text_sizes.cumsum() - text_sizes, counts)
        ends = np.maximum.accumulate(np.where(np.isin(ids, self._bare_spaces), starts, ends))
        word_ends = lengths_of(words).cumsum()
        word_starts = word_ends - lengths_of(words)
        sizes = lengths_of([word.rstrip() for word in words])
        is_fused = (sizes == 0) & (ranges(lengths) > 0)  # into the syllable before it
        lasts = np.repeat(counts.cumsum() - 1, lengths)
        firsts = np.minimum(ends.searchsorted(word_starts - is_fused, "right"), lasts)
        previous_ends = np.append(0, word_starts + sizes)[:-1]
        places_in_piece = (starts[firsts] < previous_ends) + 2 * (ends[firsts] > word_ends)
        return [windows.ids, windows.places[firsts], windows.sizes, places_in_piece]

    def of_texts(self, texts: Sequence[str], prefix: str = "") -> Windows:
        """Every window of a text opens with the prefix."""
        prefix = encodable(prefix)
        opening = self.tokenizer.encode(prefix.rstrip(), add_special_tokens=False).ids[: self.size // 2]
        gap = " " * prefix.endswith(" ")
        ids, _, counts = self._pieces([gap + encodable(text) for text in texts])
        return self._windows(ids, counts, opening)

    def of_spans(
        self, texts: Sequence[str], spans: Sequence[Sequence[tuple[int, int]]]
    ) -> tuple[Windows, Integers, Integers]:
        """With each span's first piece, and how many it touches. One that touches none takes the next, or the last."""
        ids, offsets, counts = self._pieces(texts)
        text_sizes, span_counts = lengths_of(texts) + 1, lengths_of(spans)
        text_starts = text_sizes.cumsum() - text_sizes
        starts, ends = offsets.T + np.repeat(text_starts, counts)
        ends = np.maximum.accumulate(np.where(np.isin(ids, self._bare_spaces), starts, ends))
        bounds = np.array([span for own in spans for span in own], dtype=np.int64).reshape(-1, 2)
        span_starts, span_ends = bounds.T + np.repeat(text_starts, span_counts)
        stops = np.repeat(counts.cumsum(), span_counts)
        firsts = np.minimum(ends.searchsorted(span_starts, "right"), stops - 1)
        touched = np.minimum(np.maximum.accumulate(starts).searchsorted(span_ends), stops) - firsts
        return self._windows(ids, counts), firsts, touched.clip(min=1)

    def _pieces(self, texts: Sequence[str]) -> tuple[Integers, Integers, Integers]:
        """Their ids, their [pieces, 2] offsets, and how many each text has, which is at least 1."""
        encodings = [self.tokenizer.encode(text, add_special_tokens=False) for text in texts]
        ids = [encoding.ids or [self._unknown] for encoding in encodings]
        offsets = [pair for encoding in encodings for pair in encoding.offsets or [(0, 0)]]
        return flat(ids), np.array(offsets, dtype=np.int64).reshape(-1, 2), lengths_of(ids)

    def _windows(self, ids: Integers, counts: Integers, opening: Sequence[int] = ()) -> Windows:
        head = [self._cls, *opening]
        room = max(self.size - len(head) - 1, 1)
        excess = (counts - room).clip(min=0)
        steps = np.ceil(excess / (room - int(room * OVERLAP))).astype(np.int64)  # [texts] windows after the first
        owners, numbers = np.repeat(np.arange(len(counts)), steps + 1), ranges(steps + 1)
        begins = (counts.cumsum() - counts)[owners] + numbers * excess[owners] // steps[owners].clip(min=1)
        sizes = counts[owners].clip(max=room)
        framed = np.full((len(owners), len(head) + sizes.max(initial=0) + 1), self.padding, dtype=np.int64)
        rows = np.repeat(np.arange(len(owners)), sizes)
        framed[:, : len(head)] = head
        framed[rows, len(head) + ranges(sizes)] = ids[begins[rows] + ranges(sizes)]
        framed[np.arange(len(owners)), len(head) + sizes] = self._sep
        # A window takes over in the middle of what it shares with the one before.
        takeovers = (begins + np.append(0, begins + sizes)[:-1]) // 2
        pieces = np.arange(len(ids))
        chosen = takeovers.searchsorted(pieces, "right") - 1
        places = chosen * framed.shape[1] + len(head) + pieces - begins[chosen]
        return Windows(framed, len(head) + sizes + 1, owners, places)


def windows_for(state: Mapping[str, Any]) -> TextWindows | PretrainedWindows:
    """A model reads as it was trained to, and those of format 1 tokenised each word alone."""
    return TextWindows(state) if state.get("reads_whole_texts") else PretrainedWindows(state)


def encodable(text: str) -> str:
    """Composed, and without lone surrogates. Widths are kept, since the encoder was pretrained with them."""
    return text if text.isascii() else unicodedata.normalize("NFC", text.encode(errors="replace").decode())
