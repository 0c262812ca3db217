"""A C4.5 decision tree over categorical features (Quinlan), grown and applied one level at a time.

A node has one branch for each value seen. Splits go by gain ratio among the features of at least average gain,
and a subtree is replaced by a leaf when that lowers the pessimistic estimate of errors.
"""

from statistics import NormalDist

import torch
from torch import Tensor

from hanlex.models.layers.information import VALUES, measure_splits
from hanlex.models.layers.tables import MISSING, TableModule, find_sorted

_LABELS_KEPT = 8  # for each node
_TOLERANCE = 1e-6


class DecisionTree(TableModule):
    keys: Tensor  # [nodes] parent * VALUES + value, sorted; a root's is negative
    tested: Tensor  # [nodes] the feature, or MISSING at a leaf
    best_labels: Tensor  # [nodes, labels kept]
    best_probs: Tensor

    def __init__(self, labels: int, min_cases: int = 2, confidence: float | None = 0.25) -> None:
        """With `confidence` None the tree is not pruned."""
        super().__init__()
        self.labels, self.min_cases, self.confidence = labels, min_cases, confidence
        self._seen: list[tuple[Tensor, Tensor]] = []
        for name, dtype in [("keys", torch.long), ("tested", torch.long), ("best_labels", torch.int32)]:
            self.register_buffer(name, torch.empty(0, dtype=dtype))
        self.register_buffer("best_probs", torch.empty(0))

    def accumulate(self, cases: Tensor, labels: Tensor) -> None:
        """`cases` is [cases, features], with values from 0."""
        self._seen.append((cases, labels))

    def update(self, roots: Tensor | None = None) -> None:
        """With `roots`, a forest: each case goes to the tree of its number, and every tree must get one."""
        cases, labels = (torch.cat(parts) for parts in zip(*self._seen, strict=True))
        self._seen = []
        nodes = torch.zeros_like(labels) if roots is None else roots
        first = 0
        keys = torch.arange(-1 if roots is None else -1 - int(roots.max()), 0, device=labels.device)
        inherited = self.best_probs.new_full((len(keys), self.labels), 1 / self.labels)
        levels = []
        while len(keys):
            counts = (nodes * self.labels + labels).bincount(minlength=len(keys) * self.labels).view(len(keys), -1)
            tested = self._choose_features(cases, labels, nodes, counts)
            sizes = counts.sum(1)
            probs = (counts + inherited) / (sizes[:, None] + 1)  # the parent counts as one case, and breaks ties
            levels.append((keys, tested, sizes, sizes - counts.amax(1), *probs.topk(min(_LABELS_KEPT, self.labels))))

            going_on = tested[nodes] != MISSING
            cases = cases[going_on]
            labels = labels[going_on]
            nodes = nodes[going_on]
            values = cases.gather(1, tested[nodes, None])[:, 0]
            keys, nodes = ((first + nodes) * VALUES + values).unique(return_inverse=True)
            inherited = probs[keys // VALUES - first]
            first = first + len(probs)

        keys, tested, sizes, errors, best_probs, best_labels = (torch.cat(part) for part in zip(*levels, strict=True))
        parents = (keys // VALUES).clamp(min=0)
        kept = torch.ones_like(keys, dtype=torch.bool)
        by_level = torch.arange(len(keys), device=keys.device).split([len(level[0]) for level in levels])
        if self.confidence is not None:
            as_leaf = pessimistic_errors(sizes, errors, self.confidence)
            as_subtree = torch.zeros_like(as_leaf)
            for level in reversed(by_level):
                is_leaf = (tested[level] == MISSING) | (as_leaf[level] <= as_subtree[level] + 0.1)
                tested[level[is_leaf]] = MISSING
                as_subtree.index_add_(0, parents[level], torch.where(is_leaf, as_leaf[level], as_subtree[level]))
            for level in by_level[1:]:
                kept[level] = kept[parents[level]] & (tested[parents[level]] != MISSING)
        renumbered = (kept.cumsum(0) - 1)[parents] * VALUES + keys % VALUES
        self.keys = torch.where(keys < 0, keys, renumbered)[kept]
        self.tested = tested[kept]
        self.best_labels = best_labels[kept].int()
        self.best_probs = best_probs[kept]

    def forward(self, cases: Tensor, roots: Tensor | None = None) -> Tensor:
        """[cases, labels] probabilities."""
        nodes = self.reach(cases, roots)
        probs = self.best_probs.new_zeros(len(cases), self.labels)
        return probs.scatter_(1, self.best_labels[nodes].long(), self.best_probs[nodes])

    def reach(self, cases: Tensor, roots: Tensor | None = None) -> Tensor:
        """Each case's leaf, or the node that has no branch for its value."""
        nodes = cases.new_zeros(len(cases), dtype=torch.long) if roots is None else roots.clone()
        moving = torch.arange(len(cases), device=cases.device)
        while len(moving := moving[self.tested[nodes[moving]] != MISSING]):
            here = nodes[moving]
            children = find_sorted(self.keys, here * VALUES + cases[moving, self.tested[here]])
            moving = moving[children != MISSING]
            nodes[moving] = children[children != MISSING]
        return nodes

    def _choose_features(self, cases: Tensor, labels: Tensor, nodes: Tensor, counts: Tensor) -> Tensor:
        gain, split_information, large_branches = measure_splits(cases, labels, nodes, counts, self.min_cases)
        usable = (large_branches >= 2) & (gain > _TOLERANCE)
        average = (gain * usable).sum(1, keepdim=True) / usable.sum(1, keepdim=True).clamp(min=1)
        ratio = torch.where(usable & (gain >= average - _TOLERANCE), gain / split_information, -1.0)
        first_best = (ratio >= ratio.amax(1, keepdim=True) - _TOLERANCE).int().argmax(1)
        return first_best.masked_fill(~usable.any(1), MISSING)


def pessimistic_errors(sizes: Tensor, errors: Tensor, confidence: float) -> Tensor:
    """The upper confidence limit of a leaf's errors: exact for none, and by the normal approximation otherwise."""
    z = NormalDist().inv_cdf(1 - confidence)
    rate = ((errors + 0.5) / sizes).clamp(max=1.0)
    spread = z * (rate * (1 - rate) / sizes + z**2 / (4 * sizes**2)).sqrt()
    upper = (rate + z**2 / (2 * sizes) + spread) / (1 + z**2 / sizes)
    return sizes * torch.where(errors == 0, 1 - confidence ** (1 / sizes), upper)
