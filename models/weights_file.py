"""A bundle's safetensors file, which torch, NumPy and the ONNX graphs all read their weights from."""

import json
from typing import NamedTuple

import numpy as np

WEIGHTS = "weights.safetensors"
TABLES = "tables.safetensors"  # what a runner needs that follows from the weights, but takes torch or time to make
SCALES = ":scales"  # ends the name of the [rows, 1] factors of an int8 matrix

_KINDS = {"F": "f", "I": "i", "U": "u"}


class Place(NamedTuple):
    kind: np.dtype
    shape: list[int]
    start: int  # in the file, in bytes
    stop: int


def places_in(content: bytes) -> dict[str, Place]:
    """From the header, since the library does not tell where a tensor lies."""
    end = 8 + int.from_bytes(content[:8], "little")
    header = json.loads(content[8:end])
    return {
        name: Place(_kind(entry["dtype"]), entry["shape"], *(end + offset for offset in entry["data_offsets"]))
        for name, entry in header.items()
        if name != "__metadata__"
    }


def arrays_in(content: bytes) -> dict[str, np.ndarray]:
    """Read-only views, so that an encoder's weights are not in memory once more."""
    view = memoryview(content)
    return {
        name: np.frombuffer(view[place.start : place.stop], place.kind).reshape(place.shape)
        for name, place in places_in(content).items()
    }


def _kind(name: str) -> np.dtype:
    return np.dtype(bool) if name == "BOOL" else np.dtype(f"<{_KINDS[name[0]]}{int(name[1:]) // 8}")
