"""A Korean text's nouns alone, since its particles and endings repeat as terms do."""

import logging
import re
from collections.abc import Sequence

from hanlex.core.extras import is_installed
from hanlex.models.analysis.kiwi import kiwi_morphemes
from hanlex.text.unicode import usual_spelling

logger = logging.getLogger(__name__)

_SYLLABLE = re.compile("[가-힣]")
_NOUNS, _PREFIXES = frozenset({"NNG", "NNP"}), frozenset({"XPN", "MM"})
_NO_TERM = "."


def only_nouns(texts: Sequence[str]) -> list[str]:
    """Every other syllable becomes a mark, which no term spans. Text in other scripts stays."""
    if not any(map(_SYLLABLE.search, texts := list(map(usual_spelling, texts)))):
        return list(texts)
    if not is_installed("kiwipiepy"):
        logger.warning("Without Kiwi, Korean topics list particles and endings. Install hanlex's extra named korean.")
        return list(texts)
    return [_nouns_of(text) if _SYLLABLE.search(text) else text for text in texts]


def _nouns_of(text: str) -> str:
    morphemes, kept = list(kiwi_morphemes(text)), set[int]()
    noun_starts = {start for start, _, _, tag in morphemes if tag in _NOUNS}
    for start, end, form, tag in morphemes:
        is_suffix = tag == "XSN" and form != "들" and start - 1 in kept
        if tag in _NOUNS or is_suffix or (tag in _PREFIXES and end in noun_starts):
            kept.update(range(start, end))
    return _SYLLABLE.sub(lambda syllable: syllable[0] if syllable.start() in kept else _NO_TERM, text)
