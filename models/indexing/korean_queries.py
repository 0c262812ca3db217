"""How much each part of a Korean query counts, as characters and pairs. The lists are model-written."""

import re
from collections.abc import Sequence

from hanlex.text.search_terms import Term

_ENDINGS = """
    에서는 에서의 으로는 으로서 으로써 이라는 에게서 입니까 인가요 하나요 되나요 했나요 합니까 하시오
    하세요 해주세요 하는가 되는가 하였다 했는가 되었다 에서 으로 에게 부터 까지 보다 라는
    이란 인가 인지 하는 되는 하여 하고 하기 하면 했던 되어 되었 했다 한다
    된다 이다 에는 과의 와의 들이 들은 들을 들의 은 는 이 가 을
    를 의 에 와 과 로 도 한 된 할 될
"""
_ASKING = """
    무엇 무슨 어떤 어떻 어떠 어디 어느 언제 누구 누가 얼마나 얼마인 얼마입 몇
    뭐 대해 위해 위한 있는 있나 있습 있을 알려
"""
_LESSER = (  # with their shares
    (re.compile(f"(?<=[가-힣]{{2}})(?:{'|'.join(_ENDINGS.split())})(?![가-힣])"), 0.2),
    (
        re.compile(
            f"(?<![가-힣])(?:(?:{'|'.join(_ASKING.split())})[가-힣]*|(?:왜|대한|[하되]나요|합니까|인가요|주세요)(?![가-힣]))"
        ),
        0.05,
    ),
)
_SYLLABLE_SHARE = 0.5  # within a longer word
_WORD = re.compile("[가-힣]{2,}")


def korean_shares(text: str, terms: Sequence[Term]) -> list[float]:
    """Particles, endings and question words are rare in some collections, and would then decide the ranking."""
    by_place, is_in_word = [1.0] * len(text), [False] * len(text)
    for pattern, share in _LESSER:
        for match in pattern.finditer(text):
            by_place[match.start() : match.end()] = [share] * len(match[0])
    for match in _WORD.finditer(text):
        is_in_word[match.start() : match.end()] = [True] * len(match[0])
    return [
        min(by_place[start:end]) * (_SYLLABLE_SHARE if end - start == 1 and is_in_word[start] else 1)
        for _, start, end, _ in terms
    ]
