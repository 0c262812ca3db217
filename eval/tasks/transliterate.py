"""Transliteration metrics. Any reference counts, and case and Unicode form do not."""

from collections.abc import Sequence

from rapidfuzz.distance import Indel, LCSseq, Levenshtein

from hanlex.core.results import Ranking
from hanlex.data.records.pairs import Pair, describe_pairs, read_pairs
from hanlex.data.records.text_items import read_sources
from hanlex.eval.scores import means
from hanlex.eval.task import Task
from hanlex.text.unicode import comparable

CANDIDATES = 5
_METRICS = ("accuracy", "top5", "character_accuracy", "mean_f", "mrr")


def count(pair: Pair, result: Ranking) -> list[float]:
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


def _character_accuracy(output: str, references: Sequence[str]) -> float:
    """(length - edits) / length of the reference, and never below zero, as Oh and Choi define it."""
    return max(0.0, *(1 - Levenshtein.distance(output, text) / len(text) for text in references))


def _f_score(output: str, references: Sequence[str]) -> float:
    """The F of the longest common subsequence with the reference that the fewest insertions and deletions reach."""
    closest = min(references, key=lambda text: Indel.distance(output, text))
    return 2 * LCSseq.similarity(output, closest) / (len(output) + len(closest))


TASK = Task(
    read=read_pairs,
    describe=describe_pairs,
    item=lambda pair: pair.source,
    judge=means(count, *_METRICS),
    top_k=CANDIDATES,
    read_items=read_sources,
)
