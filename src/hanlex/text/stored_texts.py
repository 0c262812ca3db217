"""Many texts in one array of UTF-8."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from hanlex.text.key_index import Integers


def utf8(text: str) -> bytes:
    return text.encode(errors="replace")


@dataclass(frozen=True)
class StoredTexts:
    content: NDArray[np.uint8] = field(default_factory=lambda: np.empty(0, dtype=np.uint8))
    starts: Integers = field(default_factory=lambda: np.zeros(1, dtype=np.int64))

    @classmethod
    def of(cls, texts: Sequence[str]) -> "StoredTexts":
        starts = np.cumsum([0, *(len(text if text.isascii() else utf8(text)) for text in texts)])
        content = np.empty(starts[-1], dtype=np.uint8)
        for text, start, end in zip(texts, starts[:-1].tolist(), starts[1:].tolist(), strict=True):
            content.data[start:end] = utf8(text)
        return cls(content, starts)

    def __getitem__(self, number: int) -> str:
        return str(self.content.data[self.starts[number] : self.starts[number + 1]], "utf-8")

    def __iter__(self) -> Iterator[str]:
        return map(self.__getitem__, range(len(self.starts) - 1))

    def excerpts(self, numbers: Integers, offsets: Integers, size: int) -> list[str]:
        """Up to `size` bytes from each offset, on one line. One that is cut short ends in a whole word and …"""
        firsts = self.starts[numbers] + offsets
        ends = self.starts[numbers + 1]
        view = self.content.data
        excerpts = []
        for first, end in zip(firsts.tolist(), ends.tolist(), strict=True):
            text = str(view[first : min(end, first + size)], "utf-8", "ignore").replace("\n", " ")
            if end > first + size:
                text = f"{text[:space] if (space := text.rfind(' ', -20)) > 0 else text}…"
            excerpts.append(text)
        return excerpts
