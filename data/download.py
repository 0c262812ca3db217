"""Downloading a data set of the catalogue."""

import gzip
import hashlib
import http.client
import urllib.request
from pathlib import Path

from hanlex.data.catalogue import DataSet
from hanlex.data.errors import HanlexError
from hanlex.data.files import check_destination, whole_folder

UPSTREAM = "https://raw.githubusercontent.com"
_README = "README.md"
_TIMEOUT_SECONDS = 60


def get_data_set(data_set: DataSet, folder: Path, server: str = UPSTREAM, overwrite: bool = False) -> dict[str, int]:
    """Fill `folder`, whole or not at all. Returns each file's number of rows."""
    check_destination(folder, "data set", (_README, "train.tsv.gz"), overwrite)
    url = f"{server.rstrip('/')}/{data_set.repository}/{data_set.commit}/{data_set.path}"
    tables = {f"{name}.tsv.gz": rows for name, rows in data_set.prepare(_download(url, data_set).decode()).items()}
    origin = f"Prepared by hanlex from `{data_set.path}` of `{data_set.repository}` at `{data_set.commit}`."
    with whole_folder(folder) as scratch:
        (scratch / _README).write_text(f"# {folder.name}\n\n{data_set.credit}\n\n{origin}\n", encoding="utf-8")
        for name, rows in tables.items():
            text = "".join("\t".join(row) + "\n" for row in rows)
            (scratch / name).write_bytes(gzip.compress(text.encode(), mtime=0))
    return {name: len(rows) - 1 for name, rows in tables.items()}


def _download(url: str, data_set: DataSet) -> bytes:
    if not url.startswith(("https://", "http://")):
        raise HanlexError(f"{url}: --mirror must start with https:// or http://.")
    remedy = "Nothing was written. Try again, or name another server with --mirror."
    try:
        with urllib.request.urlopen(url, timeout=_TIMEOUT_SECONDS) as response:
            content: bytes = response.read(data_set.size + 1)
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise HanlexError(f"{url}: the download failed ({error}). {remedy}") from None
    if len(content) < data_set.size:
        raise HanlexError(f"{url}: the download ended after {len(content):,} of {data_set.size:,} bytes. {remedy}")
    if hashlib.sha256(content).hexdigest() != data_set.sha256:
        raise HanlexError(f"{url}: the download does not match its checksum. {remedy}")
    return content
