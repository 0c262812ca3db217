"""Tagging a text with the tool of its own language."""

import re
from collections.abc import Sequence

from hanlex.models.analysis.jieba import jieba_tag
from hanlex.models.analysis.tools import analyze, with_english_tags
from hanlex.text.sentences import Sentence, Words, text_of, with_offsets

_HANGUL = re.compile("[가-힣\u1100-\u11ff]")
_HAN = re.compile("[\u3400-\u9fff]")
_LATIN_WORD = re.compile("[A-Za-z]{2,}")
_OTHER_WORD = re.compile(r"[^\W\d_\x00-\u024f]{2,}")
_TOOLS = {"ko": "kiwi", "zh": "jieba"}
_SAMPLE = 2000
_MOSTLY = 0.9


def language_of(text: str) -> str:
    """ko, zh or en; or "" in another script. A few foreign words change nothing."""
    sample = text[:_SAMPLE]
    if sample.isascii():
        return "en"
    hangul, han, latin = (len(pattern.findall(sample)) for pattern in (_HANGUL, _HAN, _LATIN_WORD))
    if 2 * (hangul + han) > latin:
        return "ko" if 4 * hangul > han else "zh"
    return "" if len(_OTHER_WORD.findall(sample)) > latin else "en"


def is_mostly_english(texts: Sequence[str]) -> bool:
    return sum(language_of(text) == "en" for text in texts) >= _MOSTLY * len(texts)


def cut_by_language(texts: Sequence[str]) -> list[Words | Sentence]:
    """Words, and in Korean morphemes, which come with their tags."""
    return [analyze(_TOOLS.get(language_of(text), "words"), [text])[0] for text in texts]


def tag_by_language(items: Sequence[str | Words]) -> list[Sentence]:
    """Words that are given are kept, except in Korean, where they are cut into morphemes."""
    languages = [language_of(text_of(item)) for item in items]
    sentences = []
    for item, language in zip(items, languages, strict=True):
        if isinstance(item, Words) and language != "ko":
            sentences.append(with_offsets(item))
        else:
            sentences.append(with_offsets(analyze(_TOOLS.get(language, "words"), [text_of(item)])[0]))
    rows = [row for row, language in enumerate(languages) if language == "en" and sentences[row].words]
    english = dict(zip(rows, with_english_tags([sentences[row] for row in rows]) if rows else (), strict=True))
    return [
        sentence._replace(pos=list(map(jieba_tag, sentence.words))) if language == "zh" else english.get(row, sentence)
        for row, (sentence, language) in enumerate(zip(sentences, languages, strict=True))
    ]
