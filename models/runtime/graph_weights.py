"""A graph's weights as references into the bundle's weights file, and its products with those that are int8."""

from typing import Any

import numpy as np
from torch import Tensor

from hanlex.models.runtime.graph import FLOAT, Graph, Value, onnx
from hanlex.models.stored_state import StoredState
from hanlex.models.weights_file import SCALES, WEIGHTS, places_in

_SMALLEST_SHARED = 256  # elements
_ZERO_POINT = np.uint8(128)


class StoredGraph(Graph):
    """It holds no copy of the method's tensors, so it stays far below protobuf's limit of 2 GiB."""

    def __init__(self, name: str, state: StoredState) -> None:
        super().__init__(name)
        self._state, self._places = state, places_in(state.content)
        self._values: dict[str, Value] = {}  # by the name in the file
        self._int8: dict[str, tuple[Value, Value]] = {}  # a float matrix's integers and scales, by the value's name
        self._transposed: dict[str, tuple[Value, Value]] = {}  # the same, for such a matrix transposed
        self._bytes: dict[str, tuple[Value, Value]] = {}  # the same, for the inputs of products

    def constant(self, given: Any) -> Value:
        is_large = isinstance(given, Tensor) and given.numel() >= _SMALLEST_SHARED
        if not (is_large and (name := self._state.name_of(given))):
            return super().constant(given)
        if name not in self._values:
            value = self._reference(name)
            if name + SCALES in self._places:
                parts = value, self._reference(name + SCALES)
                with self.outermost():
                    value = parts[0].to(FLOAT) * parts[1]
                self._int8[value.name] = parts
            self._values[name] = value
        return self._values[name]

    def node(self, operator: str, *inputs: Any, outputs: int = 1, **attributes: Any) -> Any:
        values = [None if value is None else self.constant(value) for value in inputs]
        first, second, *_ = *(value.name if value else "" for value in values), "", ""
        if operator == "Gather" and first in self._int8 and not attributes.get("axis"):
            integers, scales = (self.Gather(part, values[1]) for part in self._int8[first])
            return integers.to(FLOAT) * scales
        if operator == "MatMul" and second in self._transposed and self.is_outermost:
            return self._integer_product(self.constant(inputs[0]), *self._transposed[second])
        result = super().node(operator, *values, outputs=outputs, **attributes)
        if operator == "Transpose" and first in self._int8 and list(attributes.get("perm", (1, 0))) == [1, 0]:
            self._transposed[result.name] = self._int8[first]
        return result

    def _integer_product(self, inputs: Value, integers: Value, scales: Value) -> Value:
        """Each token's vector has a scale of its own, so a result does not depend on the rest of the batch."""
        if inputs.name not in self._bytes:
            steps = self.Max(self.Abs(inputs).max(-1, keep=True), 1e-12) / 127.0
            self._bytes[inputs.name] = self.QuantizeLinear(inputs / steps, 1.0, _ZERO_POINT), steps
        rounded, steps = self._bytes[inputs.name]
        products = self.MatMulInteger(rounded, integers.permute(1, 0), _ZERO_POINT)
        return products.to(FLOAT) * scales.reshape(-1) * steps

    def _reference(self, name: str) -> Value:
        place = self._places[name]
        kind = onnx.helper.np_dtype_to_tensor_dtype(place.kind)
        tensor = onnx.TensorProto(name=name, data_type=kind, dims=place.shape, data_location=onnx.TensorProto.EXTERNAL)
        for key, value in (("location", WEIGHTS), ("offset", place.start), ("length", place.stop - place.start)):
            tensor.external_data.add(key=key, value=str(value))
        return self.initializer(tensor)
