"""From a treebank of spaced words to one of entities, in the six steps of Choi, Park and Choi. Tags are Sejong's."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from hanlex.text.trees import Tree, cleaned, plain_label

STEPS = 6

_NOUNS = frozenset(["NNG", "NNP", "NNB", "NP", "NR", "NF", "SN", "XPN", "XSN"])
_FOREIGN = ("SH", "SL")


def transformed(root: Tree, steps: int, entities: Sequence[str]) -> Tree:
    """After the first so many steps. No step changes the text."""
    later = (_nouns_apart, _particles_raised, _nouns_together, _conjuncts_listed, _relabelled)
    if steps:
        root = _bottom_up(root, lambda node: _with_entities(node, entities))
    for step in later[: max(steps - 1, 0)]:
        root = _bottom_up(root, step)
    return cleaned(root) if steps > 2 else root


def joined_entities(leaves: Sequence[Tree], entities: Sequence[str]) -> list[Tree]:
    """Step 1, which a parser applies to its input too."""
    joined: list[Tree] = []
    for word in _spaced_words(leaves):
        position = 0
        while position < len(word):
            rest = "".join(f"{leaf.word}/{leaf.label} " for leaf in word[position : position + 30])
            size = max((match[0].count(" ") for pattern in entities if (match := re.match(pattern, rest))), default=0)
            leaf = word[position]._replace(word="".join(leaf.word for leaf in word[position : position + max(size, 1)]))
            joined.append(leaf._replace(label="NNG") if size or leaf.label in _FOREIGN else leaf)
            position += max(size, 1)
    return joined


def _spaced_words(leaves: Sequence[Tree]) -> Iterator[Sequence[Tree]]:
    starts = [position for position, leaf in enumerate(leaves) if not (position and leaf.glued)]
    return (leaves[start:end] for start, end in zip(starts, [*starts[1:], len(leaves)], strict=False))


def _bottom_up(node: Tree, step: Callable[[Tree], Tree]) -> Tree:
    return node if node.word else step(node.holding([_bottom_up(child, step) for child in node.children]))


def _is_noun(node: Tree) -> bool:
    return bool(node.word) and node.label in _NOUNS


def _is_particle(node: Tree) -> bool:
    return bool(node.word) and node.label.startswith("J")


def _is_noun_phrase(node: Tree) -> bool:
    return not node.word and plain_label(node.label) == "NP"


def _particles_start(node: Tree) -> int:
    """Where its closing particles and marks begin; 0 if it has no particle there."""
    last = max(
        (position for position, child in enumerate(node.children) if not child.word or _is_noun(child)), default=-1
    )
    return next(
        (position for position, child in enumerate(node.children) if position > last and _is_particle(child)), 0
    )


def _with_entities(node: Tree, entities: Sequence[str]) -> Tree:
    runs = groupby(node.children, lambda child: bool(child.word))
    return node.holding(
        subtree for are_leaves, run in runs for subtree in (joined_entities([*run], entities) if are_leaves else run)
    )


def _nouns_apart(node: Tree) -> Tree:
    """Step 2."""
    if not all(child.word for child in node.children) or (_is_noun_phrase(node) and all(map(_is_noun, node.children))):
        return node
    runs = groupby(node.children, _is_noun)
    return node.holding(
        subtree for are_nouns, run in runs for subtree in ([Tree("NP", tuple(run))] if are_nouns else run)
    )


def _particles_raised(node: Tree) -> Tree:
    """Step 3: a particle takes the whole noun phrase as its argument."""
    *others, last = node.children
    if not (others and _is_noun_phrase(node) and _is_noun_phrase(last) and (start := _particles_start(last))):
        return node
    inside = last.children[:start]
    stem = inside[0] if len(inside) == 1 and _is_noun_phrase(inside[0]) else Tree("NP", inside)
    return node.holding([Tree("NP", (*others, stem)), *last.children[start:]])


def _nouns_together(node: Tree) -> Tree:
    """Step 4."""
    are_bare = [
        _is_noun_phrase(child) and child.label != "NP_CNJ" and all(map(_is_noun, child.children))
        for child in node.children
    ]
    return node.holding(node.leaves()) if _is_noun_phrase(node) and are_bare == [True, True] else node


def _conjuncts_listed(node: Tree) -> Tree:
    """Step 5. Conjuncts and what joins them become sisters."""
    first, *rest = node.children
    if not (rest and _is_noun_phrase(node) and first.label == "NP_CNJ"):
        return node
    parts = [Tree("NP", first.children)] if all(child.word for child in first.children) else first.children
    return node.holding(
        subtree for part in (*parts, *rest) for subtree in (part.children if _is_list(part) else [part])
    )


def _is_list(node: Tree) -> bool:
    joints = (child.label in ("JC", "SP") for child in node.children[1:-1])
    return _is_noun_phrase(node) and any(joints) and _is_noun_phrase(node.children[-1])


def _relabelled(node: Tree) -> Tree:
    """Step 6. JSP is a phrase that ends in a particle."""
    if node.label in ("VP_MOD", "VNP_MOD") or (node.label == "S_MOD" and node.children[-1].label != "JSP_MOD"):
        return node._replace(label="DP")
    if node.label == "NP_MOD" or (_is_noun_phrase(node) and _particles_start(node)):
        return node._replace(label=f"JSP{node.label[2:]}")
    return node
