"""The network as two ONNX graphs. The search for the best trees runs between them."""

from itertools import accumulate, pairwise

import torch
from torch import Tensor

from hanlex.models.layers.biaffine import Biaffine
from hanlex.models.runtime.encoder_graphs import encode_text, linear
from hanlex.models.runtime.graph import FLOAT, LONG, Graph, Value
from hanlex.models.tasks.analyze.network import LEMMA_CHOICES, Network

_WORDS = ["sentences", "tokens"]
_NODES = ["sentences", "nodes"]  # the root, and then the words


def write_words(graph: Graph, network: Network) -> None:
    """As `Network.forward`, up to the arcs."""
    lengths = graph.input("lengths", LONG, ["sentences"], "In words, at least 1.")
    features = graph.input("features", LONG, [*_WORDS, "templates"], "Each template's feature.")
    is_known = (features < network.features.padding_idx).to(FLOAT).unsqueeze(3)
    extra = (graph.Gather(network.features.weight, features) * is_known).sum(2)
    vectors = encode_text(graph, network.encoder, lengths, extra)

    scores = linear(network.tags, graph.LeakyRelu(linear(network.tagger, vectors), alpha=0.1))
    *columns, edits = _split(scores, network.tag_classes)
    tags = graph.Concat(*(graph.ArgMax(column, axis=2) for column in columns), axis=2)
    choices = min(LEMMA_CHOICES, network.tag_classes[-1])
    graph.output("tags", tags, LONG, [*_WORDS, len(columns)], "UPOS, XPOS and features.")
    graph.output("lemmas", graph.TopK(edits, [choices], outputs=2)[1], LONG, [*_WORDS, choices], "The likeliest edits.")

    biaffine = network.parser
    projected = graph.LeakyRelu(linear(biaffine.project, vectors), alpha=0.1)
    root = graph.Expand(biaffine.root, graph.shape(projected.size(0), 1, 1))
    roles = _split(graph.Concat(root, projected, axis=1), biaffine.sizes)
    arcs = _arcs(graph, biaffine, roles[0].cut(1, axis=1), roles[1], lengths)
    size = biaffine.sizes[2]
    graph.output("arcs", arcs, FLOAT, [*_WORDS, "nodes"], "The log probability of each head. The root is the first.")
    graph.output("as_dependent", roles[2].cut(1, axis=1), FLOAT, [*_WORDS, size], "For the graph of relations.")
    graph.output("as_head", roles[3], FLOAT, [*_NODES, size], "For the graph of relations.")


def write_relations(graph: Graph, biaffine: Biaffine, allowed: Tensor) -> None:
    """As `Biaffine.relations`, and the choice among those `allowed` for a word or for the root."""
    size = biaffine.sizes[2]
    dependents = graph.input("as_dependent", FLOAT, [*_WORDS, size], "From the main graph.")
    candidates = graph.input("as_head", FLOAT, [*_NODES, size], "From the main graph.")
    heads = graph.input("heads", LONG, _WORDS, "Each word's head from 1, or 0 for the root and for padding.")
    chosen = graph.GatherND(candidates, heads.unsqueeze(2), batch_dims=1)
    distances = _distances(graph, biaffine, graph.positions(heads.size(1)) + 1, heads)
    scores = linear(biaffine.relation, graph.Concat(dependents, chosen, dependents * chosen, axis=2))
    scores += graph.Gather(biaffine.relation_by_distance.weight, distances)
    scores = graph.Where(graph.Gather(allowed, graph.Equal(heads, 0).to(LONG)), scores, -1e9)
    graph.output("relations", graph.ArgMax(scores, axis=2, keepdims=0), LONG, _WORDS, "The likeliest.")
    graph.output("log_probs", graph.LogSoftmax(scores, axis=2).max(2), FLOAT, _WORDS, "Of that, given the head.")


def _arcs(graph: Graph, biaffine: Biaffine, dependents: Value, heads: Value, lengths: Value) -> Value:
    size = biaffine.sizes[0]
    wanted = linear(biaffine.wanted, dependents)
    places = graph.positions(heads.size(1))
    own_places = places.cut(1).unsqueeze(1)
    distances = graph.Expand(_distances(graph, biaffine, own_places, places), graph.shape(heads.size(0), 1, 1))
    scores = wanted.cut(0, size, axis=2) @ heads.permute(0, 2, 1) * size**-0.25
    scores += graph.GatherElements(wanted.cut(size, axis=2), distances, axis=2)
    is_head = (places < (lengths + 1).unsqueeze(1, 2)) & graph.Not(graph.Equal(own_places, places))
    return graph.LogSoftmax(graph.Where(is_head, scores, -torch.inf), axis=2)


def _distances(graph: Graph, biaffine: Biaffine, dependents: Value, heads: Value) -> Value:
    offsets = heads - dependents
    steps = graph.GreaterOrEqual(graph.Abs(offsets).unsqueeze(2), biaffine.bounds).to(LONG).sum(2)
    of_root = biaffine.relation_by_distance.num_embeddings - 1
    return graph.Where(graph.Equal(heads, 0), of_root, graph.Sign(offsets) * steps + len(biaffine.bounds))


def _split(values: Value, sizes: list[int]) -> list[Value]:
    return [values.cut(start, stop, axis=2) for start, stop in pairwise(accumulate(sizes, initial=0))]
