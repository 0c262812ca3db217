"""A document's sentences."""

import re
from collections.abc import Iterator

_ALWAYS_ENDS = r"[。！？\n]|[!?](?!\w)"
_FULL_STOP = r"""\.(?<!\b[A-Z]\.)(?=["'”’)]*(?:\s|$))"""  # only before a space, and not after an initial
_CLOSING_PUNCTUATION = r"""[。！？!?"'”’」』)）]*"""
_END = re.compile(rf"(?:{_ALWAYS_ENDS}|{_FULL_STOP}){_CLOSING_PUNCTUATION}\s*")
_SPACE = re.compile(r"(?s).*[\s，、；,;]")


def sentence_bounds(text: str, longest: int) -> Iterator[tuple[int, int]]:
    """They cover the text. A longer one is cut after a space or a comma, or failing that anywhere."""
    start = 0
    for end in (*(match.end() for match in _END.finditer(text)), len(text)):
        while end - start > longest:
            gap = _SPACE.match(text, start + longest // 2, start + longest)
            cut = gap.end() if gap else start + longest
            yield start, cut
            start = cut
        if end > start:
            yield start, end
        start = end


def sentences_of(text: str, longest: int = 1000) -> list[str]:
    return [sentence for start, end in sentence_bounds(text, longest) if (sentence := text[start:end].strip())]


def passages_of(text: str, longest: int) -> Iterator[str]:
    """As many whole sentences as fit."""
    start = 0
    for first, end in sentence_bounds(text, longest):
        if end - start > longest:
            yield text[start:first]
            start = first
    yield text[start:]
