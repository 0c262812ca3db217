"""The paragraphs of a raw document. A line break ends one, unless the lines were wrapped to a width."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise

_BREAKS = "\n\v\f\r\x85\u2028\u2029"
_LINE = re.compile(f"([^{_BREAKS}]*)(?:\r\n|[{_BREAKS}]|$)")
_CELL = re.compile(r"\S(?:[^\t]*\S)?")
_ENDS_IN_STOP = re.compile(r"""[.!?。！？…:：]["'”’」』)）\]]*\s*$""")
_FIRST_UNIT = re.compile("[\u2e80-\u9fff\uff00-\uffef]|[^\\s\u2e80-\u9fff]*")
_LIST_ITEM = re.compile(r"\s*(?:[-*•·#>]|\d+[.)])\s")
_NARROWEST, _NARROWEST_OF_TWO, _WIDEST = 36, 56, 132  # in columns
_MOST_LINES = 100
_SLACK = 4  # a wrapper may count the width otherwise


def paragraph_bounds(text: str) -> Iterator[tuple[int, int]]:
    """Without the white space round each. A tab ends one too."""
    lines = [match.span(1) for match in _LINE.finditer(text)] if not text.isprintable() else [(0, len(text))]
    for first, stop in wrapped_runs([text[start:end] for start, end in lines]):
        yield from (cell.span() for cell in _CELL.finditer(text, lines[first][0], lines[stop - 1][1]))


def wrapped_runs(lines: Sequence[str]) -> Iterator[tuple[int, int]]:
    """The first line of each paragraph, and the one after its last. A blank line is one of its own."""
    first = 0
    for number, line in enumerate([*lines, ""]):
        if not line.strip():
            ends = _paragraph_ends(lines[first:number]) if number > first else []
            yield from ((first + start, first + stop) for start, stop in pairwise([0, *ends]))
            yield from [(number, number + 1)] * (number < len(lines))
            first = number + 1


def unfinished_lines(lines: Sequence[str]) -> int:
    """How many of the last lines may be a wrapped paragraph that goes on."""
    if not lines or _width(lines[-1]) < _NARROWEST - _SLACK:
        return 0
    last = lines[-_MOST_LINES:]
    return next((count for count, line in enumerate(reversed(last)) if not line.strip()), len(last))


def _paragraph_ends(block: Sequence[str]) -> list[int]:
    """Wrapping shows in lines that are full, but stop in mid-sentence, and lead up to one that ends a sentence."""
    apart = list(range(1, len(block) + 1))
    if len(block) == 1 or max(map(len, block)) > _WIDEST or any("\t" in line.strip() for line in block):
        return apart
    widths = [_width(line.rstrip()) for line in block]
    widest = max(widths)
    if not (_NARROWEST if len(block) > 2 else _NARROWEST_OF_TWO) <= widest <= _WIDEST:
        return apart
    has_stop = [bool(_ENDS_IN_STOP.search(line[-20:])) for line in block]
    goes_on = [
        width + 1 + _width(_FIRST_UNIT.findall(following.strip())[0]) > widest - _SLACK
        and not _LIST_ITEM.match(following)
        for width, following in zip(widths, block[1:], strict=False)
    ] + [False]
    ends = [number for number, is_full in enumerate(goes_on, 1) if not is_full]
    runs = [(first, stop) for first, stop in pairwise([0, *ends]) if stop - first > 1]
    finished = sum(has_stop[stop - 1] for _, stop in runs)
    broken_off = sum(is_full and not stop for is_full, stop in zip(goes_on, has_stop, strict=True))
    is_wrapped = finished > 0.8 * len(runs) and 2 * broken_off > sum(goes_on) and 3 * sum(goes_on) >= len(block)
    return ends if is_wrapped else apart


def _width(text: str) -> int:
    return len(text) if text.isascii() else sum(1 + (unicodedata.east_asian_width(sign) in "WF") for sign in text)
