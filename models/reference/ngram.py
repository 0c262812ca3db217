"""Reference implementation of `layers.ngram`: interpolated, modified Kneser-Ney, by its recursive definition."""

import math
from collections import Counter
from collections.abc import Sequence

BEGIN, END = -1, -2

Gram = tuple[int, ...]


class NgramModel:
    def __init__(self, sequences: Sequence[Sequence[int]], order: int, tokens: int, discount_scale: float = 1.0):
        self.order, self.tokens = order, tokens
        seen: Counter[Gram] = Counter()
        for sequence in sequences:
            framed = (BEGIN, *sequence, END)
            for size in range(1, order + 1):
                seen.update(framed[start : start + size] for start in range(len(framed) - size + 1))
        del seen[BEGIN,]
        preceded = Counter(gram[1:] for gram in seen)
        self.counts = {
            gram: count if len(gram) == order or gram[0] == BEGIN else preceded[gram] for gram, count in seen.items()
        }
        self.discounts = {size: self._discounts(size, discount_scale) for size in range(1, order + 1)}

    def _discounts(self, size: int, scale: float) -> list[float]:
        n = Counter(count for gram, count in self.counts.items() if len(gram) == size)
        amounts = [0.5, 1.0, 1.5]
        if n[1] and n[2] and n[3] and n[4]:
            y = n[1] / (n[1] + 2 * n[2])
            estimates = [1 - 2 * y * n[2] / n[1], 2 - 3 * y * n[3] / n[2], 3 - 4 * y * n[4] / n[3]]
            amounts = estimates if min(estimates) > 0 else amounts
        return [0.0] + [min(amount * scale, count) for count, amount in enumerate(amounts, 1)]

    def probability(self, token: int, history: Gram) -> float:
        lower = self.probability(token, history[1:]) if history else 1 / (self.tokens + 1)
        following = {gram[-1]: count for gram, count in self.counts.items() if gram[:-1] == history}
        if not following:
            return lower
        discounts = self.discounts[len(history) + 1]
        count = following.get(token, 0)
        freed = sum(discounts[min(other, 3)] for other in following.values())
        return (count - discounts[min(count, 3)] + freed * lower) / sum(following.values())

    def log_probability(self, sequence: Sequence[int]) -> float:
        framed = (BEGIN, *sequence, END)
        return sum(
            math.log(self.probability(framed[index], framed[max(index - self.order + 1, 0) : index]))
            for index in range(1, len(framed))
        )
