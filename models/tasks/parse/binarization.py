"""Trees as binary rules over markovised symbols."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hanlex.text.trees import Tree


class Symbol(NamedTuple):
    phrases: tuple[str, ...]  # a chain of phrases over the same words, the lowest first; none in an unfinished phrase
    tag: str  # if it is over one word
    context: str  # what markovisation keeps of its ancestors and sisters

    def __str__(self) -> str:
        return "+".join(filter(None, (*reversed(self.phrases), self.tag))) + self.context


class Binarized(NamedTuple):
    rules: list[tuple[Symbol, Symbol, Symbol]]
    words: list[tuple[Symbol, str]]
    tops: list[Symbol]


def grammar_tags(leaves: Sequence[Tree], letters: int, spaces: bool) -> list[str]:
    """With `spaces`, a morpheme that the next is glued to has a + after its tag."""
    pairs = zip(leaves, [*leaves[1:], Tree("")], strict=True)
    return [leaf.label[:letters] + "+" * (spaces and after.glued) for leaf, after in pairs]


def binarized(roots: Sequence[Tree], vertical: int, horizontal: int, letters: int, spaces: bool) -> Binarized:
    """A phrase gives up its children from the right. It knows `vertical` - 1 ancestors and `horizontal` sisters."""
    result = Binarized([], [], [])

    def visit(node: Tree, above: tuple[str, ...], tags: Iterator[str]) -> Symbol:
        context = "".join(f"^{label}" for label in above[: vertical - 1])
        phrases = list[str]()
        while len(node.children) == 1:
            phrases.insert(0, node.label)
            node = node.children[0]
        if node.word:
            result.words.append((symbol := Symbol(tuple(phrases), next(tags), context), node.word.lower()))
            return symbol
        symbol = Symbol((node.label, *phrases), "", context)
        left, *rest = [visit(child, (*symbol.phrases, *above), tags) for child in node.children]
        for position, right in enumerate(rest, 1):
            sisters = " ".join(
                child.label[: letters if child.word else None]
                for child in node.children[position + 1 : position + 1 + horizontal]
            )
            parent = symbol if position == len(rest) else Symbol((), "", f"@{node.label}{context}[{sisters}]")
            result.rules.append((parent, left, right))
            left = parent
        return symbol

    for root in roots:
        tags = iter(grammar_tags(root.leaves(), letters, spaces))
        result.tops.extend(visit(tree, ("",), tags) for tree in root.children)
    return result
