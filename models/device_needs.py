"""What each method can make of a GPU. The contract tests hold these lists to a simulated device."""

from collections.abc import Iterator
from contextlib import contextmanager
from fnmatch import fnmatchcase

from hanlex.core.errors import HanlexError

# Rules, dictionaries and counts of strings, in Python or NumPy.
_WITHOUT_TENSORS = (
    "anaphora/rules",
    "frames/nearest",
    "frames/noun-verb",
    "hanja/dictionary",
    "isa/rules",
    "new-words/frequency",
    "search/bm25",
    "search/hybrid",
    "segment/longest-match",
    "segment/word-units",
    "select-translation/dictionary",
    "specificity/*",
    "taxonomy/suffix",
    "terms/c-value",
    "terms/hierarchy",
    "wsd/most-frequent",
)
# Their training needs float64, `take` or `eigh`.
_BEYOND_MPS = (
    "collocations/*",
    "dialog/ontology",
    "entity-type/*",
    "hanja/hybrid",
    "isa/intrinsic",
    "select-translation/lsa",
    "senses/*",
    "topics/cliques",
    "transliterate/correspondence",
    "transliterate/hybrid",
    "transliterate/joint-ngram",
    "transliterate/neural",
    "wsd/relatives",
)


def works_in_tensors(name: str) -> bool:
    """Whether a GPU would have anything to do."""
    return not _is_among(name, _WITHOUT_TENSORS)


def trains_on_mps(name: str) -> bool:
    return not _is_among(name, _BEYOND_MPS)


def beyond_mps(name: str) -> HanlexError:
    flags = "--trainer.accelerator cpu to train, and --device cpu to predict"
    return HanlexError(f"{name} needs float64 or an operator that Apple's MPS lacks. Give {flags}.")


@contextmanager
def explaining_mps(name: str) -> Iterator[None]:
    """For what the list cannot foresee, since it depends on settings and data."""
    try:
        yield
    except (TypeError, NotImplementedError) as error:
        if "MPS" not in str(error):
            raise
        raise beyond_mps(name) from error


def _is_among(name: str, patterns: tuple[str, ...]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)
