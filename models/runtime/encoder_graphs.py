"""The neural layers over padded batches, [batch, position, features]."""

import io
import logging
import warnings
from contextlib import redirect_stdout
from typing import Any

import torch
from torch import Tensor, nn

from hanlex.core.extras import import_extra
from hanlex.models.encoding.text_encoder import LstmEncoder, TextEncoder
from hanlex.models.layers.encoder import Encoder
from hanlex.models.runtime.graph import FLOAT, LONG, OPSET, Graph, Value, onnx


def linear(layer: nn.Linear, inputs: Value) -> Value:
    return inputs @ inputs.graph.Transpose(layer.weight) + layer.bias


def lstm(graph: Graph, inputs: Value, lengths: Value, direction: str, *layers: nn.LSTM) -> Value:
    """`layers` has one torch LSTM for each direction. The padding comes out as zeros."""

    def gates(name: str) -> Value:  # torch has them as i, f, c, o, and ONNX as i, o, f, c
        order = torch.arange(4 * layers[0].hidden_size, device="cpu").view(4, -1)[[0, 3, 1, 2]].flatten()
        stacked = graph.Concat(*(graph.Unsqueeze(layer.get_parameter(name), [0]) for layer in layers), axis=0)
        return graph.Gather(stacked, order, axis=1)

    biases = graph.Concat(gates("bias_ih_l0"), gates("bias_hh_l0"), axis=1)
    weights = gates("weight_ih_l0"), gates("weight_hh_l0"), biases
    options = {"direction": direction, "hidden_size": layers[0].hidden_size}
    outputs = graph.LSTM(inputs.permute(1, 0, 2), *weights, lengths.to(onnx.TensorProto.INT32), **options)
    return outputs.permute(2, 0, 1, 3).reshape(0, 0, -1)


def encode(graph: Graph, encoder: Encoder, inputs: Value, lengths: Value) -> Value:
    for depth, pair in enumerate(zip(encoder.rightward, encoder.leftward, strict=True)):
        outputs = lstm(graph, inputs, lengths, "bidirectional", *pair)  # type: ignore[arg-type]
        inputs = inputs + outputs if depth else outputs
    return inputs


def encode_text(graph: Graph, encoder: TextEncoder, lengths: Value, extra: Value | None = None) -> Value:
    if isinstance(encoder, LstmEncoder):
        pieces = graph.input("pieces", LONG, ["sentences", "tokens", "pieces"], "Each token's pieces, padded with -1.")
        present = (pieces > -1).to(FLOAT).unsqueeze(3)
        vectors = (graph.Gather(encoder.embedding.weight, pieces) * present).sum(2) / graph.Max(present.sum(2), 1.0)
        return encode(graph, encoder.layers, vectors if extra is None else vectors + extra, lengths)
    ids = graph.input("input_ids", LONG, ["windows", "pieces"], "As the pretrained model takes them.")
    mask = graph.input("attention_mask", LONG, ["windows", "pieces"], "1, or 0 for padding.")
    firsts = graph.input("firsts", LONG, ["sentences", "tokens"], "Each token's first piece in input_ids, flattened.")
    traced, weights = _traced(encoder.model)
    vectors = graph.Gather(graph.Flatten(graph.inline(traced, ids, mask, *weights), axis=2), firsts)
    if encoder.scales is not None:
        meaning = "1 if the token before shares its piece, plus 2 if the one after does."
        places = graph.input("places_in_piece", LONG, ["sentences", "tokens"], meaning)
        vectors *= graph.Gather(encoder.scales.weight, places)
    return vectors if extra is None else graph.Concat(vectors, extra, axis=2)


class _HiddenStates(nn.Module):
    def __init__(self, model: nn.Module) -> None:
        super().__init__()
        self.model = model

    def forward(self, ids: Tensor, mask: Tensor) -> Tensor:
        return self.model(input_ids=ids, attention_mask=mask).last_hidden_state


def _traced(model: Any) -> tuple[Any, list[Tensor]]:
    """A pretrained model may be of any architecture, so torch's exporter writes that part. Its weights are inputs."""
    import_extra("onnxscript", "transformers", "Writing a pretrained encoder as ONNX needs onnxscript")
    mask = torch.tensor([[1, 1, 1, 1, 1], [1, 1, 1, 0, 0]], device=model.device)
    sizes = {0: torch.export.Dim.DYNAMIC, 1: torch.export.Dim.DYNAMIC}
    wrapped = _HiddenStates(model).eval()
    exporter_log = logging.getLogger("torch.onnx")
    level = exporter_log.level
    exporter_log.setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
            options: Any = {"dynamic_shapes": (sizes, sizes), "opset_version": OPSET, "optimize": False}
            program: Any = torch.onnx.export(wrapped, (mask.clone(), mask), dynamo=True, **options)
    finally:
        exporter_log.setLevel(level)
    graph = program.model.graph
    weights = {name: tensor for name, tensor in wrapped.named_parameters() if name in graph.initializers}
    for name in weights:
        graph.inputs.append(graph.initializers.pop(name))
        graph.inputs[-1].const_value = None
    program.optimize()  # only now, or it would make transposed copies of the weights
    return program.model_proto, list(weights.values())
