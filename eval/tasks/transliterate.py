"""Transliteration metrics. Any reference counts, and case and Unicode form do not."""

from collections.abc import Sequence
from functools import partial

from rapidfuzz.distance import Indel, LCSseq, Levenshtein

from hanlex.core.results import Ranking
from hanlex.data.records.pairs import (
    ORIGIN_HEADINGS,
    NamePair,
    describe_pairs,
    origin_of,
    read_name_pairs,
)
from hanlex.data.records.text_items import read_sources
from hanlex.eval.scores import item_by_item, ratios
from hanlex.eval.task import Task
from hanlex.text.unicode import comparable

CANDIDATES = 5
_METRICS = ("accuracy", "top5", "character_accuracy", "mean_f", "mrr")
_BY_KIND = ("accuracy_listed", "accuracy_unlisted", "share_listed", "share_for_review", "errors_for_review")


def count(pair: NamePair, result: Ranking) -> list[float]:
    references = [comparable(target) for target in pair.targets]
    candidates = [comparable(candidate["text"]) for candidate in result["candidates"][:CANDIDATES]]
    rank = next((rank for rank, text in enumerate(candidates, 1) if text in references), 0)
    best = candidates[0] if candidates else ""
    return [
        rank == 1,
        rank > 0,
        _character_accuracy(best, references),
        _f_score(best, references),
        1 / rank if rank else 0.0,
    ]


def count_all(pair: NamePair, result: Ranking) -> list[float]:
    """A numerator and a denominator for each metric."""
    values = count(pair, result)
    is_right, is_listed, is_flagged = values[0], result.get("listed", False), result.get("review", False)
    return [
        *(part for value in values for part in (value, 1)),
        *(is_right and is_listed, is_listed),
        *(is_right and not is_listed, not is_listed),
        *(is_listed, 1),
        *(is_flagged, 1),
        *(is_flagged and not is_right, not is_right),
    ]


def item_of(pair: NamePair) -> str | dict[str, str]:
    return {"text": pair.source, "origin": origin_of(pair)} if origin_of(pair) else pair.source


def _character_accuracy(output: str, references: Sequence[str]) -> float:
    """(length - edits) / length of the reference, and never below zero, as Oh and Choi define it."""
    return max(0.0, *(1 - Levenshtein.distance(output, text) / len(text) for text in references))


def _f_score(output: str, references: Sequence[str]) -> float:
    """The F of the longest common subsequence with the reference that the fewest insertions and deletions reach."""
    closest = min(references, key=lambda text: Indel.distance(output, text))
    return 2 * LCSseq.similarity(output, closest) / (len(output) + len(closest))


TASK = Task(
    read=read_name_pairs,
    describe=describe_pairs,
    item=item_of,
    expected=lambda pair: pair.targets,
    judge=item_by_item(count_all, ratios(*_METRICS, *_BY_KIND)),
    top_k=CANDIDATES,
    read_items=partial(read_sources, extra={"origin": ORIGIN_HEADINGS}),
    has_fields=True,
)
