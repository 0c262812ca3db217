"""The transliteration network with its beam search, as `letter_network` runs it."""

import math
from collections.abc import Sequence

import numpy as np

from hanlex.models.layers.label_decoder import LabelDecoder
from hanlex.models.layers.paths import BLANK
from hanlex.models.runtime.encoder_graphs import encode, linear, lstm
from hanlex.models.runtime.graph import FLOAT, LONG, Graph, Value
from hanlex.models.transduction.letter_network import SEARCH_MARGIN, Network


def write_encoders(graph: Graph, networks: Sequence[Network]) -> None:
    """For the hybrid, whose search and decoders run in NumPy."""
    inputs = _inputs(graph, networks[0])
    for number, network in enumerate(networks):
        direct, rightward, leftward = _encode(graph, network, *inputs)
        graph.output(f"direct_{number}", direct, FLOAT, ["words", "letters", "labels"], "Log probabilities.")
        for name, context in (("rightward", rightward), ("leftward", leftward)):
            graph.output(f"{name}_{number}", context, FLOAT, ["words", "letters", "size"], "That decoder's context.")


def write_network(graph: Graph, network: Network) -> None:
    symbols, hints, lengths = _inputs(graph, network)
    beam = graph.input("beam", LONG, [1], "How many paths to keep.")
    direct, rightward, leftward = _encode(graph, network, symbols, hints, lengths)
    in_word = graph.positions(symbols.size(1)) < lengths.unsqueeze(1)

    labels, scores = _search(graph, network.rightward, rightward, direct, in_word, beam)
    rescored = _leftward_scores(graph, network.leftward, leftward, direct, labels, lengths)
    is_live = scores > scores.cut(0, 1, axis=1) - SEARCH_MARGIN
    graph.output("labels", labels, LONG, ["words", "paths", "letters"], "What each letter writes, as a label's number.")
    mean = graph.Where(is_live, (scores + rescored) / 2.0, -math.inf)
    graph.output("scores", mean, FLOAT, ["words", "paths"], "Log probabilities, or -inf for a path that was dropped.")


def _inputs(graph: Graph, network: Network) -> tuple[Value, Value, Value]:
    symbols = graph.input("symbols", LONG, ["words", "letters"], "Places in the alphabet, padded with 0.")
    meaning = "From the pronouncing dictionary, and perhaps the origin; 0 for none."
    hints = graph.input("hints", LONG, ["words", "letters", len(network.hints)], meaning)
    return symbols, hints, graph.input("lengths", LONG, ["words"], "At least 1.")


def _encode(graph: Graph, network: Network, symbols: Value, hints: Value, lengths: Value) -> tuple[Value, Value, Value]:
    """The direct scores, and the rightward and the leftward decoder's context."""
    heard = graph.Sum(
        *(graph.Gather(table.weight, graph.Gather(hints, kind, axis=2)) for kind, table in enumerate(network.hints))
    )
    encoded = encode(
        graph, network.encoder, graph.Concat(graph.Gather(network.symbols.weight, symbols), heard, axis=2), lengths
    )
    rightward, leftward = graph.Split(linear(network.contexts, encoded), axis=2, num_outputs=2, outputs=2)
    return graph.LogSoftmax(linear(network.direct, encoded), axis=2), rightward, leftward


def _search(
    graph: Graph, decoder: LabelDecoder, context: Value, direct: Value, in_word: Value, beam: Value
) -> tuple[Value, Value]:
    """[words, paths, letters] labels, and [words, paths] this decoder's log probabilities."""
    weights, size = dict(decoder.lstm.named_parameters()), decoder.lstm.hidden_size
    of_inputs, of_hidden = (graph.Transpose(weights[name]) for name in ("weight_ih_l0", "weight_hh_l0"))
    only_blank = np.where(np.arange(decoder.first) == BLANK, 0, -np.inf).astype(np.float32)

    def step(
        scores: Value, label: Value, hidden: Value, cell: Value, context_gates: Value, prior: Value, inside: Value
    ) -> list[Value]:
        gates = (graph.Gather(decoder.embedding.weight, label) + context_gates.unsqueeze(1)) @ of_inputs
        gates += hidden @ of_hidden + (weights["bias_ih_l0"] + weights["bias_hh_l0"])
        entering, kept, new, leaving = graph.Split(gates, axis=2, num_outputs=4, outputs=4)
        cell = graph.Sigmoid(kept) * cell + graph.Sigmoid(entering) * graph.Tanh(new)
        hidden = graph.Sigmoid(leaving) * graph.Tanh(cell)
        log_probs = graph.LogSoftmax(prior.unsqueeze(1) + linear(decoder.output, hidden), axis=2)
        totals = scores.unsqueeze(2) + graph.Where(inside.unsqueeze(1, 2), log_probs, only_blank)
        scores, picked = graph.TopK(graph.Flatten(totals, axis=1), beam, outputs=2)
        parents, label = picked / decoder.first, graph.Mod(picked, decoder.first)
        hidden, cell = (graph.GatherND(state, parents.unsqueeze(2), batch_dims=1) for state in (hidden, cell))
        return [scores, label, hidden, cell, label, parents, scores]

    def trace(slots: Value, label: Value, parents: Value) -> list[Value]:
        return [graph.GatherElements(table, slots, axis=1) for table in (parents, label)]

    paths = graph.shape(context.size(0), beam)
    slots, blank = graph.Expand(graph.positions(beam), paths), graph.Expand(0.0, graph.shape(paths, size))
    carried = [graph.Where(slots < 1, 0.0, -math.inf), graph.Expand(decoder.first, paths), blank, blank]
    *trail, scores = graph.scan(
        step, carried, [context.permute(1, 0, 2), direct.permute(1, 0, 2), in_word.permute(1, 0)]
    )
    return graph.scan(trace, [slots], trail, backwards=True)[0].permute(1, 2, 0), graph.Gather(scores, -1)


def _leftward_scores(
    graph: Graph, decoder: LabelDecoder, context: Value, direct: Value, labels: Value, lengths: Value
) -> Value:
    positions, ends = graph.positions(labels.size(2)), lengths.unsqueeze(1, 2)
    following = graph.Concat(labels.cut(1, axis=2), labels.cut(0, 1, axis=2), axis=2)
    inputs = graph.Gather(
        decoder.embedding.weight, graph.Where(positions < ends - 1, following, decoder.first)
    ) + context.unsqueeze(1)
    of_paths = graph.Expand(lengths.unsqueeze(1), graph.Shape(labels, end=2)).reshape(-1)
    hidden = lstm(
        graph, inputs.reshape(-1, labels.size(2), decoder.lstm.hidden_size), of_paths, "reverse", decoder.lstm
    )
    logits = linear(decoder.output, graph.Reshape(hidden, graph.Shape(inputs))) + direct.unsqueeze(1)
    return graph.Where(positions < ends, graph.LogSoftmax(logits, axis=3).pick(labels, 3), 0.0).sum(2)
