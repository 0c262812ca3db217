"""The four scores of the hybrid's paths, for the model and its bundle alike."""

from collections.abc import Callable

import numpy as np

from hanlex.models.layers.path_arrays import PathArrays
from hanlex.text.key_index import Integers

# Given each path's word and its [paths, position] labels, the two decoders' log probabilities, [paths, 2].
Decoders = Callable[[Integers, Integers], np.ndarray]


def path_features(
    paths: PathArrays, guide: np.ndarray, lengths: Integers, decoders: Decoders, rescoring_margin: float
) -> np.ndarray:
    """[words, beam, 4]: the n-gram, direct, rightward and leftward scores, or zeros where there is no path.

    `guide`, [words, position, labels], has the direct scores that steered the search.
    """
    words, longest, label_count = guide.shape
    cells = np.arange(words * longest).reshape(words, 1, longest) * label_count
    in_word = np.arange(longest) < lengths[:, None, None]
    direct = np.where(in_word, guide.take(cells + paths.labels), 0).sum(2, keepdims=True)

    # The decoders are the costly part, so they score only the paths that could still win.
    close = paths.scores > paths.scores.max(1, keepdims=True) - rescoring_margin
    close &= close.sum(1, keepdims=True) > 1
    gains = np.full((*close.shape, 2), np.inf, np.float32)
    if close.any():
        gains[close] = decoders(close.nonzero()[0], paths.labels[close]) - direct[close]
    # The other paths are taken to gain as little over their direct score as the least of those did.
    least = np.nan_to_num(gains.min(1, keepdims=True), posinf=0.0)
    scores = paths.scores[..., None]
    features = np.concatenate([scores - direct, direct, direct + np.where(close[..., None], gains, least)], 2)
    return np.where(np.isfinite(scores), features, 0)


def weighted(paths: PathArrays, features: np.ndarray, weights: np.ndarray) -> PathArrays:
    return PathArrays(paths.labels, np.where(np.isfinite(paths.scores), (features * weights).sum(2), -np.inf))
