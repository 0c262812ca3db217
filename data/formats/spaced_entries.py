"""Dictionary lines as jieba and HanLP write them: a word, then a frequency, a tag or both, with spaces between."""

import logging
import re
from collections.abc import Sequence
from typing import NamedTuple

logger = logging.getLogger(__name__)

_NUMBER = re.compile(r"\d+")
_LABEL = re.compile(r"[A-Za-z][A-Za-z_+-]*\d?")
_USUAL_TAG = re.compile(r"[nv][a-z]?\d?|nr[a-z]|nt[a-z]{1,2}|eng|NN[GPBS]?|PROPN|NOUN|VERB|ADJ|PER|LOC|ORG")
_SHORT_TAG = re.compile(r"[a-z]{1,2}\d?")
_ENDS_IN_CJK = re.compile(r"[^\x00-\u2e7f]$")


class _Reading(NamedTuple):
    cells: list[str]
    is_sure: bool  # after a word in Latin letters the fields may be the rest of a name: Apollo 11


def cut_spaced_entries(lines: Sequence[str], name: str) -> list[list[str]]:
    """Each line's cells. A doubtful line has fields if most lines of the file have them."""
    readings = list(map(_reading, lines))
    with_fields = [reading for reading in readings if reading]
    is_fielded = any(reading.is_sure for reading in with_fields) and 2 * len(with_fields) > sum(
        map(bool, map(str.strip, lines))
    )
    doubtful = [line.strip() for line, reading in zip(lines, readings, strict=True) if reading and not reading.is_sure]
    if doubtful and (is_fielded or 2 * len(doubtful) > len(lines)):
        taken = "a word and its frequency or tag" if is_fielded else "one entry"
        logger.warning("%s: %r is read as %s. If that is wrong, put tabs between the fields.", name, doubtful[0], taken)
    return [
        reading.cells if reading and (reading.is_sure or is_fielded) else [line]
        for line, reading in zip(lines, readings, strict=True)
    ]


def _reading(line: str) -> _Reading | None:
    """None if the line can only be an entry."""
    parts = line.split()
    for count in (2, 1):
        word, fields = " ".join(parts[:-count]), parts[-count:]
        tags = [field for field in fields if not _NUMBER.fullmatch(field)]
        if not word or len(tags) > 1 or len(fields) - len(tags) > 1 or not all(map(_LABEL.fullmatch, tags)):
            continue
        tag = tags[0] if tags else ""
        is_cjk = bool(_ENDS_IN_CJK.search(word)) or (
            len(parts) == count + 1 and not word.isascii() and word[0] > "\u2e7f"
        )
        if is_cjk or _USUAL_TAG.fullmatch(tag) or (count == 2 and tag and (_SHORT_TAG.fullmatch(tag) or tag.isupper())):
            return _Reading([word, *fields], is_sure=True)
        if (count == 1 and (not tag or _SHORT_TAG.fullmatch(tag))) or (count == 2 and tag.islower()):
            return _Reading([word, *fields], is_sure=count == 2)
    return None
