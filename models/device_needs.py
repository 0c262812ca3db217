"""What each method can make of a GPU. The contract tests hold these lists to a simulated device."""

from fnmatch import fnmatchcase

# Rules, dictionaries and counts of strings, in Python or NumPy.
_WITHOUT_TENSORS = (
    "anaphora/rules",
    "frames/nearest",
    "frames/noun-verb",
    "hanja/dictionary",
    "isa/rules",
    "new-words/frequency",
    "segment/longest-match",
    "segment/word-units",
    "select-translation/dictionary",
    "specificity/*",
    "taxonomy/suffix",
    "terms/c-value",
    "terms/hierarchy",
    "wsd/most-frequent",
)
# Their training needs float64, `take`, `segment_reduce` or `eigh`.
_BEYOND_MPS = (
    "answer/descriptive",
    "answer/why",
    "classify/knn",
    "classify/linear",
    "classify/svm",
    "collocations/*",
    "dialog/*",
    "entity-type/*",
    "hanja/hybrid",
    "isa/intrinsic",
    "metaphor/*",
    "search/*",
    "select-translation/lsa",
    "senses/*",
    "topics/*",
    "translate-term/*",
    "transliterate/correspondence",
    "transliterate/hybrid",
    "transliterate/joint-ngram",
    "transliterate/neural",
    "wsd/naive-bayes",
    "wsd/relatives",
    "wsd/sense-vectors",
)


def works_in_tensors(name: str) -> bool:
    """Whether a GPU would have anything to do."""
    return not _is_among(name, _WITHOUT_TENSORS)


def trains_on_mps(name: str) -> bool:
    return not _is_among(name, _BEYOND_MPS)


def _is_among(name: str, patterns: tuple[str, ...]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)
