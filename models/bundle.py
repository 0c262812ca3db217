"""Bundles: a folder with a manifest, safetensors weights, JSON vocabularies, a README and perhaps ONNX graphs."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypedDict

from hanlex.core.files import check_destination, check_writable, whole_folder
from hanlex.models.card import ModelCard, check_format, damaged
from hanlex.models.weights_file import TABLES, WEIGHTS

MANIFEST = "manifest.json"
INDEX = "index.bin"  # it has checksums of its own, which need not read all of it
README = "README.md"  # it has no checksum, since people edit it
_VOCABULARIES = "vocabularies.json"


class Credit(TypedDict):
    name: str  # of a data set or a package
    credit: str  # its makers and its licence


class Provenance(TypedDict):
    """What a ready model is for and what it was made from, which every export of it keeps."""

    name: str
    summary: str
    example: str
    languages: list[str]
    sources: list[Credit]


def is_bundle(path: Path) -> bool:
    return (path / MANIFEST).exists() or (path / WEIGHTS).exists()


def check_free(folder: Path, overwrite: bool) -> None:
    check_destination(folder, "bundle", (MANIFEST, WEIGHTS), overwrite)
    check_writable(folder)


def write_bundle(
    folder: Path,
    card: ModelCard,
    weights: bytes,
    vocabularies: dict[str, Any],
    graphs: dict[str, bytes],
    readme: str | None = None,
    provenance: Provenance | None = None,
    index: Iterable[memoryview] | None = None,
) -> None:
    contents = {WEIGHTS: weights, _VOCABULARIES: json.dumps(vocabularies).encode()} | graphs
    checksums = {name: _sha256(content) for name, content in contents.items()}
    with whole_folder(folder) as scratch:
        if index:
            digest = hashlib.sha256()
            with (scratch / INDEX).open("wb") as file:
                for block in index:
                    file.write(block)
                    digest.update(block)
            checksums[INDEX] = digest.hexdigest()
        manifest = card.to_json() | {"checksums": checksums}
        if provenance:
            manifest["provenance"] = provenance
        manifest["manifest_checksum"] = _manifest_checksum(manifest)
        contents[MANIFEST] = json.dumps(manifest, indent=2).encode() + b"\n"
        if readme:
            contents[README] = readme.encode()
        for name, content in contents.items():
            (scratch / name).write_bytes(content)


class Bundle:
    """A file is checked when it is read."""

    def __init__(self, folder: Path) -> None:
        try:
            manifest = json.loads(_read(folder, MANIFEST))
        except (ValueError, RecursionError):
            raise damaged(folder, f"{MANIFEST} is not valid JSON") from None
        check_format(manifest, folder)
        if manifest.pop("manifest_checksum", None) != _manifest_checksum(manifest):
            raise damaged(folder, f"{MANIFEST} does not match its checksum")
        self.folder, self.card, self._checksums = folder, ModelCard.from_json(manifest, folder), manifest["checksums"]
        self.graph_names = [name for name in self._checksums if name.endswith(".onnx") and Path(name).name == name]
        self.runner_files = [*self.graph_names, *[TABLES] * (TABLES in self._checksums)]  # none if it needs torch
        self.file_names = [WEIGHTS, _VOCABULARIES, *self.runner_files, *[INDEX] * (INDEX in self._checksums)]
        self.provenance: Provenance | None = manifest.get("provenance")

    def weights(self) -> bytes:
        return self._checked(WEIGHTS)

    def vocabularies(self) -> dict[str, Any]:
        return json.loads(self._checked(_VOCABULARIES))

    def graphs(self) -> dict[str, bytes]:
        """With the runner's tables."""
        return {name: self._checked(name) for name in self.runner_files}

    def _checked(self, name: str) -> bytes:
        if _sha256(content := _read(self.folder, name)) != self._checksums.get(name):
            raise damaged(self.folder, f"{name} does not match its checksum")
        return content


def _read(folder: Path, name: str) -> bytes:
    if not (folder / name).is_file():
        raise damaged(folder, f"{name} is missing")
    return (folder / name).read_bytes()


def _manifest_checksum(manifest: dict[str, Any]) -> str:
    """Of the values, not the bytes, so that a change of line ends or indentation does no harm."""
    return _sha256(json.dumps(manifest, sort_keys=True).encode())


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
