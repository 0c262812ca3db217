"""Longest match from the left and from the right, in many windows of one text at once."""

import torch
from torch import Tensor

_NO_WORD = -1


class WindowCuts:
    def __init__(self, length: int, firsts: Tensor, sizes: Tensor, words: Tensor) -> None:
        """From every place where a listed word stands in the text of this length, and that word's number."""
        self.length = length
        self._sizes = torch.arange(1, 1 + (int(sizes.max()) if len(sizes) else 1), device=firsts.device)
        # [direction, place, size] the word that starts there. From the right, places count from the text's end.
        self._words = words.new_full((2, length, len(self._sizes)), _NO_WORD, dtype=torch.int32)
        self._words[0, firsts, sizes - 1] = self._words[1, length - firsts - sizes, sizes - 1] = words.int()

    def bounds(self, firsts: Tensor, stops: Tensor, left_out: Tensor, backward: bool) -> Tensor:
        """[windows, longest + 1] whether a word starts or ends at each offset. Each window does without one word."""
        lengths = stops - firsts
        bounds = lengths.new_zeros(len(lengths), int(lengths.max()) + 1, dtype=torch.bool)
        origins = self.length - stops if backward else firsts
        rows, done = torch.arange(len(lengths), device=lengths.device), torch.zeros_like(lengths)
        while len(rows):
            rest = lengths[rows] - done
            bounds[rows, rest if backward else done] = True
            going_on = rest.nonzero()[:, 0]
            rows, done, rest = rows[going_on], done[going_on], rest[going_on]
            words = self._words[int(backward)].index_select(0, origins[rows] + done)
            fits = (words != _NO_WORD) & (words != left_out[rows, None]) & (self._sizes <= rest[:, None])
            done = done + (fits * self._sizes).amax(1).clamp(min=1)
        return bounds
