"""Chinese words, and a dictionary of them, from jieba."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from hanlex.core.extras import import_extra
from hanlex.core.usage import uses
from hanlex.data.resources.word_lists import jieba_dictionary
from hanlex.text.han import simplified
from hanlex.text.morphemes import Token


def jieba_tokens(with_pos: bool, text: str) -> Iterator[Token]:
    """Its dictionary is in simplified characters."""
    uses("jieba")
    start = 0
    for cut in _jieba(with_pos).cut(simplified(text)):
        word, tag = cut if with_pos else (cut, "")
        yield start, start + len(word), text[start : start + len(word)], tag
        start += len(word)


@cache
def _jieba(with_pos: bool) -> Any:
    purpose = "Chinese running text needs the jieba analyzer"
    if with_pos:
        return import_extra("jieba.posseg", "chinese", purpose).POSTokenizer(_jieba(False))
    tokenizer = import_extra("jieba", "chinese", purpose).Tokenizer()
    # Left to itself, it would load a cache from the temporary folder, which any user may have written.
    tokenizer.FREQ, tokenizer.total = tokenizer.gen_pfdict(tokenizer.get_dict_file())
    tokenizer.initialized = True
    return tokenizer


def jieba_tag(word: str) -> str:
    """Its tagger gives a listed word this same tag, and is ten times slower. Other words count as nouns."""
    return _jieba_tags().get(simplified(word)) or ("m" if word[0].isdigit() else "n" if word[0].isalpha() else "x")


@cache
def _jieba_tags() -> dict[str, str]:
    return {word: tag for word, _, tag in map(str.split, jieba_dictionary())}
