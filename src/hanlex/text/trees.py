"""A constituency tree."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from hanlex.text.sentences import Sentence, sentence_of

EMPTY = "-NONE-"

_INDEX = re.compile(r"(?:[-=]\d+)+$")
_FUNCTION = re.compile(r"(?<=.)[-_][A-Z]{3}\b.*")


class Tree(NamedTuple):
    """A sentence's root has no label, and holds one tree, or the several of a partial parse."""

    label: str  # of a leaf, its part of speech
    children: tuple["Tree", ...] = ()
    word: str = ""
    glued: bool = False  # a morpheme that has no space before it

    def holding(self, children: Iterable["Tree"]) -> "Tree":
        return Tree(self.label, tuple(children))

    def leaves(self) -> list["Tree"]:
        leaves = []
        waiting = [self]
        while waiting:
            if (node := waiting.pop()).word:
                leaves.append(node)
            waiting += reversed(node.children)
        return leaves

    @property
    def first_leaf(self) -> "Tree":
        return self.children[0].first_leaf if self.children else self


class Bracket(NamedTuple):
    start: int  # in leaves
    end: int
    label: str
    height: int = 1  # 1 over leaves alone


def brackets_of(root: Tree) -> list[Bracket]:
    """The phrases under a root, children before parents."""
    brackets: list[Bracket] = []

    def visit(node: Tree, start: int) -> tuple[int, int]:
        end = start + bool(node.word)
        height = 0
        for child in node.children:
            end, child_height = visit(child, end)
            height = max(height, child_height + 1)
        if node.children and node.label:
            brackets.append(Bracket(start, end, node.label, height))
        return end, height

    visit(root, 0)
    return brackets


def bracketed(nodes: Sequence[Tree], brackets: Iterable[Sequence[int | str]]) -> list[Tree]:
    """The nodes under these starts, ends and labels, which come children first and do not cross."""
    built = dict(enumerate(nodes))
    for start, end, label, *_ in brackets:
        built[int(start)] = Tree(
            str(label), tuple(built.pop(position) for position in range(int(start), int(end)) if position in built)
        )
    return [built[position] for position in sorted(built)]


@lru_cache(maxsize=2**12)
def plain_label(label: str) -> str:
    """Without its function tag: NP for NP_SBJ or NP-SBJ-1."""
    return _FUNCTION.sub("", _INDEX.sub("", label)) or label


def cleaned(tree: Tree, function_tags: bool = True) -> Tree:
    """Without empty elements, their indices, and the brackets that only repeat what they hold."""

    def kept(node: Tree) -> Tree | None:
        if node.word:
            return node if node.label != EMPTY else None
        children = tuple(filter(None, map(kept, node.children)))
        label = (_INDEX.sub("", node.label) or node.label) if function_tags else plain_label(node.label)
        if len(children) == 1 and children[0].label == label and not children[0].word:
            return children[0]
        return Tree(label, children) if children else None

    return kept(tree) or Tree("")


def sentence_under(leaves: Sequence[Tree]) -> Sentence:
    spaces = [not leaf.glued for leaf in (*leaves[1:], leaves[0])] if any(leaf.glued for leaf in leaves) else None
    return sentence_of([leaf.word for leaf in leaves], [leaf.label for leaf in leaves], spaces)
