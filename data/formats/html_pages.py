"""The text and the links of an HTML page."""

import re
from contextlib import suppress
from html.parser import HTMLParser
from itertools import chain
from typing import NamedTuple
from urllib.parse import urldefrag, urljoin

from hanlex.data.formats.encodings import code_page_named
from hanlex.data.formats.lines import decode_lines

_CHARSET = re.compile(rb"""charset=["']?([\w-]{1,30})""", re.IGNORECASE)
_INLINE = frozenset(
    "a abbr b cite code del em font i ins kbd mark q s small span strong sub sup time tt u var wbr".split()  # noqa: SIM905
)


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
    parser.feed(_decoded(address, content, encoding))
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
