"""The records that `predict` returns. They are plain dictionaries, ready for JSON."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from heapq import nlargest
from itertools import islice
from operator import itemgetter
from typing import Any, NamedTuple, NotRequired, TypedDict

import numpy as np

Scored = list[tuple[str, float]]  # best first; the scores are probabilities

NO_TABLE = "This model has no table to show. Use `hanlex predict`."

_SCORE_DIGITS = 6


class Candidate(TypedDict):
    text: str
    score: float
    id: NotRequired[str]  # of a document, of which `text` is a snippet
    gloss: NotRequired[str]  # what a sense means
    evidence: NotRequired[str]  # the text or the examples that it rests on


class Hits(NamedTuple):
    """A query's documents, best first, as arrays."""

    ids: np.ndarray  # of str
    scores: np.ndarray


class Ranking(TypedDict):
    input: Any
    output: str | None
    candidates: list[Candidate]
    reply: NotRequired[str]  # of a dialogue


class Span(TypedDict):
    start: int
    end: int
    text: str
    label: str
    score: float
    parts: NotRequired[list["Span"]]  # the smaller units inside it


# Between spans, by their numbers. The referent is where a chain of links ends.
Link = TypedDict("Link", {"from": int, "to": int, "label": str, "score": float, "referent": NotRequired[int]})


class Marking(TypedDict):
    input: str
    spans: list[Span]
    links: NotRequired[list[Link]]


class Rows(list[dict[str, Any]]):
    """A table: the one result of a whole corpus."""


class Drawing(NamedTuple):
    """A tree for a report."""

    title: str
    edges: list[tuple[str, str]]  # a child and its parent
    heights: Mapping[str, float] = {}  # of a dendrogram's inner nodes


def markings(
    texts: Sequence[str],
    counts: np.ndarray,
    starts: np.ndarray,
    ends: np.ndarray,
    labels: list[str],
    scores: np.ndarray,
) -> list[Marking]:
    """`counts` says how many spans each text has. The others have one value for each span."""
    rounded = scores.astype(np.float64).clip(0, 1).round(_SCORE_DIGITS)
    rows = zip(starts.tolist(), ends.tolist(), labels, rounded.tolist(), strict=True)
    return [
        {
            "input": text,
            "spans": [
                {"start": start, "end": end, "text": text[start:end], "label": label, "score": score}
                for start, end, label, score in islice(rows, count)
            ],
        }
        for text, count in zip(texts, counts.tolist(), strict=True)
    ]


def ranking(item: Any, scored: Iterable[tuple[str, float]], **fields: Iterable[object]) -> Ranking:
    """`scored` comes best first. Each of `fields`, such as `gloss`, has a value for each candidate."""
    candidates: list[Any] = [{"text": text, "score": round(score, _SCORE_DIGITS)} for text, score in scored]
    for name, values in fields.items():
        for candidate, value in zip(candidates, values, strict=True):
            candidate[name] = value
    return ranking_of(item, candidates)


def ranking_of(item: Any, candidates: list[Any]) -> Ranking:
    return {"input": item, "output": candidates[0]["text"] if candidates else None, "candidates": candidates}


def alignment(item: Any, sources: Sequence[str], targets: Sequence[str], links: Mapping[tuple[int, int], float]) -> Any:
    """A ranking whose one candidate is the links in Pharaoh's notation, with the words that they count."""
    text = " ".join(f"{source}-{target}" for source, target in sorted(links))
    gloss = ", ".join(f"{sources[source]}→{targets[target]}" for source, target in sorted(links))
    result = ranking(item, [(text, sum(links.values()) / len(links))], gloss=[gloss]) if links else ranking(item, ())
    return {**result, "source_words": list(sources), "target_words": list(targets)}


def rankings(items: Sequence[Any], texts: Sequence[list[str]], scores: np.ndarray) -> list[Ranking]:
    """For many items at once. `scores` is [items, candidates], and an item may have fewer texts than that."""
    rounded = scores.astype(np.float64).round(_SCORE_DIGITS).tolist()
    return [
        {
            "input": item,
            "output": own[0] if own else None,
            "candidates": [{"text": text, "score": score} for text, score in zip(own, row, strict=False)],
        }
        for item, own, row in zip(items, texts, rounded, strict=True)
    ]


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
