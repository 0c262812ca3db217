"""Batches of items of about the same size, so that little of a batch is padding."""

from collections.abc import Sequence


def batch_by_size(sizes: Sequence[int], budget: int, order: Sequence[int] | None = None) -> list[list[int]]:
    """Indices in batches whose padded size stays within `budget`. Items of one size keep the given `order`."""
    batches: list[list[int]] = []
    for index in sorted(range(len(sizes)) if order is None else order, key=sizes.__getitem__):
        if not batches or (len(batches[-1]) + 1) * sizes[index] > budget:
            batches.append([])
        batches[-1].append(index)
    return batches
