"""Downloading a data set of the catalogue."""

import gzip
import hashlib
import http.client
import time
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Sequence
from http import HTTPStatus
from pathlib import Path

from tqdm import tqdm

from hanlex.core.errors import HanlexError
from hanlex.core.files import check_destination, check_writable, whole_folder
from hanlex.data.public.catalogue import Checksum, DataSet
from hanlex.data.public.upstream import Upstream

UPSTREAM = "https://raw.githubusercontent.com"
_README, _ORIGIN = "README.md", ".origin"
_TIMEOUT_SECONDS = 60
_SECONDS_BEFORE_RETRIES = (1.0, 3.0, 9.0)
_PASSING_REFUSALS = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)
_REMEDY = "Nothing was written. Try again, or name another server with --mirror."


def get_data_set(
    data_set: DataSet, folder: Path, server: str = UPSTREAM, overwrite: bool = False, shows_progress: bool = True
) -> dict[str, int]:
    """Fill `folder`, whole or not at all. Returns each file's number of lines."""
    check_destination(folder, "data set", (_README, _ORIGIN), overwrite)
    check_writable(folder)
    check_server(server)
    server = server.rstrip("/")
    root = f"{server}/{data_set.repository}/{data_set.commit}"
    upstream = _download(root, data_set.paths, data_set.checksum, shows_progress)
    if data_set.listed:
        upstream |= _download(root, data_set.listed.paths(upstream), data_set.listed.checksum, shows_progress)
    for other in data_set.others:
        prefix = f"{other.name}/{other.commit}"
        contents = _download(f"{server}/{prefix}", other.paths, other.checksum, shows_progress)
        upstream |= {f"{prefix}/{path}": content for path, content in contents.items()}
    prepared = {f"{name}.gz": text for name, text in data_set.prepare(upstream).items()}
    with whole_folder(folder) as scratch:
        (scratch / _README).write_text(_readme(folder.name, data_set), encoding="utf-8")
        (scratch / _ORIGIN).write_text("".join(f"{path}\n" for path in upstream), encoding="utf-8")
        for name, text in prepared.items():
            (scratch / name).write_bytes(gzip.compress(text.encode(), mtime=0))
    return {name: text.count("\n") for name, text in prepared.items()}


def check_server(server: str) -> None:
    if not server.startswith(("https://", "http://")):
        raise HanlexError(f"{server}: --mirror must start with https:// or http://.")


def _readme(name: str, data_set: DataSet) -> str:
    pins = [(data_set.repository, data_set.commit), *((other.name, other.commit) for other in data_set.others)]
    origin = ", ".join(f"`{repository}` at `{commit}`" for repository, commit in pins)
    uses = "".join(f"- `{task}`: `{file}.gz`\n" for task, file in data_set.tasks.items())
    training = f" To train on:\n\n{uses}" if uses else "\n"
    return f"# {name}\n\n{data_set.credit}\n\nPrepared by hanlex from {origin}.{training}"


def checksum_of(upstream: Upstream) -> Checksum:
    digests = b"".join(hashlib.sha256(content).digest() for content in upstream.values())
    return Checksum(sum(map(len, upstream.values())), hashlib.sha256(digests).hexdigest())


def _download(root: str, paths: Sequence[str], expected: Checksum, shows_progress: bool) -> dict[str, bytes]:
    upstream, size = {}, 0
    is_hidden = None if shows_progress else True  # None leaves it to whether there is a terminal
    for path in tqdm(dict.fromkeys(paths), "Downloading", unit="file", leave=False, disable=is_hidden):
        upstream[path] = _read_with_retries(f"{root}/{urllib.parse.quote(path)}", expected.size - size + 1)
        if (size := size + len(upstream[path])) > expected.size:
            break
    if size < expected.size:
        raise HanlexError(f"{root}: the download ended after {size:,} of {expected.size:,} bytes. {_REMEDY}")
    if checksum_of(upstream) != expected:
        raise HanlexError(f"{root}: the download does not match its checksum. {_REMEDY}")
    return upstream


def _read_with_retries(url: str, most_bytes: int) -> bytes:
    pauses = list(_SECONDS_BEFORE_RETRIES)
    while True:
        try:
            return _read(url, most_bytes)
        except (OSError, ValueError, http.client.HTTPException) as error:
            if not (pauses and _may_pass(error)):
                raise HanlexError(f"{url}: the download failed ({error}). {_REMEDY}") from None
        time.sleep(pauses.pop(0))


def _read(url: str, most_bytes: int) -> bytes:
    with urllib.request.urlopen(url, timeout=_TIMEOUT_SECONDS) as response:
        content = response.read(most_bytes)
        if response.length and len(content) < most_bytes:  # a read with a limit is silent about a broken connection
            raise http.client.IncompleteRead(content, response.length)
        return content


def _may_pass(error: Exception) -> bool:
    if isinstance(error, urllib.error.HTTPError):
        return error.code >= HTTPStatus.INTERNAL_SERVER_ERROR or error.code in _PASSING_REFUSALS
    return not isinstance(error, ValueError | http.client.InvalidURL)
