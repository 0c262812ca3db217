"""What a report needs of each result, read from its shape alone."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from hanlex.core.results import Hits
from hanlex.eval.report.arcs import arcs_of, has_trees
from hanlex.eval.report.markup import Markup, tag
from hanlex.eval.report.plots import Points
from hanlex.eval.scores import Scores

_NONE = "(none)"
_SHOWN_CHARACTERS = 400
_FEWEST_IN_A_BIN = 3


class Decisions(NamedTuple):
    confidences: np.ndarray
    right: np.ndarray  # from 0 to 1
    wanted: float  # how many right decisions there could have been


class Error(NamedTuple):
    item: object
    expected: object
    predicted: object
    score: float


def decisions_of(scores: Scores) -> Decisions | None:
    """One for each span, arc or ranking. None where the results have no scores."""
    first = scores.results[0]
    if not isinstance(first, Mapping) or not first.keys() & {"spans", "sentences", "candidates", "score"}:
        return None
    if has_trees(scores):
        sides = [({arc.key for arc in true}, found) for true, found in map(arcs_of, scores.records, scores.results)]
        pairs = [(arc.score, arc.key in true) for true, found in sides for arc in found]
        wanted = sum(len(true) for true, _ in sides)
    elif _marks_spans(scores):
        golds = list(map(_gold_spans, scores.records))
        pairs = [
            (span["score"], _key(span) in gold)
            for gold, result in zip(golds, scores.results, strict=True)
            for span in result["spans"]
        ]
        wanted = sum(map(len, golds))
    else:
        pairs, wanted = list(zip(map(_confidence, scores.results), scores.by_item, strict=True)), len(scores.counts)
    confidences, right = np.array(pairs, dtype=np.float64).reshape(-1, 2).T
    return Decisions(confidences, right, wanted) if len(pairs) else None


def reliability(decisions: Decisions) -> Points:
    """The mean confidence and the share right, in ten bins. Nothing if the scores are no probabilities."""
    if decisions.confidences.min() < 0 or decisions.confidences.max() > 1:
        return []
    bins = (decisions.confidences * 10).astype(int).clip(max=9)
    sizes, sure, right = (np.bincount(bins, weights, 10) for weights in (None, decisions.confidences, decisions.right))
    return [
        (sure[position] / size, right[position] / size)
        for position, size in enumerate(sizes)
        if size >= min(_FEWEST_IN_A_BIN, sizes.max())
    ]


def precision_recall(scores: Scores, decisions: Decisions | None) -> Points:
    """As the least sure decisions are left out; or for retrieved documents, as the list is cut shorter."""
    if isinstance(scores.results[0], Hits):
        depths = np.array([1, 2, 3, 5, 10, 20, 30, 50, 100, 200, 500, 1000])
        relevant = [{name for name, grade in query.grades.items() if grade > 0} for query in scores.records]
        ranks = [
            np.flatnonzero([name in relevant_ids for name in hits.ids])
            for relevant_ids, hits in zip(relevant, scores.results, strict=True)
        ]
        hit_counts = np.array([query_ranks.searchsorted(depths) for query_ranks in ranks])
        recalls = hit_counts / np.array([max(len(relevant_ids), 1) for relevant_ids in relevant])[:, None]
        return list(zip(recalls.mean(0), hit_counts.mean(0) / depths, strict=True))
    if decisions is None:
        return []
    order = np.argsort(-decisions.confidences, kind="stable")
    ends = np.flatnonzero(np.diff(decisions.confidences[order], append=-np.inf))
    ends = np.unique(ends[ends.searchsorted(np.linspace(0.02, 1, 50) * ends[-1]).clip(max=len(ends) - 1)])
    right = decisions.right[order].cumsum()[ends]
    return list(zip(right / max(decisions.wanted, 1), right / (ends + 1), strict=True))


def confusions(scores: Scores) -> Counter[tuple[str, str]]:
    """Of true and predicted labels. A span that the other side has no match for is confused with none."""
    table = scores.details.get("confusion", {})
    counts = Counter(
        {(true, predicted or _NONE): count for true, row in table.items() for predicted, count in row.items()}
    )
    if _marks_spans(scores):
        for record, result in zip(scores.records, scores.results, strict=True):
            gold, predicted = (
                {span[:2]: span[2] for span in side} for side in (_gold_spans(record), map(_key, result["spans"]))
            )
            counts.update(
                (gold.get(place, _NONE), predicted.get(place, _NONE))
                for place in sorted(gold.keys() | predicted.keys())
            )
    return counts if len({label for pair in counts for label in pair} - {_NONE}) > 1 else Counter()


def worst_errors(
    scores: Scores, items: Sequence[Any], count: int, expected: Callable[[Any], Any] | None = None
) -> Iterator[Error]:
    """Those with the most wrong spans; or with the lowest score, and of those the most confident."""
    cases = list(zip(items, scores.records, scores.results, scores.by_item.tolist(), strict=True))
    if _marks_spans(scores):
        wrong = [
            (_gold_spans(record), set(map(_key, result["spans"])), result["input"], score)
            for _, record, result, score in cases
        ]
        for gold, predicted, text, score in sorted(wrong, key=lambda case: -len(case[0] ^ case[1]))[:count]:
            if gold != predicted:
                yield Error(_shown(text), _spans(text, gold - predicted), _spans(text, predicted - gold), score)
        return
    flawed = sorted((case for case in cases if case[3] < 1), key=lambda case: (case[3], -_confidence(case[2])))
    for item, record, result, score in flawed[:count]:
        given = list(item.values()) if isinstance(item, Mapping) else [item]
        others = [value for value in (record if isinstance(record, tuple) else [record]) if value not in given]
        yield Error(_shown(item), _shown(expected(record) if expected else others), _shown(_answer(result)), score)


def _marks_spans(scores: Scores) -> bool:
    """Whether the spans themselves are what is scored."""
    return (
        isinstance(scores.results[0], Mapping) and "spans" in scores.results[0] and hasattr(scores.records[0], "spans")
    )


def _gold_spans(record: Any) -> set[tuple[int, int, str]]:
    return set(zip(*record.spans or (), strict=True))


def _key(span: Mapping[str, Any]) -> tuple[int, int, str]:
    return span["start"], span["end"], span["label"]


def _confidence(result: Any) -> float:
    best = (
        (result.get("candidates") or result.get("links") or result.get("spans") or [result])[0]
        if isinstance(result, Mapping)
        else {}
    )
    return float(best.get("score") or 0)


def _answer(result: Any) -> object:
    if isinstance(result, Hits):
        return result.ids[:10].tolist()
    if "candidates" in result:
        return [f"{candidate['text']} ({candidate['score']:.2f})" for candidate in result["candidates"][:3]]
    if "links" in result:
        return [" → ".join(result["spans"][link[end]]["text"] for end in ("from", "to")) for link in result["links"]]
    return result


def _spans(text: str, spans: set[tuple[int, int, str]]) -> Markup:
    return tag(
        "span", *(tag("mark", _shown(text[start:end]), tag("small", label)) for start, end, label in sorted(spans)[:20])
    )


def _shown(value: object) -> str:
    if isinstance(value, Mapping):
        value = [f"{name}: {_shown(part)}" for name, part in value.items()]
    text = ", ".join(map(_shown, value)) if isinstance(value, list | tuple) else str(value)
    return text if len(text) <= _SHOWN_CHARACTERS else f"{text[:_SHOWN_CHARACTERS]}…"
