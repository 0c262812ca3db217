"""Reference implementation of `layers.memory`, `layers.tree`, `layers.maxent` and `layers.winnow`."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence

Case = Sequence[int]


def entropy(items: Sequence[Hashable]) -> float:
    return -sum(count / len(items) * math.log(count / len(items)) for count in Counter(items).values())


def information_gain(values: Sequence[int], labels: Sequence[int]) -> float:
    return entropy(labels) + entropy(values) - entropy(list(zip(values, labels, strict=True)))


def gain_ratio(values: Sequence[int], labels: Sequence[int]) -> float:
    return information_gain(values, labels) / entropy(values) if len(set(values)) > 1 else 0.0


def memory_votes(
    cases: Sequence[Case], labels: Sequence[int], weights: Sequence[float], query: Case, k: int
) -> Counter[int]:
    distances = [sum(weight for weight, a, b in zip(weights, case, query, strict=True) if a != b) for case in cases]
    farthest = sorted(set(distances))[:k][-1]
    return Counter(label for label, distance in zip(labels, distances, strict=True) if distance <= farthest)


def tree_leaf(cases: Sequence[Case], labels: Sequence[int], query: Case, min_cases: int) -> Counter[int]:
    """The labels at the node where an unpruned C4.5 tree leaves the query."""
    columns = list(zip(*cases, strict=True))
    gains = {
        feature: gain
        for feature, values in enumerate(columns)
        if sum(count >= min_cases for count in Counter(values).values()) >= 2
        and (gain := information_gain(values, labels)) > 1e-9
    }
    good = [feature for feature, gain in gains.items() if gain >= sum(gains.values()) / len(gains) - 1e-9]
    best = max(good, key=lambda feature: round(gain_ratio(columns[feature], labels), 7), default=None)
    branch = [index for index, case in enumerate(cases) if best is not None and case[best] == query[best]]
    if not branch:
        return Counter(labels)
    return tree_leaf([cases[index] for index in branch], [labels[index] for index in branch], query, min_cases)


def maxent_probabilities(weights: dict[tuple[int, int], float], case: Case, labels: int) -> list[float]:
    scores = [math.exp(sum(weights.get((feature, label), 0.0) for feature in case)) for label in range(labels)]
    return [score / sum(scores) for score in scores]


def train_by_iterative_scaling(
    cases: Sequence[Case], labels: Sequence[int], iterations: int
) -> dict[tuple[int, int], float]:
    """Darroch and Ratcliff's GIS, with no prior. Each case lists its active features."""
    observed = Counter((feature, label) for case, label in zip(cases, labels, strict=True) for feature in case)
    weights = dict.fromkeys(observed, 0.0)
    most_active = max(map(len, cases))
    for _ in range(iterations):
        expected: dict[tuple[int, int], float] = defaultdict(float)
        for case in cases:
            for label, probability in enumerate(maxent_probabilities(weights, case, max(labels) + 1)):
                for feature in case:
                    expected[feature, label] += probability
        for pair, count in observed.items():
            weights[pair] += math.log(count / expected[pair]) / most_active
    return weights


def train_winnow(
    cases: Sequence[Sequence[int]], labels: Sequence[int], promotion: float, demotion: float, threshold: float
) -> dict[tuple[int, int], float]:
    """One pass, case by case. Weights are by feature and label."""
    weights: dict[tuple[int, int], float] = defaultdict(float)
    for case, true in zip(cases, labels, strict=True):
        for label in set(labels):
            fires = sum(weights[feature, label] for feature in case) >= threshold
            for feature in case:
                if label == true and not fires:
                    weights[feature, label] = (weights[feature, label] or threshold / len(case)) * promotion
                elif label != true and fires:
                    weights[feature, label] *= demotion
    return weights
