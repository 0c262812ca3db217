"""Trees as brackets. Penn writes a leaf as (NN dog). Sejong writes 개/NNG, and + before a glued morpheme."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.data.formats.rows import Skipped
from hanlex.text.trees import Tree

Notation = Literal["penn", "sejong"]

# An opening bracket comes with its label, and in Penn's notation a leaf comes whole.
_TOKENS = {
    "penn": re.compile(r"\(\s*([^\s()]+)\s+([^\s()]+)\s*\)|(\(\s*[^\s()]*|\)|[^\s()]+)"),
    "sejong": re.compile(r"([()]|[^\s()]+)/([^\s()/]+)(?![^\s)])|(\(\s*[^\s()]*|\)|[^\s()]+)"),
}
_INNERMOST = re.compile(r"\([^\s()]+\s+([^()]+)\)")
_MORPHEME = re.compile(r"\S/[A-Za-z_-]+\s*$")
_ROOTS = ("", "ROOT", "TOP")
_FAULTS = {"penn": "a bracket that is no phrase and no (TAG word)", "sejong": "a leaf that is not form/TAG"}
_COMMENTS = (";", "#", "*x*")  # the last is the Penn Treebank's copyright notice
_SAMPLE = 200


class Parsed(NamedTuple):
    tree: Tree
    notation: Notation = "penn"
    text: str = ""  # as written, where the file has it

    def lines(self, notation: Notation | None = None) -> list[str]:
        if (notation or self.notation) == "penn":
            return [written(self.tree, "penn")]
        spelt = "".join(leaf.word if leaf.glued else f" {leaf.word}" for leaf in self.tree.leaves())
        return [f"; {self.text or spelt.strip()}", written(self.tree, "sejong"), ""]


def written(node: Tree, notation: Notation) -> str:
    if node.word:
        word = "_".join(node.word.split()).replace("(", "-LRB-").replace(")", "-RRB-")
        label = node.label.replace("(", "-LRB-").replace(")", "-RRB-")
        return f"({label} {word})" if notation == "penn" else f"{word}/{label}"
    if not node.label and len(node.children) == 1 and not node.children[0].word:
        return written(node.children[0], notation)
    parts = [node.label or "ROOT"]
    for position, child in enumerate(node.children):
        is_glued = position and notation == "sejong" and child.first_leaf.glued
        parts += ["+"] * bool(is_glued) + [written(child, notation)]
    return f"({' '.join(parts)})"


def looks_like_brackets(lines: Sequence[str]) -> bool:
    filled = [line.strip() for line in lines[:_SAMPLE] if line.strip() and not line.startswith(_COMMENTS)]
    return bool(filled) and bool(re.match(r"\(\s*(\(|[^\s()]+\s*(\(|$)|[A-Z_]+ \S+/[A-Z])", filled[0]))


def notation_of(lines: Sequence[str]) -> Notation:
    insides = _INNERMOST.findall(" ".join(line for line in lines[:_SAMPLE] if not line.startswith(";")))
    return "sejong" if 2 * sum(bool(_MORPHEME.search(inside)) for inside in insides) > len(insides) else "penn"


def parse_brackets(
    lines: Sequence[str], name: str, notation: Notation | None = None, skipped: Skipped | None = None
) -> Iterator[Parsed]:
    """A tree may take several lines. Between trees, ; gives the sentence and # is a comment.

    With `skipped`, a tree whose brackets balance but whose words are faulty is left out, and is no error.
    """
    notation = notation or notation_of(lines)
    builder, text, opened = _Builder(notation), "", 0
    for number, line in enumerate(lines, 1):
        if line.startswith(_COMMENTS) and not builder.open:
            text = line[1:].strip() if line[0] == ";" else text
            continue
        for first, second, token in _TOKENS[notation].findall(line):
            if not builder.open:
                opened = number
                if not token.startswith("(") and not (notation == "penn" and first):
                    raise HanlexError(f"{name}, line {number}: {(token or first)[:40]!r} is outside any tree.")
            if len(builder.open) > limits.TREE_DEPTH:
                raise HanlexError(f"{name}, line {opened}: nested deeper than {limits.TREE_DEPTH}. Is a ) missing?")
            if not (tree := builder.take(token) if token else builder.take_leaf(first, second)):
                continue
            if builder.fault is None:
                yield Parsed(
                    Tree("", tree.children if tree.label in _ROOTS and tree.children else (tree,)), notation, text
                )
            elif skipped is None:
                raise HanlexError(f"{name}, line {opened}: this tree has {_FAULTS[notation]} ({builder.fault[:40]}).")
            else:
                skipped.add(_FAULTS[notation], builder.fault, opened)
            builder, text = _Builder(notation), ""
    if builder.open:
        raise HanlexError(f"{name}, line {opened}: this tree is never closed. Add the missing ).")


class _Builder:
    """Its methods give the tree, once its last token has come."""

    def __init__(self, notation: Notation) -> None:
        self.notation, self.glued = notation, False
        self.open: list[tuple[str, list[Tree]]] = []
        self.fault: str | None = None

    def take(self, token: str) -> Tree | None:
        if token[0] == "(":
            self.open.append((token[1:].strip(), []))
        elif token == ")":
            label, children = self.open.pop()
            if not children or (self.open and not label):
                self.fault = self.fault or f"({label})"
            return self._add(Tree(label, tuple(children)))
        elif token == "+" and self.notation == "sejong":
            self.glued = True
        else:
            self.fault = token
        return None

    def take_leaf(self, first: str, second: str) -> Tree | None:
        tag, word = (first, second) if self.notation == "penn" else (second, first)
        leaf, self.glued = Tree(tag, (), _unescaped(word), self.glued), False
        return self._add(leaf)

    def _add(self, node: Tree) -> Tree | None:
        if not self.open:
            return node
        self.open[-1][1].append(node)
        return None


def _unescaped(word: str) -> str:
    return word.replace("-LRB-", "(").replace("-RRB-", ")")
