"""Feature selection, dependent Bayes models and incremental clustering, in plain loops."""

import math
from collections import Counter
from collections.abc import Sequence

Vector = Sequence[float]


def feature_merit(present: Vector, labels: Sequence[int], weighted: bool) -> float:
    merit, total = 0.0, len(labels)
    for label in set(labels):
        if joint := sum(value for value, own in zip(present, labels, strict=True) if own == label) / total:
            merit += (joint if weighted else 1) * math.log2(
                joint / (sum(present) / total * labels.count(label) / total)
            )
    return merit


def causal_scores(
    cases: Sequence[Vector], labels: Sequence[int], case: Vector, most: int, threshold: float
) -> list[float]:
    scores = []
    for label in sorted(set(labels)):
        own = [one for one, its in zip(cases, labels, strict=True) if its == label]
        score = math.log(len(own) / len(cases))
        for feature, is_present in enumerate(case):
            chance = (sum(one[feature] for one in own) + 1) / (len(own) + 2)
            information = {other: _information(own, feature, other) for other in range(len(case)) if other != feature}
            for parent in _strongest(information, most, threshold):
                if is_present and case[parent]:
                    caused = sum(one[feature] * one[parent] for one in own) / (sum(one[parent] for one in own) + 1)
                    chance += caused * (1 - chance)
            score += math.log(chance if is_present else 1 - chance)
        scores.append(score)
    return scores


def limited_scores(
    cases: Sequence[Vector], labels: Sequence[int], case: Vector, most: int, threshold: float
) -> list[float]:
    classes = [[one for one, its in zip(cases, labels, strict=True) if its == label] for label in sorted(set(labels))]
    scores = [math.log(len(own) / len(cases)) for own in classes]
    for feature, value in enumerate(case):
        information = {
            other: sum(len(own) / len(cases) * _information(own, feature, other) for own in classes)
            for other in range(feature)
        }
        parents = _strongest(information, most, threshold)
        for label, own in enumerate(classes):
            alike = [one[feature] for one in own if all(one[parent] == case[parent] for parent in parents)]
            scores[label] += math.log((alike.count(value) + 1) / (len(alike) + 2))
    return scores


def incremental_clusters(vectors: Sequence[Vector], threshold: float) -> list[list[int]]:
    clusters: list[list[int]] = []
    for number, vector in enumerate(vectors):
        if any(vector):
            centroids = (
                [sum(values) / len(one) for values in zip(*(vectors[at] for at in one), strict=True)]
                for one in clusters
            )
            near = [
                one for one, centroid in zip(clusters, centroids, strict=True) if _cosine(vector, centroid) > threshold
            ]
            for cluster in near:
                cluster.append(number)
            clusters += [] if near else [[number]]
    return clusters


def _information(cases: Sequence[Vector], first: int, second: int) -> float:
    joint, total = Counter((one[first], one[second]) for one in cases), len(cases)
    firsts, seconds = (Counter(one[feature] for one in cases) for feature in (first, second))
    return sum(count / total * math.log2(count * total / (firsts[a] * seconds[b])) for (a, b), count in joint.items())


def _strongest(information: dict[int, float], most: int, threshold: float) -> list[int]:
    return sorted((one for one in information if information[one] > threshold), key=lambda one: -information[one])[
        :most
    ]


def _cosine(first: Vector, second: Vector) -> float:
    return sum(a * b for a, b in zip(first, second, strict=True)) / math.hypot(*first) / math.hypot(*second)
