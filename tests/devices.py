"""A second device, simulated on the CPU: a tensor is on it if its storage is marked. It may not meet others."""

from contextlib import contextmanager
from unittest import mock

import torch
from helpers import hanlex
from pytorch_lightning.accelerators import CPUAccelerator
from pytorch_lightning.strategies import SingleDeviceStrategy
from torch import Tensor
from torch.overrides import TorchFunctionMode

CPU = torch.device("cpu")
_MPS_LACKS = {"take", "segment_reduce", "linalg_eigh"}
# They read only a shape or a type of their other tensors, or take them from the CPU on any device.
_MAY_MIX = {"copy_", "expand_as", "view_as", "new_tensor", "tensor_split", "_has_compatible_shallow_copy_type"}


def _tensors(value):
    if isinstance(value, Tensor):
        yield value
    elif isinstance(value, list | tuple) and value and not isinstance(value[0], str | float):
        for part in value:
            yield from _tensors(part)


def _is_moved(tensor):
    return not tensor.is_sparse_csr and getattr(tensor.untyped_storage(), "is_moved", False)


class SecondDevice(TorchFunctionMode):
    def __init__(self, kind):
        super().__init__()
        self.device = torch.device(kind, 0)
        self.beyond_mps = set()  # what ran on the device, and could not on Apple's
        self.results = 0  # tensors that were made there

    def __torch_function__(self, function, types, args=(), kwargs=None):
        kwargs, name = kwargs or {}, function.__name__
        if name in ("__get__", "__set__"):
            return self._attribute(function, args)
        if name == "_parse_to":
            return function(*args, **kwargs)
        if name in ("to", "cpu"):
            return self._to(*args, **kwargs) if name == "to" else self._placed(args[0], CPU)
        tensors = list(_tensors([None, *args, *kwargs.values()]))
        is_on_device = any(map(_is_moved, tensors))
        if kwargs.get("device") is not None and str(kwargs["device"]) != "meta":
            return self._placed(function(*args, **kwargs | {"device": CPU}), torch.device(kwargs["device"]))
        if not is_on_device:
            return function(*args, **kwargs)
        self._check(name, args, tensors)
        result = function(*args, **kwargs)
        if name not in _MAY_MIX or _is_moved(args[0]):
            self._mark(result, name)
        return result

    def _check(self, name, args, tensors):
        if name in ("numpy", "__array__"):
            raise TypeError("NumPy cannot read a tensor on the device")
        if name in ("__getitem__", "__setitem__") and _is_moved(args[0]):  # its indices may be on the CPU
            tensors = list(_tensors(args[2:])) if any(True for _ in _tensors(args[1])) else []
        elif name == "__setitem__" and not any(True for _ in _tensors(args[1])):
            return
        if name not in _MAY_MIX and any(tensor.ndim and not _is_moved(tensor) for tensor in tensors):
            raise RuntimeError(f"{name} was given tensors on two devices")

    def _attribute(self, function, args):
        attribute = getattr(function.__self__, "__name__", "")
        if attribute == "device" and _is_moved(args[0]):
            return self.device
        result = function(*args)
        if attribute == "grad" and _is_moved(args[0]):  # autograd runs outside this mode
            self._mark(result)
        return result

    def _to(self, tensor, *args, copy=False, **kwargs):
        device, dtype, *_ = torch._C._nn._parse_to(*args, **kwargs)
        for other in _tensors(args):
            device = self.device if _is_moved(other) else CPU
        device = device or (self.device if _is_moved(tensor) else CPU)
        if device.type == "meta":
            return tensor.to(device)
        return self._placed(tensor.to(dtype or tensor.dtype, copy=copy), device)

    def _placed(self, tensor, device):
        is_wanted = device.type == self.device.type
        if _is_moved(tensor) != is_wanted:
            is_leaf = tensor.is_leaf and tensor.requires_grad and not isinstance(tensor, torch.nn.Parameter)
            tensor = tensor.detach().clone().requires_grad_() if is_leaf else tensor.clone()
        if is_wanted:
            self._mark(tensor)
        return tensor

    def _mark(self, result, name=""):
        for tensor in _tensors(result):
            tensor.untyped_storage().is_moved = True
            self.results += 1
            self.beyond_mps |= {name} & _MPS_LACKS | ({"float64"} if tensor.dtype == torch.float64 else set())


@contextmanager
def second_device(kind="xpu"):
    """Lightning takes it for its CPU, and so moves the model there for each stage, and back."""
    with (
        SecondDevice(kind) as simulated,
        mock.patch.object(SingleDeviceStrategy, "root_device", simulated.device),
        mock.patch.object(CPUAccelerator, "setup_device"),
    ):
        yield simulated


def fit_on_second_device(*args, kind="xpu"):
    with second_device(kind) as simulated:
        hanlex(*args, "--trainer.accelerator=cpu")
    return simulated.results, simulated.beyond_mps
