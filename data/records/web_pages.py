"""Web pages with their links, from HTML files or a WARC archive; or any other documents, which have none."""

import io
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from hanlex.core.errors import HanlexError
from hanlex.core.extras import import_extra
from hanlex.data.formats.file_lists import data_files, of_each_file
from hanlex.data.formats.folders import is_folder
from hanlex.data.formats.html_pages import Page, parse_page
from hanlex.data.formats.reading import ReadOptions, Source
from hanlex.data.formats.rows import Skipped
from hanlex.data.formats.source import read_blocks
from hanlex.data.records.collection import read_collection

_HTML, _WARC = re.compile(r"\.x?html?(\.gz)?$", re.IGNORECASE), re.compile(r"\.warc(\.gz)?$", re.IGNORECASE)


@of_each_file
def read_pages(source: Source, options: ReadOptions) -> list[Page]:
    paths = [Path(source)] if isinstance(source, str | os.PathLike) else []
    paths = data_files(paths[0]) if is_folder(source) else paths
    if not any(_HTML.search(path.name) or _WARC.search(path.name) for path in paths):
        return [Page(document.id, document.text) for document in read_collection(source, options)]
    pages, skipped = dict[str, Page](), Skipped()
    for path in paths:
        if _WARC.search(path.name):
            pages |= {page.id: page for page in _archived(path, options.encoding, skipped)}
        elif _HTML.search(path.name):
            pages[path.as_posix()] = parse_page(path.as_posix(), b"".join(read_blocks(path)), options.encoding)
        else:
            skipped.add("a format that is not HTML or WARC", path.name)
    skipped.report(str(source), "page")
    if not any(page.text for page in pages.values()):
        raise HanlexError(f"{source}: holds no page with any text.")
    return [page for page in pages.values() if page.text]


def _archived(path: Path, encoding: str | None, skipped: Skipped) -> Iterator[Page]:
    warcio = import_extra("warcio", "web", "Reading a WARC archive needs warcio")
    try:
        for record in warcio.ArchiveIterator(io.BytesIO(b"".join(read_blocks(path)))):
            kind = record.http_headers.get_header("Content-Type", "") if record.http_headers else ""
            if record.rec_type == "response" and "html" in kind:
                address = record.rec_headers.get_header("WARC-Target-URI", "")
                try:
                    yield parse_page(address, f"<!--{kind}-->".encode() + record.content_stream().read(2**24), encoding)
                except HanlexError:
                    skipped.add("no known encoding", address)
    except warcio.exceptions.ArchiveLoadFailed:
        raise HanlexError(f"{path}: not a WARC archive, or a damaged one. Copy it again.") from None


def describe_pages(pages: Sequence[Page]) -> dict[str, object]:
    return {"characters": sum(len(page.text) for page in pages), "anchors": sum(len(page.anchors) for page in pages)}
