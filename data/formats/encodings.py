"""Recognising the Unicode encodings, and those that a file names."""

import codecs
import re

from hanlex.core.errors import HanlexError

_MARKS = {  # UTF-32 comes first, because its little-endian mark starts with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]{1,40})["']""")
_PO_DECLARATION = re.compile(rb'\n"Content-Type: text/plain; charset=([\w.-]{1,40})')
_SUPERSETS = {
    "big5": "cp950",
    "euc_kr": "cp949",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "iso8859-1": "cp1252",
    "shift_jis": "cp932",
}


def checked_encoding(name: str) -> str:
    try:
        b"\0\0\0\0".decode(name)
    except (LookupError, UnicodeError):
        raise HanlexError(f"--encoding {name}: no such text encoding. Try utf-8, cp949 or gb18030.") from None
    return name


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or failing that the zero bytes of UTF-16."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if b"\0\0\0" in head or even + odd < max(2, len(head) // 200):
        return None
    encoding = "utf-16-le" if odd > even else "utf-16-be"
    text = head.decode(encoding, "replace")
    return encoding if "\n" in text or "\r" in text or 2 * max(even, odd) == len(head) else None


def declared_encoding(head: bytes) -> str | None:
    """The code page that an XML or PO file names."""
    declaration = _XML_DECLARATION.match(head) or _PO_DECLARATION.search(head[:4096])
    return code_page_named(declaration[1].decode()) if declaration else None


def code_page_named(label: str) -> str | None:
    """The superset that programs write under that name. None for an unknown name, and for Unicode."""
    try:
        name = codecs.lookup(checked_encoding(label)).name
    except HanlexError:
        return None
    return None if name.startswith("utf") else _SUPERSETS.get(name, name)


def looks_like_utf8(sample: bytes) -> bool:
    """True also with a few bad bytes, so that a damaged line is reported and not taken for a code page."""
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(sample)
    bad = text.count("\ufffd") - sample.count("\ufffd".encode())
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return beyond_ascii > 0 and bad <= beyond_ascii // 10
