"""Telling running text from a list of terms."""

import logging
import re
from collections.abc import Sequence

from hanlex.core.errors import HanlexError
from hanlex.text.index_terms import stop_words

logger = logging.getLogger(__name__)

_ENGLISH_STOP = re.compile(r"[a-z]{3}[.!?][\"'”’)]?(?:$| [A-Z])")  # not that of St. Louis or Vitamin B.
_KOREAN_ENDING = re.compile(r"[다요까죠][.!?]|(?:[었았였했한된는있없이니]다|[어아해세에예]요)$")
_CHINESE_STOP = re.compile(r"[㐀-鿿]{2}[。!?！？]|[㐀-鿿]{5}[,，;；][㐀-鿿]{5}")
_SHORTEST_SENTENCE = 3  # words
_LONG, _LONGEST = 10, 25  # words
_FUNCTION_WORDS = 4
_LONGEST_CHINESE = re.compile("[㐀-鿿]{25}")
_MOST_PROSE = 0.3
_SHOWN = 60


def is_prose(text: str) -> bool:
    """A sentence, or a line that was cut from a paragraph."""
    words = text.lower().split()
    if len(words) >= _SHORTEST_SENTENCE and _ENGLISH_STOP.search(text):
        return True
    if len(words) >= _LONG and sum(word in stop_words() for word in words) >= _FUNCTION_WORDS:
        return True
    is_korean_sentence = len(words) > 1 and _KOREAN_ENDING.search(text)
    return bool(
        len(words) > _LONGEST or is_korean_sentence or _CHINESE_STOP.search(text) or _LONGEST_CHINESE.search(text)
    )


def refuse_prose(terms: Sequence[str], source: str) -> None:
    """A few sentences among many terms may be titles, and get a warning."""
    if not (sentences := list(filter(is_prose, terms))):
        return
    problem = f'{source}: {len(sentences):,} of {len(terms):,} terms read as prose, such as "{sentences[0][:_SHOWN]}".'
    if len(sentences) > _MOST_PROSE * len(terms):
        raise HanlexError(
            f"{problem} Give one term on each line. `hanlex run terms` finds them in a text, "
            "and a corpus goes to --data.unlabelled."
        )
    logger.warning(problem)
