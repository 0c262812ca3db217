"""Running text into mixed script: its words are found, the speller reads its compounds, and each word is chosen."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from hanlex.core.results import Scored
from hanlex.data.records.hanja_entries import HAN_RUN
from hanlex.models.analysis.kiwi import kiwi_has_embedding
from hanlex.models.analysis.korean_morphemes import ContentWord, morphemes_and_content_words
from hanlex.models.tasks.hanja.conversion import Choice
from hanlex.models.tasks.hanja.homophones import Context, Homophones, count_key
from hanlex.models.tasks.hanja.spelling_ranker import Spelt
from hanlex.models.tasks.hanja.text_counts import TextCounts
from hanlex.models.tasks.hanja.text_words import NAME, NOUN_TAGS, Word, compounds_in
from hanlex.models.tasks.hanja.word_lists import affixes, all_native_words, native_parts, proper_names

_WINDOW = 8  # content words on each side, for choosing a sense
_FIELD_WINDOW = 30  # the same for telling the field, so that a long text can change its subject
_NEAREST = 4  # characters between a word and one that counts as its neighbour
_DERIVED_ALLOWANCE = 2.0  # in log probability for each syllable
_AFFIX_TRUST, _NOUN_AFFIX_TRUST = {"XSN": 0.6, "XPN": 0.6}, 0.4  # by whether the tagger also takes it for an affix


class _Sentence(NamedTuple):
    text: str
    groups: list[list[Word]]  # runs of words that may all be Sino-Korean, and each other word by itself
    content_words: list[ContentWord]


class TextConverter:
    def __init__(
        self,
        dictionary: Mapping[str, Sequence[str]],
        spell: Callable[[list[str]], dict[str, Spelt]],
        highest_cost: float,
    ) -> None:
        """`spell` passes over listed words. An unlisted one that costs too much for each syllable stays in Hangul."""
        self._dictionary = dictionary
        self._spell = spell
        self._highest_cost = highest_cost

    def count(self, pairs: Sequence[tuple[str, str]]) -> TextCounts:
        """From sentences in Hangul and in mixed script."""
        counts = TextCounts()
        sentences, _ = self._analyse([hangul for hangul, _ in pairs])
        for sentence, (_, mixed) in zip(sentences, pairs, strict=True):
            for group in sentence.groups:
                for word in group:
                    spelling = mixed[word.start : word.end]
                    if spelling == word.hangul or HAN_RUN.fullmatch(spelling):
                        key = count_key(word, is_attached=len(group) > 1)
                        neighbours = _neighbours(word, sentence.content_words)
                        counts.add([key, *(f"{key} {neighbour}" for neighbour in neighbours)], spelling)
        counts.forget_unconverted()
        counts.set_vocabulary(Counter(noun for sentence in sentences for noun in _nouns(sentence.content_words)))
        return counts

    def choose(self, texts: Sequence[str], homophones: Homophones, counts: TextCounts) -> list[list[Choice]]:
        sentences, likely = self._analyse(texts)
        compounds = [_joined(group) for sentence in sentences for group in sentence.groups if len(group) > 1]
        spelt = likely | self._spell(compounds)
        return [list(self._choices(sentence, spelt, homophones, counts)) for sentence in sentences]

    def _choices(
        self, sentence: _Sentence, spelt: Mapping[str, Spelt], homophones: Homophones, counts: TextCounts
    ) -> Iterator[Choice]:
        for group in sentence.groups:
            compound = _joined(group)
            is_spelt = compound in spelt and (len(group) > 1 or _is_common_noun(group[0]))
            spellings = spelt[compound].spellings if is_spelt else []
            for word in group:
                others = _around(word, sentence.content_words, _WINDOW)
                nouns = _nouns(_around(word, sentence.content_words, _FIELD_WINDOW))
                context = Context(
                    neighbours=_neighbours(word, sentence.content_words),
                    nearby=[(other.lemma, _distance(word, other)) for other in others if other.lemma != word.hangul],
                    field_probability=counts.field_probability(nouns),
                    in_compound=_shares_in_compound(word, group, spellings),
                )
                yield Choice(word.start, word.end, homophones(word, context))

    def _analyse(self, texts: Sequence[str]) -> tuple[list[_Sentence], dict[str, Spelt]]:
        """The sentences, and their unlisted nouns that are likely to be Sino-Korean."""
        analysed = list(map(morphemes_and_content_words, texts))
        compounds = [
            compounds_in(text, morphemes, self._dictionary)
            for text, (morphemes, _) in zip(texts, analysed, strict=True)
        ]
        words = (word for text_compounds in compounds for compound in text_compounds for word in compound)
        spelt = self._spell([word.hangul for word in words if len(word.hangul) > 1 and _is_common_noun(word)])
        likely = {word: noun for word, noun in spelt.items() if self._is_likely(word, noun)}
        sentences = [
            _Sentence(text, [group for words in text_compounds for group in self._groups(words, likely)], content_words)
            for text, text_compounds, (_, content_words) in zip(texts, compounds, analysed, strict=True)
        ]
        return sentences, likely

    def _is_likely(self, word: str, spelt: Spelt) -> bool:
        """An everyday word that the dictionary lacks is native, unless it is a listed word with an affix."""
        if not (spelt.spellings and HAN_RUN.fullmatch(spelt.spellings[0][0])):
            return False
        cost = -spelt.log_prob / len(word)
        has_prefix = f"{word[0]}-" in affixes() and self._is_listed(word[1:])
        if has_prefix or self._has_suffix(word):
            return cost <= self._highest_cost + _DERIVED_ALLOWANCE
        is_compound = any(
            self._is_listed(word[:cut]) and self._is_listed(word[cut:]) for cut in range(2, len(word) - 1)
        )
        return cost <= self._highest_cost and (is_compound or not kiwi_has_embedding(word))

    def _has_suffix(self, word: str) -> bool:
        return f"-{word[-1]}" in affixes() and self._is_listed(word[:-1])

    def _with_suffix_apart(self, word: Word, likely: Mapping[str, Spelt]) -> list[Word]:
        """So that the stem is chosen as a listed word is."""
        if not (word.hangul in likely and _is_common_noun(word) and self._has_suffix(word.hangul)):
            return [word]
        cut = word.end - 1
        return [Word(word.start, cut, word.hangul[:-1], word.tag), Word(cut, word.end, word.hangul[-1], "XSN")]

    def _is_listed(self, word: str) -> bool:
        return len(word) > 1 and word in self._dictionary and word not in all_native_words()

    def _groups(self, compound: list[Word], likely: Mapping[str, Spelt]) -> Iterator[list[Word]]:
        def may_be_sino_korean(word: Word) -> bool:
            if len(word.hangul) == 1:
                return word.hangul not in native_parts() and word.tag not in (NAME, "NNB") and not word.follows_number
            if word.tag == NAME and word.hangul in proper_names():
                return True
            is_known = word.hangul in self._dictionary or (word.hangul in likely and word.tag != NAME)
            return is_known and word.hangul not in all_native_words()

        parts = (part for word in compound for part in self._with_suffix_apart(word, likely))
        for is_sino_korean, run in groupby(parts, may_be_sino_korean):
            words = list(run)
            # Lone syllables are too ambiguous to vouch for each other.
            if is_sino_korean and any(len(word.hangul) > 1 for word in words):
                yield words
            else:
                yield from ([word] for word in words)


def _is_common_noun(word: Word) -> bool:
    return word.tag in NOUN_TAGS and word.tag != NAME and word.hangul not in all_native_words()


def _joined(group: Sequence[Word]) -> str:
    return "".join(word.hangul for word in group)


def _shares_in_compound(word: Word, group: Sequence[Word], spellings: Scored) -> dict[str, float]:
    """The speller's probabilities for this part of the group, drawn towards an affix's usual spelling."""
    start = word.start - group[0].start
    affix = affixes().get(f"{word.hangul}-" if start == 0 else f"-{word.hangul}") if spellings else None
    trust = 0.0 if affix is None else _AFFIX_TRUST.get(word.tag, _NOUN_AFFIX_TRUST)
    shares = {affix: trust} if affix else {}
    for spelling, share in spellings:
        part = spelling[start : start + len(word.hangul)]
        shares[part] = shares.get(part, 0.0) + (1 - trust) * share
    return shares


def _nouns(content_words: list[ContentWord]) -> list[str]:
    return [word.lemma for word in content_words if word.is_noun]


def _around(word: Word, content_words: list[ContentWord], window: int) -> list[ContentWord]:
    """Up to `window` on each side."""
    first = bisect_left(content_words, word.start, key=lambda other: other.start)
    after = bisect_left(content_words, word.end, key=lambda other: other.start)
    return content_words[max(first - window, 0) : first] + content_words[after : after + window]


def _neighbours(word: Word, content_words: list[ContentWord]) -> tuple[str, ...]:
    near = (other for other in _around(word, content_words, 1) if _distance(word, other) <= _NEAREST)
    return tuple(f"<{other.lemma}" if other.start < word.start else f">{other.lemma}" for other in near)


def _distance(word: Word, other: ContentWord) -> int:
    return max(other.start - word.end, word.start - other.end, 0)
