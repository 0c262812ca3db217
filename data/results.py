"""The records that `predict` returns. They are plain dictionaries, ready for JSON."""

from collections.abc import Iterable
from typing import TypedDict


class Candidate(TypedDict):
    text: str
    score: float


class Ranking(TypedDict):
    input: str
    output: str | None
    candidates: list[Candidate]


def ranking(item: str, scored: Iterable[tuple[str, float]]) -> Ranking:
    """`scored` comes best first."""
    candidates: list[Candidate] = [{"text": text, "score": score} for text, score in scored]
    return {"input": item, "output": candidates[0]["text"] if candidates else None, "candidates": candidates}
