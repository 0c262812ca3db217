"""Telling legacy code pages apart by how ordinary the decoded text is.

Most East Asian bytes decode under several of them without an error. But each national standard sorts its
characters into everyday and rare ones, and a wrong decoding scatters over both. General detectors are tuned to
running prose, and misjudge lists of names.
"""

import codecs
import math
import re
from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

from hanlex.core.errors import HanlexError

_CLEAR_LEAD = math.log(1000)  # how much likelier than the runner-up a guess must be
_LEAST_ORDINARY = 2e-5  # the geometric mean of a character's probability, below which text is noise
_ASCII, _PUNCTUATION, _RARE = 1 / 30, 1e-4, 1e-7
_SAMPLE_BYTES = 2**16
_CHANGE_OF_CASE = "(?<=[\u0430-\u044f])[\u0410-\u042f]|(?<=[\u0410-\u042f]{2})[\u0430-\u044f]"  # in a Cyrillic word


def _in_block(character: str, codec: str, first: int, last: int) -> bool:
    return first <= int.from_bytes(character.encode(codec, "ignore")) <= last


def _is_punctuation(character: str) -> bool:
    return "\u2010" <= character <= "\u2027" or "\u3000" <= character <= "\u3011" or "\uff01" <= character <= "\uff5e"


def _korean(character: str) -> float:
    if _in_block(character, "cp949", 0xB0A1, 0xC8FE) and len(character.encode("euc_kr", "ignore")) == 2:
        is_open = (ord(character) - ord("가")) % 28 == 0  # half of all text, but only 350 of the syllables
        return 0.45 / 350 if is_open else 0.4 / 2000
    if "ㄱ" <= character <= "ㅣ":  # ㅋㅋㅋ
        return 0.003
    return _hanja(character) / 10


def _hanja(character: str) -> float:
    return 0.9 / 4888 if _in_block(character, "cp949", 0xCAA1, 0xFDFE) else _RARE


def _simplified(character: str) -> float:
    if _in_block(character, "gb2312", 0xB0A1, 0xD7FE):
        return 0.9 / 3755
    # The second level, or traditional characters, which GB18030 also holds.
    is_known = _in_block(character, "gb2312", 0xD8A1, 0xF7FE) or _in_block(character, "cp950", 0xA440, 0xC67E)
    return 0.05 / 5000 if is_known else _RARE


def _traditional(character: str) -> float:
    if _in_block(character, "cp950", 0xA440, 0xC67E):
        return 0.9 / 5401
    return 0.01 / 7652 if _in_block(character, "cp950", 0xC940, 0xF9D5) else _RARE


def _cantonese(character: str) -> float:
    is_added = character >= "\u3400" and not character.encode("cp950", "ignore")  # Hong Kong's supplement
    return 0.01 / 5000 if is_added else _traditional(character)


def _japanese(character: str) -> float:
    if "ぁ" <= character <= "ー":
        return 0.5 / 170
    if _in_block(character, "cp932", 0x889F, 0x9872):
        return 0.4 / 2965
    return 0.01 / 3390 if _in_block(character, "cp932", 0x989F, 0xEAA4) else _RARE


def _western(character: str) -> float:
    return 1 / 100 if character.isalpha() else 1 / 1000


def _cyrillic(character: str) -> float:
    return 1 / 40 if "\u0410" <= character <= "\u044f" else 1e-5


class UnclearEncodingError(HanlexError):
    pass


class CodePage(NamedTuple):
    codec: str
    name: str
    probability: Callable[[str], float]  # of a character beyond ASCII
    odd_sequence: str = ""  # a pattern for what ordinary text seldom has


# An alphabet's code pages cannot be told from each other, so these only ever stand in the way of a guess.
_ALPHABETS = (
    CodePage("cp1252", "Western", _western, r"(?<=[^\0-\x7f])[^\0-\x7f]"),  # accented letters together
    CodePage("cp1251", "Cyrillic", _cyrillic, _CHANGE_OF_CASE),
)
_CODE_PAGES = (
    CodePage("cp949", "CP949", _korean),
    CodePage("cp949", "CP949", _hanja),
    CodePage("gb18030", "GB18030", _simplified),
    CodePage("cp950", "Big5", _traditional),
    CodePage("big5hkscs", "Big5-HKSCS", _cantonese),
    CodePage("cp932", "Shift-JIS", _japanese),
    CodePage("euc_jp", "EUC-JP", _japanese),
    *_ALPHABETS,
)


def guess_code_page(sample: bytes, place: str) -> CodePage:
    sample = b"\n".join(line for line in sample.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    judged: list[Any] = []
    for page in _CODE_PAGES:
        try:
            text = codecs.getincrementaldecoder(page.codec)().decode(sample + b"\n" * (len(sample) < _SAMPLE_BYTES))
        except UnicodeDecodeError:
            continue
        if page.codec == "big5hkscs" and any(other.codec == "cp950" for *_, other in judged):
            continue  # it is Big5 with more characters, and none of those is here
        judged.append((*_judge(text, page), page))
    judged.sort(key=lambda verdict: -verdict[0])
    if judged:
        (score, is_ordinary, page), *others = judged
        rival = max((other for other, _, rival_page in others if rival_page.codec != page.codec), default=-math.inf)
        if is_ordinary and page not in _ALPHABETS and score - rival > _CLEAR_LEAD:
            return page
    names = list(dict.fromkeys(page.codec for *_, page in judged))
    likeliest = f" (perhaps {' or '.join(names[:2])})" if names else ""
    raise UnclearEncodingError(
        f"{place}: this is not UTF-8, and its encoding is unclear{likeliest}. "
        "Name it with --encoding, or save the file as UTF-8."
    )


def _judge(text: str, page: CodePage) -> tuple[float, bool]:
    """The text's log probability, and whether it could be language at all."""
    counts = Counter(character for character in text if not character.isascii())
    score = sum(
        count * math.log(_PUNCTUATION if _is_punctuation(character) else page.probability(character))
        for character, count in counts.items()
    )
    if page.odd_sequence:
        score += math.log(1 / 20) * len(re.findall(page.odd_sequence, text))
    is_ordinary = score > counts.total() * math.log(_LEAST_ORDINARY)
    return score + (len(text) - counts.total()) * math.log(_ASCII), is_ordinary
