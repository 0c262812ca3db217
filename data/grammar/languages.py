"""Tagging a text with the tool of its own language."""

import re
from collections.abc import Sequence

from hanlex.data.sequence.analyzers import analyze, jieba_tag, with_english_tags
from hanlex.data.sequence.sentences import Sentence, Words, text_of, with_offsets

_HANGUL, _HAN = re.compile("[가-힣\u1100-\u11ff]"), re.compile("[\u3400-\u9fff]")
_LATIN_WORD, _OTHER_WORD = re.compile("[A-Za-z]{2,}"), re.compile(r"[^\W\d_\x00-\u024f]{2,}")
_SAMPLE = 2000


def language_of(text: str) -> str:
    """ko, zh or en; or "" in another script. A few foreign words change nothing."""
    sample = text[:_SAMPLE]
    if sample.isascii():
        return "en"
    hangul, han, latin = (len(pattern.findall(sample)) for pattern in (_HANGUL, _HAN, _LATIN_WORD))
    if 2 * (hangul + han) > latin:
        return "ko" if 4 * hangul > han else "zh"
    return "" if len(_OTHER_WORD.findall(sample)) > latin else "en"


def tag_by_language(items: Sequence[str | Words]) -> list[Sentence]:
    """Words that are given are kept, except in Korean, where they are cut into morphemes."""
    languages, tagged = [language_of(text_of(item)) for item in items], {}
    for language in set(languages):
        rows = [row for row, own in enumerate(languages) if own == language]
        tagged.update(zip(rows, _tagged(language, [items[row] for row in rows]), strict=True))
    return [tagged[row] for row in range(len(items))]


def _tagged(language: str, items: Sequence[str | Words]) -> list[Sentence]:
    if language == "ko":
        return list(map(with_offsets, analyze("kiwi", list(map(text_of, items)))))
    cut = iter(analyze("jieba" if language == "zh" else "words", [item for item in items if isinstance(item, str)]))
    sentences = [with_offsets(next(cut) if isinstance(item, str) else item) for item in items]
    if language == "zh":
        return [one._replace(pos=list(map(jieba_tag, one.words))) for one in sentences]
    return with_english_tags(sentences) if language else sentences
