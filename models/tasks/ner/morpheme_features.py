"""Chung, Hwang and Jang's one feature for each morpheme: from a dictionary, a trigger word, or its characters."""

import re
from functools import cache, lru_cache

import numpy as np

from hanlex.core.packaged import packaged_table
from hanlex.models.labelling.seen_spans import GRADES
from hanlex.text.key_index import Integers
from hanlex.text.phrases import Matches
from hanlex.text.tokens import Tokens, name_hashes

_HAN = "[\u3400-\u9fff]"
_BY_CHARACTERS = {
    "OneDigitNumber": r"\d",
    "TwoDigitNumber": r"\d\d",
    "FourDigitNum": r"\d{4}",
    "ContainsDigitAndPeriod": r"[\d,]*\.\d+",
    "ContainsDigitAndLetter": r"(?=.*\d).*[^\W\d].*",
    "OneChinese": _HAN,
    "ThreeChinese": _HAN + "{3}",
    "ContainsOneChineseAndLetter": f"[가-힣]*{_HAN}[가-힣]*",
    "AllCapitalization": "[A-Z]+",
    "ContainsAlphaAndLetter": "(?=.*[A-Za-z]).*[가-힣].*",
    "ThreeLetters": "[가-힣]{3}",
}
_MOSTLY_A_NAME = 6  # the grade of a string that was a name in two thirds of its occurrences or more


def morpheme_features(tokens: Tokens, names: Matches) -> Integers:
    known = {form: _feature(form[:40]) for form in set(tokens.forms)}
    features = name_hashes([known[form] for form in tokens.forms])
    labels, grades = np.divmod(names.values, GRADES)
    listed = (names.sizes == 1) & (grades >= _MOSTLY_A_NAME)
    features[names.firsts[listed]] = labels[listed] + 1
    return features


@lru_cache(maxsize=2**16)
def _feature(form: str) -> str:
    return _trigger_words().get(form) or next(
        (name for name, pattern in _BY_CHARACTERS.items() if re.fullmatch(pattern, form)), "-"
    )


@cache
def _trigger_words() -> dict[str, str]:
    classes = packaged_table(__file__, "korean_trigger_words.yaml")
    return {word: name for name, words in reversed(classes.items()) for word in words.split()}
