"""Telling the encoding of bytes that are not plain ASCII."""

import codecs

from hanlex.data.errors import HanlexError

_MARKS = {  # UTF-32 comes first, because its little-endian mark starts with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_LEGACY_NAMES = {"cp949": "CP949", "gb18030": "GB18030", "cp950": "Big5", "cp932": "Shift-JIS"}
# Western code pages cannot be told from each other, so this one only ever stands in the way of a guess.
_WESTERN = "cp1252"
_CHARDET_NAMES = {"cp950": "big5hkscs"}
# How many times likelier than the runner-up a guess must be, from so many bytes beyond ASCII upwards.
_CLEAR_LEADS = {48: 1.5, 12: 3.0}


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


def looks_like_utf8(sample: bytes) -> bool:
    """True also with a few bad bytes, so that a damaged line is reported and not taken for a code page."""
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(sample)
    bad = text.count("\ufffd") - sample.count("\ufffd".encode())
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return beyond_ascii > 0 and bad <= beyond_ascii // 10


def guess_legacy_encoding(sample: bytes, place: str) -> tuple[str, str]:
    """The codec and its common name. Several usually decode without an error, so the text is judged."""
    sample = b"\n".join(line for line in sample.splitlines() if not line.isascii())
    decodable = [codec for codec in (*_LEGACY_NAMES, _WESTERN) if _decodes(sample, codec)]
    evidence = sum(byte > 127 for byte in sample[:4096])
    if lead := next((lead for least, lead in _CLEAR_LEADS.items() if evidence >= least), None):
        codec = "cp932" if "cp932" in decodable and _is_kana(sample) else _clear_favourite(sample, decodable, lead)
        if codec in _LEGACY_NAMES:
            return codec, _LEGACY_NAMES[codec]
    choices = f" ({', '.join(decodable)} would all decode it)" if len(decodable) > 1 else ""
    example = f", for example --encoding {decodable[0]}" if len(decodable) == 1 else ""
    raise HanlexError(
        f"{place}: this is not UTF-8, and its encoding is unclear{choices}. "
        f"Name it with --encoding{example}, or save the file as UTF-8."
    )


def _clear_favourite(sample: bytes, candidates: list[str], lead: float) -> str | None:
    import chardet

    by_name = {_CHARDET_NAMES.get(codec, codec): codec for codec in (*candidates, _WESTERN)}
    best, *others = chardet.detect_all(
        sample, ignore_threshold=True, compat_names=False, include_encodings=list(by_name)
    )
    runner_up = max((other["confidence"] for other in others), default=0.0)
    return by_name.get((best["encoding"] or "").lower()) if best["confidence"] > lead * runner_up else None


def _is_kana(sample: bytes) -> bool:
    """chardet rules Shift-JIS out for a list of katakana names, which use too few of its lead bytes."""
    beyond_ascii = [character for character in sample.decode("cp932", "ignore") if not character.isascii()]
    return sum("ぁ" <= character <= "ー" for character in beyond_ascii) > 0.8 * len(beyond_ascii)


def _decodes(sample: bytes, codec: str) -> bool:
    try:
        codecs.getincrementaldecoder(codec)().decode(sample)
    except UnicodeDecodeError:
        return False
    return True
