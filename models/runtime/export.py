"""The graphs of a trained method."""

from collections.abc import Callable
from typing import Any

import torch
from torch import Tensor

from hanlex.models.labelling.crf_labeller import LinearCrf
from hanlex.models.labelling.neural_labeller import NeuralCrf
from hanlex.models.labelling.tag_features import on_grid
from hanlex.models.labelling.tokenizer import Tokenizer
from hanlex.models.method import Method
from hanlex.models.runtime import chain_graph
from hanlex.models.runtime.encoder_graphs import encode_text, linear
from hanlex.models.runtime.graph import FLOAT, LONG, Graph, Value, onnx
from hanlex.models.runtime.graph_weights import StoredGraph
from hanlex.models.runtime.runner import SPAN_TASKS, file_name
from hanlex.models.runtime.transliteration_graph import write_network
from hanlex.models.stored_state import StoredState

_SPARSE_WIDTH = 2  # a feature with no more weights than this has no row in the dense table


def write_graphs(method: Method, state: StoredState) -> dict[str, bytes]:
    """By file name. An analyzer inside the method has its own."""
    files = {}
    for path, module in method.named_modules():
        if write := _writer_for(module):
            write(graph := StoredGraph(path or type(module).__name__, state), module)
            files[file_name(path)] = graph.serialized()
    return files


def _writer_for(module: Any) -> Callable[[Graph, Any], None] | None:
    writers: dict[str, Callable[[Graph, Any], None]] = {
        "crf": _linear_crf,
        "neural": _neural_crf,
        "transformer": _neural_crf,
        "classify.linear": _linear_classifier,
        "classify.neural": _neural_classifier,
        "classify.transformer": _neural_classifier,
        "transliterate.neural": lambda graph, method: write_network(graph, method.neural.networks[0]),
    }
    if isinstance(module, Tokenizer):
        return _tag_guesser if module.tags else None
    if hasattr(module, "write_graph"):
        return lambda graph, module: module.write_graph(graph)
    if not isinstance(module, Method):
        return None
    module_name = type(module).__module__.removeprefix("hanlex.models.tasks.")
    task, _, method = module_name.partition(".")
    return writers.get(module_name) or (writers[method] if task in SPAN_TASKS else None)


def _lengths(graph: Graph) -> Value:
    return graph.input("lengths", LONG, ["sentences"], "In tokens, at least 1.")


def _features(graph: Graph, method: LinearCrf | NeuralCrf) -> Value:
    shape: list[str | int] = ["sentences", "tokens", len(method.features.templates)]
    return graph.input("features", onnx.TensorProto.INT32, shape, "Each template's feature, padded with 0.")


def _linear_crf(graph: Graph, method: LinearCrf) -> None:
    scores = _sum_of_rows(graph, method.dense, _features(graph, method))
    chain_graph.decode_crf(graph, method.crf, scores, _lengths(graph))


def _sum_of_rows(graph: Graph, table: Tensor, features: Value) -> Value:
    """Most features were seen with one or two states, so a dense table of many states would be mostly zeros."""
    if table.shape[1] <= 2 * _SPARSE_WIDTH + 2:
        return graph.Gather(table, features).sum(2)
    is_dense = table.count_nonzero(1) > _SPARSE_WIDTH
    rows = graph.Gather((is_dense.cumsum(0) * is_dense).int(), features)
    sums = graph.Gather(torch.cat([torch.zeros_like(table[:1]), table[is_dense]]), rows).sum(2)
    columns = table.abs().topk(_SPARSE_WIDTH).indices
    parts = columns.short(), table.gather(1, columns) * ~is_dense[:, None]
    states, weights = (graph.Gather(part, features).reshape(0, 0, -1) for part in parts)
    return graph.ScatterElements(sums, states.to(LONG), weights, axis=2, reduction="add")


def _neural_crf(graph: Graph, method: NeuralCrf) -> None:
    network = method.network
    lengths = _lengths(graph)
    extra = graph.Gather(network.features.weight, _features(graph, method)).sum(2)
    scores = linear(network.output, encode_text(graph, network.encoder, lengths, extra)) * network.gain
    chain_graph.decode_crf(graph, network.crf, scores, lengths)


def _tag_guesser(graph: Graph, tokenizer: Tokenizer) -> None:
    steps = on_grid(tokenizer.guesser.transitions())
    scores = graph.input("scores", FLOAT, ["sentences", "tokens", steps.shape[1]], "Each word's log likelihood by tag.")
    scores = scores.permute(1, 0, 2)
    scores += graph.Where(graph.positions(scores.size(0)).unsqueeze(1, 2) < 1, steps[-1], 0.0)
    path = chain_graph.best_path(graph, scores, steps[:-1], chain_graph.is_last(graph, scores, _lengths(graph)))
    graph.output("tags", path.permute(1, 0), LONG, ["sentences", "tokens"], "The best sequence.")


def _linear_classifier(graph: Graph, method: Any) -> None:
    features = graph.input("features", LONG, ["documents", "features"], "A text's distinct features, padded with 0.")
    counts = graph.input("counts", FLOAT, ["documents", "features"], "How often each occurs, padded with 0.")
    values = graph.Where(counts > 0.0, graph.Log(counts) + 1.0, 0.0) * graph.Gather(method.importance, features)
    values = graph.LpNormalization(values, axis=1, p=2).unsqueeze(1)
    products = graph.Squeeze(values @ graph.Gather(method.linear.weights, features), [1])
    _rank(graph, method, products + method.linear.bias)


def _neural_classifier(graph: Graph, method: Any) -> None:
    network = method.network
    lengths = _lengths(graph)
    vectors = encode_text(graph, network.encoder, lengths)
    inside = (graph.positions(vectors.size(1)) < lengths.unsqueeze(1)).unsqueeze(2)
    mean = graph.Where(inside, vectors, 0.0).sum(1) / lengths.to(FLOAT).unsqueeze(1)
    pooled = graph.Concat(mean, graph.Where(inside, vectors, -torch.inf).max(1), axis=1)
    _rank(graph, method, linear(network.output, pooled) * network.gain)


def _rank(graph: Graph, method: Any, scores: Value) -> None:
    shape: list[str | int] = ["documents", len(method.labels)]
    scores = scores * method.calibration.scale
    is_multiple = method.settings.multi_label
    by_label = graph.Sigmoid(scores + method.calibration.offsets) if is_multiple else graph.Softmax(scores, axis=1)
    probabilities, labels = graph.TopK(by_label, shape[1:], outputs=2)
    graph.output("labels", labels, LONG, shape, "Numbers among the labels, the likeliest first.")
    graph.output("probabilities", probabilities, FLOAT, shape, "In the same order.")
