"""The best texts made of one choice for each of several parts."""

from collections.abc import Iterator, Sequence
from heapq import nlargest
from operator import itemgetter
from typing import Any

from hanlex.core.results import Scored


def best_concatenations(choices: Sequence[Scored], top_k: int) -> Scored:
    """The best texts made of one choice for each part, scored by the product."""
    if len(choices) < 2:
        return choices[0][:top_k] if choices else []
    # A hypothesis is a score and a linked list, which keeps the time linear in the number of words.
    best: list[tuple[float, Any]] = [(1.0, None)]
    top_score = 1.0
    for options in choices:
        extended = ((score * share, (text, before)) for score, before in best for text, share in options[:top_k])
        best = nlargest(top_k, extended, key=itemgetter(0))
        scale = best[0][0] or 1.0  # scores are kept relative to the best, so a long text cannot underflow
        best, top_score = [(score / scale, path) for score, path in best], top_score * scale
    texts: dict[str, float] = {}
    for score, path in best:
        texts.setdefault("".join(reversed(list(_unlink(path)))), score * top_score)
    return list(texts.items())


def _unlink(path: Any) -> Iterator[str]:
    while path is not None:
        text, path = path
        yield text
