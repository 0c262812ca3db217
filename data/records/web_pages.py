"""Web pages with their links, from HTML files or a WARC archive; or any other documents, which have none."""

import io
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from html.parser import HTMLParser
from itertools import chain
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urldefrag, urljoin

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.core.extras import import_extra
from hanlex.data.formats.encodings import code_page_named
from hanlex.data.formats.file_lists import data_files
from hanlex.data.formats.folders import is_folder
from hanlex.data.formats.lines import decode_lines
from hanlex.data.formats.reading import ReadOptions, Source
from hanlex.data.formats.rows import Skipped
from hanlex.data.formats.source import read_blocks
from hanlex.data.records.collection import read_collection

_HTML, _WARC = re.compile(r"\.x?html?(\.gz)?$", re.IGNORECASE), re.compile(r"\.warc(\.gz)?$", re.IGNORECASE)
_CHARSET = re.compile(rb"""charset=["']?([\w-]{1,30})""", re.IGNORECASE)
_INLINE = frozenset(["a", "b", "code", "em", "font", "i", "mark", "small", "span", "strong", "sub", "sup", "u"])


class Page(NamedTuple):
    id: str
    text: str
    anchors: tuple[tuple[str, str], ...] = ()  # the address that each points to, and its text


class _PageParser(HTMLParser):
    def __init__(self, address: str) -> None:
        super().__init__()
        self.address, self.parts, self.anchors = address, list[str](), list[tuple[str, str]]()
        self._link: tuple[str, int] | None = None
        self._is_hidden = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._is_hidden = tag in ("script", "style")
        if tag == "a":
            self.handle_endtag(tag)
            self._link = (href, len(self.parts)) if (href := dict(attrs).get("href")) else None
        self.parts += [] if tag in _INLINE else ["\n"]

    def handle_endtag(self, tag: str) -> None:
        self._is_hidden = False
        if tag == "a" and self._link:
            (href, first), self._link = self._link, None
            if (text := " ".join("".join(self.parts[first:]).split())) and not href.startswith(("#", "javascript:")):
                try:
                    self.anchors.append((urldefrag(urljoin(self.address, href.strip())).url.rstrip("/"), text))
                except ValueError:  # no address that a browser could follow
                    return
        self.parts += [] if tag in _INLINE else ["\n"]

    def handle_data(self, data: str) -> None:
        self.parts += [] if self._is_hidden else [re.sub(r"\s+", " ", data)]


def parse_page(address: str, content: bytes, encoding: str | None) -> Page:
    parser = _PageParser(address)
    parser.feed(_decoded(address, content, encoding)[: limits.ITEM_CHARACTERS * 5])
    parser.close()
    return Page(address, re.sub(r"\s*\n\s*", "\n", "".join(parser.parts)).strip(), tuple(parser.anchors))


def _decoded(address: str, content: bytes, encoding: str | None) -> str:
    """A page that is not what it declares is read as any other file is."""
    declared = code_page_named(match[1].decode()) if (match := _CHARSET.search(content[:2048])) else None
    if named := "utf-8" if _is_utf8(content) else encoding or declared:
        with suppress(LookupError, ValueError):
            return content.decode(named)
    return "\n".join(chain.from_iterable(decode_lines(iter([content]), address, encoding)))


def _is_utf8(content: bytes) -> bool:
    return b"\0" not in content and content.decode(errors="ignore").encode() == content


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
