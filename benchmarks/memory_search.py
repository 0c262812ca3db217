"""Memory-based search against its plain reference, on one thread, over 100,000 random cases."""

import time

import torch

from hanlex.models.layers.memory import Memory
from hanlex.models.reference.classifiers import memory_votes

CASES, FEATURES, VALUES, LABELS = 100_000, 31, 30, 100
QUERIES, TWIN_QUERIES = 4096, 16


def main() -> None:
    torch.set_num_threads(1)
    torch.manual_seed(0)
    cases, queries = torch.randint(VALUES, (CASES + QUERIES, FEATURES)).split([CASES, QUERIES])
    labels = (cases[:, 0] * 3 + cases[:, 1] // 10) % LABELS
    memory = Memory(LABELS)
    memory.accumulate(cases, labels)
    memory.update()

    start = time.perf_counter()
    shares = memory(queries)
    fast = QUERIES / (time.perf_counter() - start)

    stored = cases.tolist(), labels.tolist(), memory.weights.tolist()
    start = time.perf_counter()
    votes = [memory_votes(*stored, query, 1) for query in queries[:TWIN_QUERIES].tolist()]
    slow = TWIN_QUERIES / (time.perf_counter() - start)
    if [sorted(one) for one in votes] != [row.nonzero()[:, 0].tolist() for row in shares[:TWIN_QUERIES]]:
        raise SystemExit("The layer and its reference disagree.")
    print(f"layer {fast:,.0f} queries/s, reference {slow:.1f} queries/s, ratio {fast / slow:,.0f}")


if __name__ == "__main__":
    main()
