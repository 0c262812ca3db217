"""A tree level by level, as a partial parser meets it: rows of nodes, and the structures over their stretches."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from hanlex.data.records.split_points import is_mark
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


Joiner = Callable[[str, Sequence[Node]], Node]


def leaf_node(leaf: Tree) -> Node:
    return Node(leaf, leaf, leaf.glued)


def joiner(rules: SyntaxRules) -> Joiner:
    """What makes a phrase of some nodes, and finds its head."""

    @lru_cache(maxsize=2**14)
    def by_rule(label: str, *children: str) -> int | None:
        return rules.head_among(plain_label(label), list(map(plain_label, children)))

    def join(label: str, nodes: Sequence[Node]) -> Node:
        at = by_rule(label, *(node.tree.label for node in nodes))
        heads = [node.head for node in nodes if not is_mark(node.head)] if at is None else [nodes[at].head]
        return Node(Tree(label, tuple(node.tree for node in nodes)), (heads or [nodes[-1].head])[-1], nodes[0].glued)

    return join


def built_over(nodes: Sequence[Node], structure: Structure, join: Joiner) -> Node:
    built = dict(enumerate(nodes))
    for start, end, label in structure:
        built[start] = join(label, [built.pop(at) for at in range(start, end) if at in built])
    return built[0]


def levels_of(root: Tree, join: Joiner, longest: int) -> Iterator[tuple[list[Node], dict[tuple[int, int], Structure]]]:
    """Level n has the nodes of height n or less that no such node holds. Structures go by their start and length."""
    found: list[tuple[int, int, int, Node]] = []  # each node's height, first leaf and end, children first

    def visit(tree: Tree, start: int) -> tuple[int, int, int, Node]:
        children: list[tuple[int, int, int, Node]] = []
        for child in tree.children:
            children.append(visit(child, children[-1][2] if children else start))
        if children:
            own = (
                1 + max(one[0] for one in children),
                start,
                children[-1][2],
                join(tree.label, [one[3] for one in children]),
            )
        else:
            own = 0, start, start + 1, leaf_node(tree)
        found.append(own)
        return own

    top = visit(root, 0)[0]
    found.pop()
    row: dict[int, tuple[int, Node]] = {}  # by first leaf
    for level in range(top - (len(root.children) == 1 and top > 1)):
        for height, start, end, node in found:
            if height == level:
                row = {at: one for at, one in row.items() if not start < at < end} if level else row
                row[start] = end, node
        found = [one for one in found if one[0] > level]
        places = {start: at for at, start in enumerate(row)} | {max(end for end, _ in row.values()): len(row)}
        above = [(places[start], places[end], node.tree.label) for _, start, end, node in found]
        short = [one for one in above if one[1] - one[0] <= longest]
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
        return [tests[at] for at in range(first, first + count) if at in tests]

    names = [symbol.replace("/", "", 1) for symbol in symbols]
    shown = [name + "".join(f"[{value}]" for value in tested(6 + 2 * at, 2)) for at, name in enumerate(names)]
    left, right = (
        " ".join("edge" if value in EDGE else re.sub(r"^(\+?)/", r"\1", value) for value in tested(first, 3))
        for first in (0, 3)
    )
    for start, end, phrase in structure:
        names[start] = f"({phrase} {names[start]}"
        names[end - 1] += ")"
    return f"{left} | {' '.join(shown)} | {right}".strip(), " ".join(names) if structure else "nothing"
