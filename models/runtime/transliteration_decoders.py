"""The transliteration network's decoders in NumPy, as they score given paths.

A word's paths mostly start alike, and a graph of fixed shapes could not step only once for each distinct beginning.
"""

import numpy as np

from hanlex.models.runtime.runner import Saved
from hanlex.models.weights_file import SCALES
from hanlex.text.key_index import Integers

_SAFE_EXPONENT = 70.0  # for sums of float32


class PathScorer:
    """As `LabelDecoder.path_scores`."""

    def __init__(self, saved: Saved, is_leftward: bool) -> None:
        self._is_leftward = is_leftward
        from_input, from_hidden, embedding, output = (
            _matrix(saved, name)
            for name in ("lstm.weight_ih_l0", "lstm.weight_hh_l0", "embedding.weight", "output.weight")
        )
        size = from_hidden.shape[1]
        # sigmoid(x) is (1 + tanh(x / 2)) / 2, so that one tanh serves all four gates.
        halves = np.array([0.5, 0.5, 1.0, 0.5], np.float32)[:, None, None]
        self._from_input, self._from_hidden = (  # [gate, size, size]
            np.ascontiguousarray(matrix.reshape(4, size, size).transpose(0, 2, 1) * halves)
            for matrix in (from_input, from_hidden)
        )
        biases = saved.value("lstm.bias_ih_l0") + saved.value("lstm.bias_hh_l0")
        self._by_label = embedding @ self._from_input + biases.reshape(4, 1, size) * halves  # [gate, labels + 1, size]
        self._output, self._output_bias = np.ascontiguousarray(output.T), saved.value("output.bias")
        self._may_overflow = (abs(output).sum(1) + abs(self._output_bias)).max() > _SAFE_EXPONENT

    def __call__(
        self, context: np.ndarray, direct: np.ndarray, lengths: Integers, words: Integers, labels: Integers
    ) -> np.ndarray:
        """[paths]: the log probability of each of [paths, position], which labels the word in `words`."""
        _, longest, label_count = direct.shape
        totals = np.zeros(len(words), np.float32)
        paths = np.arange(len(words))
        # A node is a distinct beginning. Its owner is its word.
        owners, nodes = np.unique(words, return_inverse=True)
        previous = np.full(len(owners), label_count)
        hidden = cell = np.zeros((len(owners), context.shape[2]), np.float32)
        for step in range(longest):
            present, of_node = np.unique(owners, return_inverse=True)
            positions = lengths - 1 - step if self._is_leftward else np.full_like(lengths, step)
            cells = present, positions.take(present)
            gates = (context[cells] @ self._from_input).take(of_node, 1)
            gates += self._by_label.take(previous, 1)
            if step:
                gates += hidden @ self._from_hidden
            hidden, cell = _lstm_step(gates, cell)
            logits = hidden @ self._output
            logits += (direct[cells] + self._output_bias).take(of_node, 0)
            if self._may_overflow:
                logits -= logits.max(1, keepdims=True)
            steps = nodes * label_count + labels[paths, positions.take(words)]
            picked = logits.take(steps)
            sums = np.exp(logits, out=logits) @ np.ones(label_count, np.float32)
            totals[paths] += picked - np.log(sums).take(nodes)

            going_on = np.flatnonzero(lengths.take(words) > step + 1)
            if not len(going_on):
                break
            paths, words = paths.take(going_on), words.take(going_on)
            steps, nodes = np.unique(steps.take(going_on), return_inverse=True)
            parents, previous = np.divmod(steps, label_count)
            owners, hidden, cell = owners.take(parents), hidden.take(parents, 0), cell.take(parents, 0)
        return totals


def _lstm_step(gates: np.ndarray, cell: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The next hidden state and cell. `gates`, [gate, nodes, size], is used up."""
    entering, kept, new, leaving = np.tanh(gates, out=gates)
    for sigmoids in (gates[:2], leaving):
        sigmoids *= 0.5
        sigmoids += 0.5
    kept *= cell
    entering *= new
    kept += entering
    leaving *= np.tanh(kept, out=new)
    return leaving, kept


def _matrix(saved: Saved, name: str) -> np.ndarray:
    """As floats, if it is stored in int8."""
    is_int8 = saved.under(name + SCALES).path in saved.state
    return saved.value(name) * saved.value(name + SCALES) if is_int8 else saved.value(name)
