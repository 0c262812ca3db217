"""Reference implementation of `layers.conditional`."""

from collections import Counter
from collections.abc import Sequence


def kneser_ney(
    events: Sequence[tuple[int, ...]], query: tuple[int, ...], outcomes: int, discounts: Sequence[float]
) -> float:
    """The probability of a query's last element after the others. `discounts` are for counts of 1, 2 and more."""
    levels = [Counter(events)]
    while len(next(iter(levels[-1]))) > 1:
        levels.append(Counter((*event[:-2], event[-1]) for event in levels[-1]))
    probability = 1 / outcomes
    for size, counts in enumerate(reversed(levels)):
        following = {event[-1]: count for event, count in counts.items() if event[:-1] == query[:size]}
        taken = {outcome: discounts[min(count, 3) - 1] for outcome, count in following.items()}
        if following:
            discounted = following.get(query[-1], 0) - taken.get(query[-1], 0)
            probability = (discounted + sum(taken.values()) * probability) / sum(following.values())
    return probability
