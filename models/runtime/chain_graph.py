"""A linear chain over padded sequences, as `layers.chain` and `layers.crf` decode it. Time is the first axis."""

import numpy as np
from torch import Tensor

from hanlex.models.layers.crf import Crf
from hanlex.models.runtime.graph import DOUBLE, FLOAT, LONG, Graph, Value, onnx

_TINY = np.float64(1e-300)


def is_last(graph: Graph, scores: Value, lengths: Value) -> Value:
    """[tokens, sentences, 1]."""
    return graph.Equal(graph.positions(scores.size(0)).unsqueeze(1), lengths - 1).unsqueeze(2)


def best_path(graph: Graph, scores: Value, transitions: Tensor, last: Value) -> Value:
    def forward(reached: Value, emissions: Value) -> list[Value]:
        best = reached + emissions
        return [(best.unsqueeze(2) + transitions).max(1), best]

    def backward(onward: Value, best: Value, ends: Value) -> list[Value]:
        label = graph.ArgMax(graph.Where(ends, best, best + onward), axis=1, keepdims=0)
        return [graph.Gather(transitions.T, label), label]

    zeros = graph.Expand(0.0, graph.Shape(scores, start=1))
    return graph.scan(backward, [zeros], [*graph.scan(forward, [zeros], [scores]), last], backwards=True)[0]


def decode_crf(graph: Graph, crf: Crf, scores: Value, lengths: Value) -> None:
    """From [sentences, tokens, states] to the graph's outputs, which are those of `Decoded`."""
    constraints = crf.constraints
    shape = ["sentences", "tokens"]
    must_open = graph.input("must_open", onnx.TensorProto.BOOL, shape, "Where no span may go on from the token before.")
    scores = scores.permute(1, 0, 2)
    last = is_last(graph, scores, lengths)
    first = graph.positions(scores.size(0)).unsqueeze(1, 2) < 1
    scores += graph.Where(must_open.permute(1, 0).unsqueeze(2) | first, constraints.opening, 0.0)
    scores += graph.Where(last, constraints.closing, 0.0)
    transitions = crf.transitions + constraints.following
    moves = (transitions - transitions.max()).double().exp()
    marginals, ahead = _posterior(graph, scores, moves, last)

    if constraints.has_gaps:
        path = best_path(graph, scores, transitions, last)
    elif constraints.has_only_tags:
        path = graph.ArgMax(marginals, axis=2, keepdims=0)
    else:
        opens = (marginals * (constraints.opening == 0).double()).sum(2) > np.float64(0.5)
        closes = _next(graph, opens) | graph.Squeeze(last, [2])
        path = graph.Gather(constraints.by_position, opens.to(LONG) + closes.to(LONG) * 2)

    # The probability that the token after each goes on with its span, given the token's own state.
    later = _next(graph, path)
    continuing = graph.Gather(constraints.continuation, path) if constraints.ends_unmarked else later
    onward = graph.Gather(moves, path) * _next(graph, ahead)
    goes_on = onward.pick(continuing, 2) / (onward.sum(2) + _TINY)
    one = graph.constant(np.float64(1))
    is_inside_span = graph.Gather(constraints.opening < 0, continuing) & graph.Not(graph.Squeeze(last, [2]))
    steps = graph.Where(is_inside_span, goes_on, one)
    steps = graph.Concat(steps.cut(-1), steps.cut(0, -1), axis=0)
    path_marginals = marginals.pick(path, 2)
    steps = graph.Where(graph.Squeeze(first, [2]), one, steps)
    if constraints.ends_unmarked:
        ending = graph.Where(is_inside_span & graph.Not(graph.Equal(later, continuing)), one - goes_on, one)
        path_marginals = path_marginals * ending
        steps = steps * ending
    graph.output("states", path.permute(1, 0), LONG, shape, "Each token's state.")
    graph.output(
        "marginals", path_marginals.to(FLOAT).permute(1, 0), FLOAT, shape, "The factor of a span's first token."
    )
    graph.output("given_previous", steps.to(FLOAT).permute(1, 0), FLOAT, shape, "The factor of each later token.")


def _posterior(graph: Graph, scores: Value, moves: Tensor, last: Value) -> tuple[Value, Value]:
    """The marginals, and each state's weight with all that follows it. Doubles leave no need for log space."""

    def shares(weights: Value) -> Value:
        return weights / (weights.sum(-1, keep=True) + _TINY)

    def forward(reached: Value, emissions: Value) -> list[Value]:
        alpha = shares(reached * emissions)
        return [alpha @ moves, alpha]

    def backward(beta: Value, emissions: Value, ends: Value) -> list[Value]:
        beta = graph.Where(ends, np.float64(1), beta)
        ahead = shares(beta * emissions)
        return [ahead @ moves.T, beta, ahead]

    weights = graph.Exp((scores - scores.max(2, keep=True)).to(DOUBLE))
    ones = graph.Expand(np.float64(1), graph.Shape(scores, start=1))
    betas, ahead = graph.scan(backward, [ones], [weights, last], backwards=True)
    return shares(graph.scan(forward, [ones], [weights])[0] * betas), ahead


def _next(graph: Graph, values: Value) -> Value:
    """What stands at the last place is of no use."""
    return graph.Concat(values.cut(1), values.cut(0, 1), axis=0)
