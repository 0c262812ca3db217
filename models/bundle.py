"""Bundles: a folder with a manifest, safetensors weights and JSON vocabularies."""

import hashlib
import json
from pathlib import Path
from typing import Any

import safetensors.torch
import torch

from hanlex.data.files import check_destination, whole_folder
from hanlex.models.card import ModelCard, check_format, damaged

MANIFEST = "manifest.json"
_WEIGHTS = "weights.safetensors"
_VOCABULARIES = "vocabularies.json"


def is_bundle(path: Path) -> bool:
    return (path / MANIFEST).exists() or (path / _WEIGHTS).exists()


def write_bundle(folder: Path, card: ModelCard, state: dict[str, Any], overwrite: bool) -> None:
    check_destination(folder, "bundle", (MANIFEST, _WEIGHTS), overwrite)
    tensors = {name: value.cpu().contiguous() for name, value in state.items() if torch.is_tensor(value)}
    vocabularies = {name: value for name, value in state.items() if name not in tensors}
    contents = {_WEIGHTS: safetensors.torch.save(tensors), _VOCABULARIES: json.dumps(vocabularies).encode()}
    manifest = card.to_json() | {"checksums": {name: _sha256(content) for name, content in contents.items()}}
    manifest["manifest_checksum"] = _manifest_checksum(manifest)
    contents[MANIFEST] = json.dumps(manifest, indent=2).encode() + b"\n"
    with whole_folder(folder) as scratch:
        for name, content in contents.items():
            (scratch / name).write_bytes(content)


def read_bundle(folder: Path) -> tuple[ModelCard, dict[str, Any]]:
    try:
        manifest = json.loads(_read(folder, MANIFEST))
    except (ValueError, RecursionError):
        raise damaged(folder, f"{MANIFEST} is not valid JSON") from None
    check_format(manifest, folder)
    if manifest.pop("manifest_checksum", None) != _manifest_checksum(manifest):
        raise damaged(folder, f"{MANIFEST} does not match its checksum")
    contents = {name: _read(folder, name) for name in (_WEIGHTS, _VOCABULARIES)}
    for name, content in contents.items():
        if _sha256(content) != manifest["checksums"].get(name):
            raise damaged(folder, f"{name} does not match its checksum")
    state = safetensors.torch.load(contents[_WEIGHTS]) | json.loads(contents[_VOCABULARIES])
    return ModelCard.from_json(manifest, folder), state


def _read(folder: Path, name: str) -> bytes:
    if not (folder / name).is_file():
        raise damaged(folder, f"{name} is missing")
    return (folder / name).read_bytes()


def _manifest_checksum(manifest: dict[str, Any]) -> str:
    """Of the values, not the bytes, so that a change of line ends or indentation does no harm."""
    return _sha256(json.dumps(manifest, sort_keys=True).encode())


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
