"""Partial parsing with rules from decision trees (Choi, Lim and Choi).

A group is a sequence of symbols that was a phrase somewhere in the treebank. Its tree says, from the neighbours and
the head words, which structure to build over it, if any. The underspecified groups have trees of their own.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import torch
from torch import Tensor

from hanlex.core.batching import batch_in_order
from hanlex.core.errors import HanlexError
from hanlex.core.results import Row, Rows
from hanlex.models.layers.maxent import conjunctions
from hanlex.models.layers.sparse_rows import starts_of
from hanlex.models.layers.tables import MISSING, TableModule
from hanlex.models.layers.trie import Trie
from hanlex.models.layers.verified_forest import NOTHING, VerifiedForest
from hanlex.models.method import require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.parse.levels import (
    EDGE,
    Joiner,
    Node,
    Structure,
    built_over,
    joiner,
    leaf_node,
    levels_of,
    rule_text,
)
from hanlex.models.tasks.parse.parser import Forest, Leaves, Parser, ParserSettings
from hanlex.text.trees import Tree
from hanlex.text.vocabulary import Vocabulary

_STRUCTURES = 6  # the commonest of a group, beside none
_ROUNDS = 25
_BATCH_WORDS = 2**15


@dataclass
class PartialSettings(ParserSettings):
    """The rules.

    Args:
        theta: The highest error, in percent, of what is kept. Lower is more precise, and builds less.
        verify: Judge whole `groups` by their errors, as the paper does; or single `rules`; or `nothing`, which gives
            each group its commonest structure, as the paper's baseline.
        underspecify: Where the inside of a phrase is in doubt, build what its structures share.
        deep: Let one rule build several levels.
        longest: The most symbols in a rule.
        folds: Of the cross-validation.
        most_cases: A group learns from an even sample of so many occurrences.
    """

    theta: float
    verify: Literal["groups", "rules", "nothing"]
    underspecify: bool
    deep: bool
    longest: int
    folds: int
    most_cases: int

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 0, 100, "theta")
        require_between(self, 2, 8, "longest")
        require_between(self, 2, 100, "folds")
        require_between(self, 2, 10**9, "most_cases")


class PartialParser(Parser, TableModule):
    Settings = PartialSettings
    settings: PartialSettings
    adjustable = ("theta", "verify", "underspecify")
    merged: Tensor  # [groups] the number of each one's underspecified group, or MISSING

    def __init__(self, settings: PartialSettings) -> None:
        super().__init__(settings)
        self.trie = Trie()
        self.forest = VerifiedForest(_STRUCTURES + 1)
        self.register_buffer("merged", torch.empty(0, dtype=torch.long))
        self.values = Vocabulary[str]()
        self.groups = list[list[int]]()
        self.structures = list[list[Structure]]()

    def own_stages(self, roots: Sequence[Tree]) -> Iterator[Stage]:
        yield once("rules", lambda: self._learn(roots))

    def _learn(self, roots: Sequence[Tree]) -> None:
        join = self._joiner()
        described = [EDGE]
        positives = dict[tuple[int, int], Structure]()
        sentences = [0]
        for number, root in enumerate(roots):
            known: dict[int, tuple[str, str, str]] = {}
            for nodes, structures in levels_of(root, join, self.settings.longest):
                positives |= {
                    (len(described) + start, size): structure
                    for (start, size), structure in structures.items()
                    if self.settings.deep or len(structure) == 1
                }
                described += [
                    known.get(id(node)) or known.setdefault(id(node), node.description(self.tag_letters))
                    for node in nodes
                ] + [EDGE]
            sentences += [number] * (len(described) - len(sentences))
        if not positives:
            raise HanlexError(f"No phrase of these trees has at most {self.settings.longest} children.")
        self.values = Vocabulary(["", *(value for description in dict.fromkeys(described) for value in description)])
        row = self.values.encode(described)
        symbols = row[:, 0].tolist()
        seen = defaultdict[tuple[int, ...], Counter[Structure]](Counter)
        for (start, size), structure in positives.items():
            seen[tuple(symbols[start : start + size])][structure] += 1
        self.groups = [list(group) for group in seen]
        self.structures = [[structure for structure, _ in counts.most_common(_STRUCTURES)] for counts in seen.values()]
        self.trie.hold(self.groups)
        starts, sizes, groups = self._matches(table := self.tensor(row))
        cases = self._cases(table, starts, sizes)
        folds = self.tensor(np.array(sentences))[starts]
        kept = _sample(cases, folds, groups, self.settings.most_cases)
        case_structures = [
            positives.get(place) for place in zip(starts[kept].tolist(), sizes[kept].tolist(), strict=True)
        ]
        self._grow(cases[kept], groups[kept].tolist(), case_structures, folds[kept] % self.settings.folds)

    def _grow(self, cases: Tensor, groups: list[int], structures: list[Structure | None], folds: Tensor) -> None:
        inside: dict[int, dict[str, set[Structure]]] = defaultdict(lambda: defaultdict(set))
        for group, structure in zip(groups, structures, strict=True):
            if structure:
                inside[group][structure[-1][2]].add(structure)
        underspecified_groups = [MISSING] * len(self.groups)
        shared = {}
        for group, by_top in inside.items():
            if any(len(variants) > 1 for variants in by_top.values()):
                shared[group] = {
                    top: tuple(bracket for bracket in min(variants) if all(bracket in other for other in variants))
                    for top, variants in by_top.items()
                }
                underspecified_groups[group] = len(self.structures)
                self.structures.append(list(shared[group].values())[:_STRUCTURES])
        self.merged = self.tensor(np.array(underspecified_groups))
        again = [case for case, group in enumerate(groups) if group in shared]
        structures += [
            shared[groups[case]][case_structure[-1][2]] if (case_structure := structures[case]) else None
            for case in again
        ]
        groups += [underspecified_groups[groups[case]] for case in again]
        numbers = [{structure: number for number, structure in enumerate(options, 1)} for options in self.structures]
        labels = [
            numbers[group].get(structure, NOTHING) if structure else NOTHING
            for group, structure in zip(groups, structures, strict=True)
        ]
        rows = self.tensor(np.array([*range(len(cases)), *again], dtype=np.int64))
        self.forest.grow(cases[rows], self.tensor(np.array(labels)), self.tensor(np.array(groups)), folds[rows])

    def parse(self, sentences: Sequence[Leaves]) -> list[Forest]:
        parts = batch_in_order(list(map(len, sentences)), _BATCH_WORDS)
        return [forest for part in parts for forest in self._parse_batch(sentences[part])]

    def _parse_batch(self, sentences: Sequence[Leaves]) -> list[Forest]:
        """In each round, from left to right, the longest rule that fires is applied."""
        join = self._joiner()
        rows = [list(map(leaf_node, leaves)) for leaves in sentences]
        coded = [list(map(self._coded, row)) for row in rows]
        errors = [list[float]() for _ in rows]
        active = list(range(len(rows)))
        edge = [self.values.index[value] for value in EDGE]
        for _ in range(_ROUNDS):
            if not active:
                break
            table = self.tensor(np.array([edge, *(code for number in active for code in (*coded[number], edge))]))
            firing = self._firing(table)
            offset = 1
            changed = []
            for number in active:
                nodes = rows[number]
                codes = coded[number]
                position = 0
                applied = len(errors[number])
                rows[number], coded[number] = [], []
                while position < len(nodes):
                    size = 1
                    node = nodes[position]
                    code = codes[position]
                    # Two rules over one node could feed each other for ever.
                    if (rule := firing.get(offset + position)) and (rule[0] > 1 or len(node.tree.children) != 1):
                        size, structure, error = rule
                        code = self._coded(node := built_over(nodes[position : position + size], structure, join))
                        errors[number].append(error)
                    rows[number].append(node)
                    coded[number].append(code)
                    position += size
                offset += len(nodes) + 1
                changed += [number] * (len(errors[number]) > applied)
            active = changed
        return [
            ([node.tree for node in row], 1 - sum(row_errors) / len(row_errors) if row_errors else 0.0)
            for row, row_errors in zip(rows, errors, strict=True)
        ]

    def _firing(self, table: Tensor) -> dict[int, tuple[int, Structure, float]]:
        """At each start, the longest rule that builds something: its length, structure and error."""
        starts, sizes, groups = self._matches(table)
        cases = self._cases(table, starts, sizes)
        verify = self.settings.verify
        labels, errors = self.forest(cases, groups, verify)
        if verify != "nothing":
            retried = (
                (errors > self.settings.theta / 100) & (self.merged[groups] != MISSING) & self.settings.underspecify
            )
            groups = torch.where(retried, self.merged[groups], groups)
            labels[retried], errors[retried] = self.forest(cases[retried], groups[retried], verify)
            labels[errors > self.settings.theta / 100] = NOTHING
        columns = (column[labels != NOTHING].tolist() for column in (starts, sizes, groups, labels, errors))
        return {
            start: (size, self.structures[group][label - 1], error)
            for start, size, group, label, error in zip(*columns, strict=True)
        }

    def _matches(self, table: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """The start, length and group of each, the shortest first."""
        parts = [(starts, torch.full_like(starts, size), groups) for size, starts, groups in self.trie(table[:, 0])]
        starts, sizes, groups = map(torch.cat, zip(*parts, strict=True))
        return starts, sizes, groups

    def _cases(self, table: Tensor, starts: Tensor, sizes: Tensor) -> Tensor:
        """[matches, features]: both neighbours' descriptions, then the head word and tag of each node."""
        steps = torch.arange(self.settings.longest, device=table.device)
        inside = table[(starts[:, None] + steps).clamp(max=len(table) - 1), 1:] * (steps < sizes[:, None])[..., None]
        return torch.cat([table[starts - 1], table[starts + sizes], inside.flatten(1)], 1)

    def _coded(self, node: Node) -> list[int]:
        return [self.values.index.get(value, 0) for value in node.description(self.tag_letters)]

    def _joiner(self) -> Joiner:
        return joiner(replace(self.rules, heads={}) if self.notation == "sejong" else self.rules)

    def table(self) -> Rows:
        """A group's rules are in order: the first that fits decides. Those that build nothing are exceptions."""
        rows = Rows()
        limit = self.settings.theta / 100
        underspecified_groups = self.merged.tolist()
        rules = self.forest.rules(self.settings.verify)
        for group, symbols in enumerate(self.groups):
            is_doubtful = self.settings.underspecify and any(error > limit for _, _, error in rules[group])
            for variant in (
                [group, underspecified_groups[group]]
                if is_doubtful and underspecified_groups[group] != MISSING
                else [group]
            ):
                kept = [
                    (tests, label * (error <= limit or self.settings.verify == "nothing"), error)
                    for tests, label, error in rules[variant]
                ]
                while kept and kept[-1][1] == NOTHING:
                    kept.pop()
                rows += [self._row(symbols, variant, *rule) for rule in kept]
        return rows

    def _row(self, symbols: list[int], group: int, tests: dict[int, int], label: int, error: float) -> Row:
        values = self.values.entries
        structure = self.structures[group][label - 1] if label else ()
        rule, builds = rule_text(
            [values[symbol] for symbol in symbols],
            {feature: values[value] for feature, value in tests.items()},
            structure,
        )
        return {"rule": rule, "builds": builds, "error": round(100 * error, 1)}

    def get_extra_state(self) -> dict[str, Any]:
        groups = json.dumps([self.values.entries, self.groups, self.structures], ensure_ascii=False)
        return super().get_extra_state() | {"groups": groups}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        super().set_extra_state(state)
        values, self.groups, self.structures = json.loads(state["groups"])
        self.values = Vocabulary(values)


def _sample(cases: Tensor, sentences: Tensor, groups: Tensor, most: int) -> Tensor:
    """The cases to learn from. One that stays the same from level to level counts once."""
    keys = conjunctions(torch.cat([cases, sentences[:, None], groups[:, None]], 1), [range(cases.shape[1] + 2)])[:, 0]
    kept = torch.as_tensor(np.unique(keys.cpu().numpy(), return_index=True)[1], device=cases.device)
    kept = kept[groups[kept].argsort(stable=True)]  # by group, and within it in the keys' order, which is no order
    firsts = starts_of(groups[kept].bincount())[groups[kept]]
    return kept[torch.arange(len(kept), device=cases.device) - firsts < most]
