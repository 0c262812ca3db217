"""A tree level by level, as a partial parser meets it: rows of nodes, and the structures over their stretches."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from hanlex.data.records.split_points import is_punctuation
from hanlex.models.syntax.syntax_rules import SyntaxRules
from hanlex.text.trees import Tree, plain_label

EDGE = ("|", "|", "|")  # the description of what lies beyond a sentence

Structure = tuple[tuple[int, int, str], ...]  # starts, ends and labels over a stretch of nodes, children first


class Node(NamedTuple):
    tree: Tree
    head: Tree  # a leaf
    glued: bool

    def description(self, tag_letters: int) -> tuple[str, str, str]:
        """Its symbol, its head word and that word's tag. A leaf's symbol is marked, since NP is a tag too."""
        symbol = "+" * self.glued + (f"/{self.tree.label[:tag_letters]}" if self.tree.word else self.tree.label)
        return symbol, f"{self.head.word.lower()}/{self.head.label}", self.head.label


class _Placed(NamedTuple):
    height: int
    start: int  # in leaves
    end: int
    node: Node


Joiner = Callable[[str, Sequence[Node]], Node]


def leaf_node(leaf: Tree) -> Node:
    return Node(leaf, leaf, leaf.glued)


def joiner(rules: SyntaxRules) -> Joiner:
    """What makes a phrase of some nodes, and finds its head."""

    @lru_cache(maxsize=2**14)
    def by_rule(label: str, *children: str) -> int | None:
        return rules.head_among(plain_label(label), list(map(plain_label, children)))

    def join(label: str, nodes: Sequence[Node]) -> Node:
        head_index = by_rule(label, *(node.tree.label for node in nodes))
        heads = (
            [node.head for node in nodes if not is_punctuation(node.head)]
            if head_index is None
            else [nodes[head_index].head]
        )
        return Node(Tree(label, tuple(node.tree for node in nodes)), (heads or [nodes[-1].head])[-1], nodes[0].glued)

    return join


def built_over(nodes: Sequence[Node], structure: Structure, join: Joiner) -> Node:
    built = dict(enumerate(nodes))
    for start, end, label in structure:
        built[start] = join(label, [built.pop(position) for position in range(start, end) if position in built])
    return built[0]


def levels_of(root: Tree, join: Joiner, longest: int) -> Iterator[tuple[list[Node], dict[tuple[int, int], Structure]]]:
    """Level n has the nodes of height n or less that no such node holds. Structures go by their start and length."""
    placed_nodes: list[_Placed] = []  # children first

    def visit(tree: Tree, start: int) -> _Placed:
        children: list[_Placed] = []
        for child in tree.children:
            children.append(visit(child, children[-1].end if children else start))
        if children:
            height = 1 + max(child.height for child in children)
            placed = _Placed(height, start, children[-1].end, join(tree.label, [child.node for child in children]))
        else:
            placed = _Placed(0, start, start + 1, leaf_node(tree))
        placed_nodes.append(placed)
        return placed

    top = visit(root, 0).height
    placed_nodes.pop()
    row: dict[int, tuple[int, Node]] = {}  # by first leaf
    for level in range(top - (len(root.children) == 1 and top > 1)):
        for height, start, end, node in placed_nodes:
            if height == level:
                row = {leaf: entry for leaf, entry in row.items() if not start < leaf < end} if level else row
                row[start] = end, node
        placed_nodes = [placed for placed in placed_nodes if placed.height > level]
        places = {start: position for position, start in enumerate(row)} | {
            max(end for end, _ in row.values()): len(row)
        }
        above = [(places[start], places[end], node.tree.label) for _, start, end, node in placed_nodes]
        short = [(start, end, label) for start, end, label in above if end - start <= longest]
        structures = {
            (start, end - start): tuple(
                (a - start, b - start, label) for a, b, label in short if start <= a and b <= end
            )
            for start, end, _ in short
        }
        yield [node for _, node in row.values()], structures


def rule_text(symbols: Sequence[str], tests: Mapping[int, str], structure: Structure) -> tuple[str, str]:
    """What a rule asks for, and what it builds. Features 0 to 5 describe the neighbours, and then each node has two."""

    def tested(first: int, count: int) -> list[str]:
        return [tests[feature] for feature in range(first, first + count) if feature in tests]

    names = [symbol.replace("/", "", 1) for symbol in symbols]
    shown = [
        name + "".join(f"[{value}]" for value in tested(6 + 2 * position, 2)) for position, name in enumerate(names)
    ]
    left, right = (
        " ".join("edge" if value in EDGE else re.sub(r"^(\+?)/", r"\1", value) for value in tested(first, 3))
        for first in (0, 3)
    )
    for start, end, phrase in structure:
        names[start] = f"({phrase} {names[start]}"
        names[end - 1] += ")"
    return f"{left} | {' '.join(shown)} | {right}".strip(), " ".join(names) if structure else "nothing"
