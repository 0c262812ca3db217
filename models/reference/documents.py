"""Feature selection, dependent Bayes models and incremental clustering, in plain loops."""

import math
from collections import Counter
from collections.abc import Sequence

Vector = Sequence[float]


def feature_merit(present: Vector, labels: Sequence[int], weighted: bool) -> float:
    merit = 0.0
    total = len(labels)
    for label in set(labels):
        if (
            joint := sum(value for value, case_label in zip(present, labels, strict=True) if case_label == label)
            / total
        ):
            merit += (joint if weighted else 1) * math.log2(
                joint / (sum(present) / total * labels.count(label) / total)
            )
    return merit


def causal_scores(
    cases: Sequence[Vector], labels: Sequence[int], case: Vector, most: int, threshold: float
) -> list[float]:
    scores = []
    for label in sorted(set(labels)):
        members = [example for example, case_label in zip(cases, labels, strict=True) if case_label == label]
        score = math.log(len(members) / len(cases))
        for feature, is_present in enumerate(case):
            probability = (sum(example[feature] for example in members) + 1) / (len(members) + 2)
            information = {
                other: _information(members, feature, other) for other in range(len(case)) if other != feature
            }
            for parent in _strongest(information, most, threshold):
                if is_present and case[parent]:
                    caused = sum(example[feature] * example[parent] for example in members) / (
                        sum(example[parent] for example in members) + 1
                    )
                    probability += caused * (1 - probability)
            score += math.log(probability if is_present else 1 - probability)
        scores.append(score)
    return scores


def limited_scores(
    cases: Sequence[Vector], labels: Sequence[int], case: Vector, most: int, threshold: float
) -> list[float]:
    classes = [
        [example for example, case_label in zip(cases, labels, strict=True) if case_label == label]
        for label in sorted(set(labels))
    ]
    scores = [math.log(len(members) / len(cases)) for members in classes]
    for feature, value in enumerate(case):
        information = {
            other: sum(len(members) / len(cases) * _information(members, feature, other) for members in classes)
            for other in range(feature)
        }
        parents = _strongest(information, most, threshold)
        for label, members in enumerate(classes):
            alike = [
                example[feature] for example in members if all(example[parent] == case[parent] for parent in parents)
            ]
            scores[label] += math.log((alike.count(value) + 1) / (len(alike) + 2))
    return scores


def incremental_clusters(vectors: Sequence[Vector], threshold: float) -> list[list[int]]:
    clusters: list[list[int]] = []
    for number, vector in enumerate(vectors):
        if any(vector):
            centroids = (
                [sum(values) / len(members) for values in zip(*(vectors[member] for member in members), strict=True)]
                for members in clusters
            )
            near = [
                members
                for members, centroid in zip(clusters, centroids, strict=True)
                if _cosine(vector, centroid) > threshold
            ]
            for cluster in near:
                cluster.append(number)
            clusters += [] if near else [[number]]
    return clusters


def _information(cases: Sequence[Vector], first: int, second: int) -> float:
    joint = Counter((case[first], case[second]) for case in cases)
    total = len(cases)
    firsts, seconds = (Counter(case[feature] for case in cases) for feature in (first, second))
    return sum(count / total * math.log2(count * total / (firsts[a] * seconds[b])) for (a, b), count in joint.items())


def _strongest(information: dict[int, float], most: int, threshold: float) -> list[int]:
    return sorted(
        (feature for feature in information if information[feature] > threshold),
        key=lambda feature: -information[feature],
    )[:most]


def _cosine(first: Vector, second: Vector) -> float:
    return sum(a * b for a, b in zip(first, second, strict=True)) / math.hypot(*first) / math.hypot(*second)
