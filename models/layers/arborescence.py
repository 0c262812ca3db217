"""The best dependency tree of each sentence, crossing arcs included: Chu, Liu and Edmonds, for a batch at once.

Each round contracts every cycle of every sentence. The matrix keeps its shape, and a contracted cycle is a group of
words with one number. It is in NumPy, so that a network and its exported graph share one search, ties and all.
"""

import numpy as np
from numpy.typing import ArrayLike


def best_trees(scores: ArrayLike, lengths: ArrayLike) -> np.ndarray:
    """[sentences, words] heads, with exactly one word on the root, which is 0. Padding gets 0 too.

    `scores` is [sentences, words, 1 + words], of a dependent and its head.
    """
    arcs = np.nan_to_num(np.asarray(scores, dtype=np.float32), nan=0.0, posinf=1e9, neginf=-1e9)
    nodes = np.arange(arcs.shape[2])
    is_word = nodes <= np.asarray(lengths)[:, None]
    arcs = np.where(is_word[:, None], np.pad(arcs, ((0, 0), (1, 0), (0, 0))), -np.inf)
    groups = nodes * is_word  # padding is in the root's group
    heads = _contracted(arcs, groups, one_root=False)[0]
    # Most sentences have one root by themselves, and insisting on it takes many more rounds.
    again = np.flatnonzero(((heads == 0) & (groups > 0)).sum(1) > 1)
    if len(again):
        heads[again] = _contracted(arcs[again], groups[again], one_root=True)[0]
    return heads[:, 1:]


def _contracted(scores: np.ndarray, groups: np.ndarray, one_root: bool) -> tuple[np.ndarray, np.ndarray]:
    """The heads of the words by which the groups are entered, and which words those are. Both are [sentences, nodes].

    With `one_root` no arc leaves the root until all words are in one group, as Gabow and Tarjan do it.
    """
    rows, nodes = np.arange(len(groups))[:, None], np.arange(groups.shape[1])
    between = np.where(groups[:, :, None] == groups[:, None], -np.inf, scores)
    if one_root:
        between[(groups > 1).any(1), :, 0] = -np.inf
    heads = between.argmax(2)
    best = np.where(groups == 0, 0, between[rows, nodes, heads])
    of_group = _in_group(np.maximum, best, groups)
    first_best = _in_group(np.minimum, np.where(best < of_group, len(nodes), nodes), groups)
    is_entry = (first_best == nodes) & (groups > 0)
    heads *= is_entry
    parents = np.zeros_like(groups)
    np.add.at(parents, (rows, groups), groups[rows, heads])
    merged = _cycles(parents)[rows, groups]
    cyclic = np.flatnonzero((merged != groups).any(1))
    if len(cyclic):
        outer_heads, is_outer = _contracted(scores[cyclic] - of_group[cyclic, :, None], merged[cyclic], one_root)
        is_entered = _in_group(np.maximum, is_outer, groups[cyclic])
        heads[cyclic] = np.where(is_entered, outer_heads, heads[cyclic])
        is_entry[cyclic] = np.where(is_entered, is_outer, is_entry[cyclic])
    return heads, is_entry


def _cycles(parents: np.ndarray) -> np.ndarray:
    """For each group the least number in its cycle, or else its own. By doubling the steps taken."""
    rows = np.arange(len(parents))[:, None]
    own = np.broadcast_to(np.arange(parents.shape[1]), parents.shape)
    least, far = own, parents
    for _ in range(parents.shape[1].bit_length()):
        least, far = np.minimum(least, least[rows, far]), far[rows, far]
    is_in_cycle = np.zeros(parents.shape, dtype=bool)
    is_in_cycle[rows, far] = True
    return np.where(is_in_cycle, least, own)


def _in_group(extreme: np.ufunc, values: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """For each node, the largest or the least value in its group. A group's number is that of one of its nodes."""
    cells = (np.arange(len(groups))[:, None] * groups.shape[1] + groups).ravel()
    extremes = values.flatten()
    extreme.at(extremes, cells, values.ravel())
    return extremes[cells].reshape(values.shape)
