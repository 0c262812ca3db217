"""A decision tree for each group of cases, with its errors estimated by cross-validation."""

from collections import defaultdict

import torch
from torch import Tensor

from hanlex.models.layers.information import VALUES
from hanlex.models.layers.tables import MISSING, TableModule
from hanlex.models.layers.tree import DecisionTree

NOTHING = 0  # the label of negative evidence

Rule = tuple[dict[int, int], int, float]  # each tested feature's value, the label and the error


class VerifiedForest(TableModule):
    group_errors: Tensor  # [groups]
    node_errors: Tensor  # [nodes] the first are the groups' roots

    def __init__(self, labels: int) -> None:
        super().__init__()
        self.trees = DecisionTree(labels)
        for name in ("group_errors", "node_errors"):
            self.register_buffer(name, torch.empty(0))

    def grow(self, cases: Tensor, labels: Tensor, groups: Tensor, folds: Tensor) -> None:
        """Every group has a case. One that no other fold has seen counts as right."""
        is_wrong = torch.zeros_like(labels, dtype=torch.float32)
        size = int(groups.max()) + 1
        pairs = (groups * self.trees.labels + labels).unique()
        is_mixed = pairs.div(self.trees.labels, rounding_mode="floor").bincount() > 1  # [groups] with several labels
        for fold in folds.unique():
            in_training = is_mixed[groups] & (folds != fold)
            is_known = groups[in_training].bincount(minlength=size) > 0
            in_test = is_known[groups] & (folds == fold)
            roots = is_known.cumsum(0)[groups] - 1
            if in_test.any():
                with cases.device:
                    trees = DecisionTree(self.trees.labels)
                trees.accumulate(cases[in_training], labels[in_training])
                trees.update(roots[in_training])
                is_wrong[in_test] = (trees(cases[in_test], roots[in_test]).argmax(1) != labels[in_test]).float()
        self.trees.accumulate(cases, labels)
        self.trees.update(groups)
        self.group_errors = _means(is_wrong, groups, size)
        held_out = _means(is_wrong, self.trees.reach(cases, groups), len(self.trees.keys))
        self.node_errors = held_out.maximum(1 - self.trees.best_probs[:, 0])

    def forward(self, cases: Tensor, groups: Tensor, verify: str) -> tuple[Tensor, Tensor]:
        """Labels, and the errors of their `groups` or `rules`. With `nothing`, a group has its commonest label."""
        nodes = groups if verify == "nothing" else self.trees.reach(cases, groups)
        errors = self.group_errors[groups] if verify == "groups" else self.node_errors[nodes]
        return self.trees.best_labels[nodes, 0].long(), errors

    def rules(self, verify: str) -> dict[int, list[Rule]]:
        """Each group's, a node's after those of its children. One that adds nothing to its parent's is left out."""
        keys = self.trees.keys.tolist()
        tested = self.trees.tested.tolist()
        labels = self.trees.best_labels[:, 0].tolist()
        children = defaultdict(list)
        errors = self.node_errors.tolist()
        for node, key in enumerate(keys):
            children[key // VALUES if key >= 0 and verify != "nothing" else MISSING].append(node)

        def under(node: int, tests: dict[int, int], error: float | None) -> list[Rule]:
            child_rules = [
                rule
                for child in children[node]
                for rule in under(child, tests | {tested[node]: keys[child] % VALUES}, error)
            ]
            if error is not None and all(label == labels[node] for _, label, _ in child_rules):
                child_rules = []
            return [*child_rules, (tests, labels[node], errors[node] if error is None else error)]

        return {
            group: under(group, {}, error if verify == "groups" else None)
            for group, error in enumerate(self.group_errors.tolist())
        }


def _means(values: Tensor, owners: Tensor, size: int) -> Tensor:
    return values.new_zeros(size).index_add_(0, owners, values) / owners.bincount(minlength=size).clamp(min=1)
