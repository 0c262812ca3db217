"""Downloading a data set of the catalogue."""

import gzip
import hashlib
import http.client
import urllib.parse
import urllib.request
from collections.abc import Sequence
from pathlib import Path

from tqdm import tqdm

from hanlex.core.errors import HanlexError
from hanlex.core.files import check_destination, check_writable, whole_folder
from hanlex.data.public.catalogue import Checksum, DataSet
from hanlex.data.public.upstream import Upstream

UPSTREAM = "https://raw.githubusercontent.com"
_README, _ORIGIN = "README.md", ".origin"
_TIMEOUT_SECONDS = 60
_REMEDY = "Nothing was written. Try again, or name another server with --mirror."


def get_data_set(data_set: DataSet, folder: Path, server: str = UPSTREAM, overwrite: bool = False) -> dict[str, int]:
    """Fill `folder`, whole or not at all. Returns each file's number of lines."""
    check_destination(folder, "data set", (_README, _ORIGIN), overwrite)
    check_writable(folder)
    if not server.startswith(("https://", "http://")):
        raise HanlexError(f"{server}: --mirror must start with https:// or http://.")
    root = f"{server.rstrip('/')}/{data_set.repository}/{data_set.commit}"
    upstream = _download(root, data_set.paths, data_set.checksum)
    if data_set.listed:
        upstream = {**upstream, **_download(root, data_set.listed.paths(upstream), data_set.listed.checksum)}
    prepared = {f"{name}.gz": text for name, text in data_set.prepare(upstream).items()}
    with whole_folder(folder) as scratch:
        (scratch / _README).write_text(_readme(folder.name, data_set), encoding="utf-8")
        (scratch / _ORIGIN).write_text("".join(f"{path}\n" for path in upstream), encoding="utf-8")
        for name, text in prepared.items():
            (scratch / name).write_bytes(gzip.compress(text.encode(), mtime=0))
    return {name: text.count("\n") for name, text in prepared.items()}


def _readme(name: str, data_set: DataSet) -> str:
    uses = "".join(f"- `{task}`: `{file}.gz`\n" for task, file in data_set.tasks.items())
    origin = f"Prepared by hanlex from `{data_set.repository}` at `{data_set.commit}`."
    return f"# {name}\n\n{data_set.credit}\n\n{origin} To train on:\n\n{uses}"


def checksum_of(upstream: Upstream) -> Checksum:
    digests = b"".join(hashlib.sha256(content).digest() for content in upstream.values())
    return Checksum(sum(map(len, upstream.values())), hashlib.sha256(digests).hexdigest())


def _download(root: str, paths: Sequence[str], expected: Checksum) -> Upstream:
    upstream, size = {}, 0
    for path in tqdm(dict.fromkeys(paths), "Downloading", unit="file", leave=False, disable=None):
        url = f"{root}/{urllib.parse.quote(path)}"
        try:
            with urllib.request.urlopen(url, timeout=_TIMEOUT_SECONDS) as response:
                upstream[path] = response.read(expected.size - size + 1)
        except (OSError, ValueError, http.client.HTTPException) as error:
            raise HanlexError(f"{url}: the download failed ({error}). {_REMEDY}") from None
        if (size := size + len(upstream[path])) > expected.size:
            break
    if size < expected.size:
        raise HanlexError(f"{root}: the download ended after {size:,} of {expected.size:,} bytes. {_REMEDY}")
    if checksum_of(upstream) != expected:
        raise HanlexError(f"{root}: the download does not match its checksum. {_REMEDY}")
    return upstream
