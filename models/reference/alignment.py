"""Reference implementation of `layers.alignment`: EM over many-to-many units, one pair and one cell at a time."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

Unit = tuple[str, str]
Shapes = Sequence[tuple[int, int]]
Cell = tuple[int, int]


def edges(source: str, target: str, shapes: Shapes) -> Iterator[tuple[Cell, Cell, Unit]]:
    """Every unit of the pair with the cells it joins, in the order of the source."""
    for i in range(len(source)):
        for j in range(len(target) + 1):
            for reads, writes in shapes:
                if i + reads <= len(source) and j + writes <= len(target):
                    yield (i, j), (i + reads, j + writes), (source[i : i + reads], target[j : j + writes])


def weight(unit: Unit, probabilities: dict[Unit, float], size_penalty: float) -> float:
    extra_symbols = len(unit[0]) + max(len(unit[1]), 1) - 2
    return probabilities.get(unit, 0.0) ** (1 + size_penalty * extra_symbols)


def train(pairs: Sequence[Unit], shapes: Shapes, size_penalty: float, passes: int) -> dict[Unit, float]:
    units = {unit for pair in pairs for _, _, unit in edges(*pair, shapes)}
    probabilities = dict.fromkeys(units, 1 / len(units))
    for _ in range(passes):
        counts: dict[Unit, float] = defaultdict(float)
        for source, target in pairs:
            lattice = list(edges(source, target, shapes))
            last = len(source), len(target)
            alpha = defaultdict(float, {(0, 0): 1.0})
            beta = defaultdict(float, {last: 1.0})
            for start, end, unit in lattice:
                alpha[end] += alpha[start] * weight(unit, probabilities, size_penalty)
            for start, end, unit in reversed(lattice):
                beta[start] += weight(unit, probabilities, size_penalty) * beta[end]
            for start, end, unit in lattice if alpha[last] else ():
                counts[unit] += alpha[start] * weight(unit, probabilities, size_penalty) * beta[end] / alpha[last]
        total = sum(counts.values())
        probabilities = {unit: count / total for unit, count in counts.items() if count}
    return probabilities


def best_log_score(pair: Unit, shapes: Shapes, probabilities: dict[Unit, float], size_penalty: float) -> float:
    best = defaultdict(float, {(0, 0): 1.0})
    for start, end, unit in edges(*pair, shapes):
        best[end] = max(best[end], best[start] * weight(unit, probabilities, size_penalty))
    score = best[len(pair[0]), len(pair[1])]
    return math.log(score) if score else -math.inf
