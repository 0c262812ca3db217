"""Writing an ONNX graph as Python expressions.

The torch layers pack their sequences and choose their own shortcuts by the data, which no tracer can follow. So each
has a padded counterpart here, and `export` checks that the two agree.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial, partialmethod
from itertools import count
from typing import Any

import numpy as np
import torch

from hanlex.core.extras import import_extra

onnx = import_extra("onnx", "onnx", "Writing an ONNX graph needs the onnx library")

OPSET = 18
FLOAT, DOUBLE, LONG = onnx.TensorProto.FLOAT, onnx.TensorProto.DOUBLE, onnx.TensorProto.INT64

_IR_VERSION = 8


class Value:
    def __init__(self, graph: "Graph", name: str) -> None:
        self.graph, self.name = graph, name

    def _binary(self, operator: str, other: Any) -> "Value":
        return self.graph.node(operator, self, other)

    __add__, __sub__ = partialmethod(_binary, "Add"), partialmethod(_binary, "Sub")
    __mul__, __truediv__ = partialmethod(_binary, "Mul"), partialmethod(_binary, "Div")
    __lt__, __gt__ = partialmethod(_binary, "Less"), partialmethod(_binary, "Greater")
    __and__, __or__ = partialmethod(_binary, "And"), partialmethod(_binary, "Or")
    __matmul__ = partialmethod(_binary, "MatMul")

    def to(self, kind: int) -> "Value":
        return self.graph.Cast(self, to=kind)

    def unsqueeze(self, *axes: int) -> "Value":
        return self.graph.Unsqueeze(self, axes)

    def sum(self, axis: int, keep: bool = False) -> "Value":
        return self.graph.ReduceSum(self, [axis], keepdims=int(keep))

    def max(self, axis: int, keep: bool = False) -> "Value":
        return self.graph.ReduceMax(self, [axis], keepdims=int(keep))

    def permute(self, *axes: int) -> "Value":
        return self.graph.Transpose(self, perm=axes)

    def size(self, axis: int) -> "Value":
        """As a vector of one."""
        return self.graph.Shape(self, start=axis, end=axis + 1)

    def reshape(self, *sizes: Any) -> "Value":
        """A size of 0 keeps that axis as it is."""
        return self.graph.Reshape(self, self.graph.shape(*sizes))

    def cut(self, start: int, end: int = 2**62, axis: int = 0) -> "Value":
        return self.graph.Slice(self, [start], [end], [axis])

    def pick(self, indices: "Value", axis: int) -> "Value":
        """One element along `axis`, for each place in `indices`, which lacks that axis."""
        return self.graph.Squeeze(self.graph.GatherElements(self, indices.unsqueeze(axis), axis=axis), [axis])


class Graph:
    """`graph.Exp(x)` adds that operator. Tensors, arrays, lists and numbers become constants."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._numbers = count()
        self._nodes: list[Any] = []  # of the body of a scan, while that is written
        self._outer_nodes = self._nodes
        self._inputs: list[Any] = []
        self._outputs: list[Any] = []
        self._constants: list[Any] = []

    def __getattr__(self, operator: str) -> Callable[..., Any]:
        return partial(self.node, operator)

    def input(self, name: str, kind: int, shape: Sequence[str | int], meaning: str) -> Value:
        self._inputs.append(onnx.helper.make_tensor_value_info(name, kind, shape, meaning))
        return Value(self, name)

    def output(self, name: str, value: Value, kind: int, shape: Sequence[str | int], meaning: str) -> None:
        self._nodes.append(onnx.helper.make_node("Identity", [value.name], [name]))
        self._outputs.append(onnx.helper.make_tensor_value_info(name, kind, shape, meaning))

    def constant(self, given: Any) -> Value:
        if isinstance(given, Value):
            return given
        array = (
            given.detach().cpu().numpy()
            if torch.is_tensor(given)
            else np.asarray(given, np.float32 if type(given) is float else None)
        )
        return self.initializer(onnx.numpy_helper.from_array(array, self._new().name))

    def initializer(self, tensor: Any) -> Value:
        self._constants.append(tensor)
        return Value(self, tensor.name)

    @property
    def is_outermost(self) -> bool:
        return self._nodes is self._outer_nodes

    @contextmanager
    def outermost(self) -> Iterator[None]:
        """For values that must be seen outside the scan that first asks for them."""
        inner, self._nodes = self._nodes, self._outer_nodes
        yield
        self._nodes = inner

    def node(self, operator: str, *inputs: Any, outputs: int = 1, **attributes: Any) -> Any:
        names = ["" if value is None else self.constant(value).name for value in inputs]
        results = [self._new() for _ in range(outputs)]
        self._nodes.append(onnx.helper.make_node(operator, names, [value.name for value in results], **attributes))
        return results if outputs > 1 else results[0]

    def shape(self, *sizes: Any) -> Value:
        return self.Concat(*([size] if isinstance(size, int) else size for size in sizes), axis=0)

    def positions(self, size: Value) -> Value:
        return self.Range(0, self.Squeeze(size), 1)

    def scan(
        self,
        step: Callable[..., Sequence[Value]],
        carried: Sequence[Value],
        rows: Sequence[Value],
        backwards: bool = False,
    ) -> list[Value]:
        """`step` takes what is carried and one of each of `rows`. It gives what to carry on, and then its own rows."""
        outer = self._nodes
        self._nodes = []
        given = [self._new() for _ in (*carried, *rows)]
        returned = [self.Identity(value) for value in step(*given)]
        described = (
            [onnx.helper.make_empty_tensor_value_info(value.name) for value in values] for values in (given, returned)
        )
        body = onnx.helper.make_graph(self._nodes, self._new().name, *described)
        self._nodes = outer
        directions = {"scan_input_directions": len(rows), "scan_output_directions": len(returned) - len(carried)}
        attributes: dict[str, Any] = {name: [int(backwards)] * size for name, size in directions.items()}
        results = self.node(
            "Scan", *carried, *rows, outputs=len(returned), body=body, num_scan_inputs=len(rows), **attributes
        )
        return results[len(carried) :]

    def inline(self, model: Any, *inputs: Any) -> Value:
        """Another model's nodes, as far as its first output."""
        other = model.graph
        values = {inner.name: outer for inner, outer in zip(other.input, inputs, strict=True)}
        values |= {tensor.name: self.constant(onnx.numpy_helper.to_array(tensor)) for tensor in other.initializer}
        for node in other.node:
            attributes = {one.name: onnx.helper.get_attribute_value(one) for one in node.attribute}
            given = [values[name] if name else None for name in node.input]
            results = self.node(node.op_type, *given, outputs=len(node.output), **attributes)
            values.update(zip(node.output, results if len(node.output) > 1 else [results], strict=True))
        return values[other.output[0].name]

    def serialized(self) -> bytes:
        """Without the nodes and constants that no output needs."""
        needed = {output.name for output in self._outputs}
        nodes = []
        for node in reversed(self._nodes):
            if needed.intersection(node.output):
                nodes.append(node)
                needed.update(_inputs_of(node))
        constants = [tensor for tensor in self._constants if tensor.name in needed]
        graph = onnx.helper.make_graph(nodes[::-1], self.name, self._inputs, self._outputs, constants)
        opsets = [onnx.helper.make_opsetid("", OPSET)]
        return onnx.helper.make_model(
            graph, opset_imports=opsets, ir_version=_IR_VERSION, producer_name="hanlex"
        ).SerializeToString()

    def _new(self) -> Value:
        return Value(self, f"v{next(self._numbers)}")


def _inputs_of(node: Any) -> Iterator[str]:
    yield from node.input
    for attribute in node.attribute:
        for inner in attribute.g.node:
            yield from _inputs_of(inner)
