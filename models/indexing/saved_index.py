"""The index within a checkpoint or a bundle, which opens without torch."""

import json
import struct
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

from hanlex.models import bundle
from hanlex.models.card import ModelCard, check_format, damaged
from hanlex.models.indexing.array_file import ALIGNMENT, ArrayFile
from hanlex.models.indexing.store import Place, Store

CHECKPOINT_NAME = "model.ckpt"
# Torch reads only its own members of the zip archive, but wants all in one folder.
INDEX_MEMBER, _VALUES_MEMBER = "archive/hanlex-index", "archive/hanlex-values.json"

_LOCAL_HEADER = struct.Struct("<26xHH")  # ends with the sizes of the name and of the extra fields
_ZIP64_BYTES, _PADDING_ID = 20, 0xD935


class SavedIndex(NamedTuple):
    card: ModelCard
    values: dict[str, Any]  # the method's state but for its tensors
    store: Store


def append_index(path: Path, index: ArrayFile, card: dict[str, Any], values: dict[str, Any]) -> None:
    """To a checkpoint: uncompressed and aligned, so that it can be mapped where it lies."""
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr(zipfile.ZipInfo(_VALUES_MEMBER), json.dumps({"hanlex": card, "values": values}))
        padding = -(archive.start_dir + _LOCAL_HEADER.size + len(INDEX_MEMBER) + 4 + _ZIP64_BYTES) % ALIGNMENT
        member = zipfile.ZipInfo(INDEX_MEMBER)
        member.extra = struct.pack("<HH", _PADDING_ID, padding) + bytes(padding)
        with archive.open(member, "w", force_zip64=True) as file:
            for block in index.blocks():
                file.write(block)


def saved_index(path: Path) -> SavedIndex | None:
    """Of a run folder, a checkpoint or a bundle. None if it has none, or is for the usual loader to refuse."""
    if bundle.is_bundle(path):
        opened = bundle.Bundle(path)
        if bundle.INDEX not in opened.file_names:
            return None
        if not (file_path := path / bundle.INDEX).is_file():
            raise damaged(path, f"{bundle.INDEX} is missing")
        return SavedIndex(opened.card, opened.vocabularies(), Store(ArrayFile.at(file_path), Place.beside(file_path)))
    path = path / CHECKPOINT_NAME if path.is_dir() else path
    try:
        with path.open("rb") as file, zipfile.ZipFile(file) as archive:
            member, saved = archive.getinfo(INDEX_MEMBER), json.loads(archive.read(_VALUES_MEMBER))
            file.seek(member.header_offset)
            start = member.header_offset + _LOCAL_HEADER.size + sum(_LOCAL_HEADER.unpack(file.read(_LOCAL_HEADER.size)))
            index = ArrayFile(file, path, start, member.file_size)
    except (OSError, KeyError, ValueError, NotImplementedError, struct.error, zipfile.BadZipFile):
        return None
    check_format(saved["hanlex"], path)
    place = Place.beside(path, is_folders_own=path.name == CHECKPOINT_NAME)
    return SavedIndex(ModelCard.from_json(saved["hanlex"], path), saved["values"], Store(index, place))
