"""A method's state as a bundle stores it, in int8 if asked, and the way back."""

from collections.abc import Iterator
from typing import Any

import safetensors.torch
import torch
from torch import Tensor, nn

from hanlex.models.weights_file import SCALES

_SMALLEST_SIDE = 16  # a narrower matrix saves nothing, and each of its weights counts for more
_LAYERS = nn.Linear, nn.Embedding, nn.EmbeddingBag, nn.LSTM


class StoredState:
    def __init__(self, method: nn.Module, int8: bool = False) -> None:
        state = method.state_dict()
        tensors = {name: value for name, value in state.items() if torch.is_tensor(value)}
        self.vocabularies = {name: value for name, value in state.items() if name not in tensors}
        self._names = {_identity(tensor): name for name, tensor in tensors.items()}
        for name in network_matrices(method) if int8 else ():
            tensors[name], tensors[name + SCALES] = _quantised(tensors[name])
        self.content = safetensors.torch.save({name: tensor.cpu().contiguous() for name, tensor in tensors.items()})

    def name_of(self, tensor: Tensor) -> str | None:
        """Where it is one of the method's own tensors, and not a part of one or a result."""
        return self._names.get(_identity(tensor))


def network_matrices(method: nn.Module) -> Iterator[str]:
    """The names of those that int8 is for."""
    for path, layer in method.named_modules():
        for name, weights in layer.named_parameters(path, recurse=False) if isinstance(layer, _LAYERS) else ():
            if weights.ndim == 2 and min(weights.shape) >= _SMALLEST_SIDE:
                yield name


def tensors_in(content: bytes) -> dict[str, Any]:
    """With int8 matrices as floats again."""
    tensors = safetensors.torch.load(content)
    for name in [name.removesuffix(SCALES) for name in tensors if name.endswith(SCALES)]:
        tensors[name] = tensors[name] * tensors.pop(name + SCALES)
    return tensors


def _quantised(matrix: Tensor) -> tuple[Tensor, Tensor]:
    """Processors without VNNI add two neighbours' products with a byte in 16 bits, so those two share the range."""
    sizes = matrix.abs()
    scales = ((sizes[:, 1:] + sizes[:, :-1]).amax(1, keepdim=True) / 127).clamp(min=1e-20)
    return (matrix / scales).round().to(torch.int8), scales


def _identity(tensor: Tensor) -> tuple[Any, ...]:
    return tensor.data_ptr(), tensor.dtype, tensor.shape, tensor.stride()
