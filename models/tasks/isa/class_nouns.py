"""Whether a category names a class of things, or else one thing, a field of study or an activity.

An English category shows it by its plural. Chinese and Korean ones have none, so jieba's dictionary and Kiwi's
language model are asked.
"""

from enum import StrEnum
from functools import lru_cache

from hanlex.core.extras import is_installed
from hanlex.models.analysis.jieba import jieba_tag
from hanlex.models.analysis.kiwi import kiwi_log_probability, kiwi_tokens
from hanlex.models.tasks.isa.category_names import Name
from hanlex.text.han import simplified


class Kind(StrEnum):
    CLASS = "class noun"
    NAME = "proper name"
    FIELD = "field"
    ACTIVITY = "activity"
    OTHER = "no class noun"


_CHINESE_FIELDS = ("学", "史", "论", "业", "界", "术", "主义")  # as -logy, -ics and -ism
_CHINESE_SCHOOLS = ("大学", "中学", "小学")
_CHINESE_CLASSES = ("类", "种", "者", "家", "员", "师", "人", "手", "品", "物", "器", "剂")  # as -er, -ist and -ware
_JIEBA_KINDS = {
    **dict.fromkeys(("nr", "nrt", "nrfg", "ns", "nt", "t"), Kind.NAME),
    **dict.fromkeys(("v", "vn"), Kind.ACTIVITY),
    **dict.fromkeys(("a", "ad", "an", "b", "d", "f", "m", "r", "s"), Kind.OTHER),
}

_KOREAN_FIELDS = ("학", "론", "주의")
_KOREAN_SCHOOL = "대학"
_PLURAL_LEAD = 0.5  # in log probability, over the frames of a field and an activity


def kind_of(name: Name) -> Kind | None:
    """None in a language other than these two, or without its tool."""
    if name.language == "zh" and is_installed("jieba"):
        return _chinese_kind(name.head)
    if name.language == "ko" and is_installed("kiwipiepy"):
        # A morpheme says too little: 천문학 is a field, whatever 학 is.
        return _korean_kind(name.text.split()[-1].removesuffix("들"))
    return None


@lru_cache(maxsize=2**16)
def _chinese_kind(head: str) -> Kind:
    head = simplified(head)
    if head.endswith(_CHINESE_CLASSES) or head in _CHINESE_SCHOOLS:
        return Kind.CLASS
    if head.endswith(_CHINESE_SCHOOLS):
        return Kind.NAME
    if head.endswith(_CHINESE_FIELDS):
        return Kind.FIELD
    return _JIEBA_KINDS.get(jieba_tag(head), Kind.CLASS)


@lru_cache(maxsize=2**16)
def _korean_kind(head: str) -> Kind:
    """By the frame that suits it best: 가수들이 (singers), 물리학 분야 (the field of physics) or 등산하다 (to hike)."""
    if head.endswith(_KOREAN_FIELDS) and not head.endswith(_KOREAN_SCHOOL):
        return Kind.FIELD
    if [tag for *_, tag in kiwi_tokens(head)][-1:] == ["NNP"]:
        return Kind.NAME
    plural, field, activity = (kiwi_log_probability(head + frame) for frame in ("들이", " 분야", "하다"))
    if plural < max(field, activity) + _PLURAL_LEAD:
        return Kind.FIELD if field > activity else Kind.ACTIVITY
    return Kind.CLASS
