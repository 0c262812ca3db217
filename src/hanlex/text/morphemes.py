"""Placing a Korean word's morphemes, which need not spell it."""

import re
from collections.abc import Sequence

from hanlex.text.sentences import Sentence

Token = tuple[int, int, str, str]  # start, end, form, and part of speech or ""

_BETWEEN_MORPHEMES = re.compile(r"(?<=.)[+ ](?=.)")


def parts_of(joined: str) -> list[str]:
    """Of a lemma such as 학교+에, or of its tag."""
    return _BETWEEN_MORPHEMES.split(joined)


def spelt_out(word: str, start: int, lemma: str, tag: str) -> list[Token]:
    forms, tags = parts_of(lemma), parts_of(tag)
    return placed(word, start, forms, tags) if len(forms) == len(tags) else [(start, start + len(word), word, tag)]


def placed(word: str, start: int, forms: Sequence[str], tags: Sequence[str]) -> list[Token]:
    """Morphemes that the word spells from either end have their own place, and the others share the rest."""
    opening, closing, left, right = list[tuple[int, int]](), list[tuple[int, int]](), 0, len(word)
    for form in forms:
        if not word.startswith(form, left):
            break
        opening.append((left, left := left + len(form)))
    for form in reversed(forms[len(opening) + 1 :]):
        if not word[left + 1 : right].endswith(form):
            break
        closing.insert(0, (right - len(form), right))
        right -= len(form)
    shared = [(min(left, right - 1), right)] * (len(forms) - len(opening) - len(closing))
    places = opening + shared + closing
    return [
        (start + first, start + stop, form, tag) for (first, stop), form, tag in zip(places, forms, tags, strict=True)
    ]


def morpheme_sentence(words: Sequence[tuple[str, Sequence[str], Sequence[str]]]) -> Sentence:
    """From each word with the forms and the tags of its morphemes."""
    tokens: list[Token] = []
    start = 0
    for word, word_forms, word_tags in words:
        tokens += placed(word, start, word_forms, word_tags)
        start += len(word) + 1
    starts, ends, forms, tags = zip(*tokens, strict=True)
    return Sentence(" ".join(word for word, _, _ in words), forms, starts, ends, tags)
