"""Reading Hanja by the South Korean standard, which looks at what stands round a run as well as at the dictionary."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence

from hanlex.data.records.hanja_entries import HAN, HAN_RUN
from hanlex.models.tasks.hanja.readings import Readings, with_compatibility_readings
from hanlex.models.tasks.hanja.sound_laws import after_syllable, at_word_start, has_linking_siot, negation_before
from hanlex.models.tasks.hanja.surnames import name_at_start
from hanlex.models.tasks.hanja.word_lists import all_native_words, personal_names, standard_readings
from hanlex.text.han import simplified

_NUMERALS = "〇零一二三四五六七八九十百千萬億兆"
# 〇 is a zero beside a numeral. Elsewhere it hides a name, as in 金〇〇.
_RUN = re.compile(f"(?:〇+(?=[{_NUMERALS[1:]}]))?(?:[{_NUMERALS[1:]}]〇+|[{HAN}]々*)+")
_REPEATED = re.compile("(.)々+")
_SPACED_NUMBER = re.compile(f"(?:[\\d{_NUMERALS}]|(?<![가-힣])[몇수반일이삼사오육칠팔구십백천만억]+|[\\d십백천]여) $")
_HANGUL_BEFORE = re.compile("[가-힣]+$")
_COUNTERS = {"年": "년", "里": "리", "壘": "루", "輪": "륜", "兩": "냥", "輛": "량", "厘": "리", "女": "녀"}
_COUNTERS_IN_WORDS = "年壘輪"  # 1980年代 and 2壘打, but 2女性 are two 여성
_NOUNS_AFTER_NATIVE_WORDS = "量欄陵孃蘭蓮龍"  # these start a word of their own there: 구름양, 어린이난
_CONTEXT = 12  # characters on either side of a run
_RARER = 20  # times rarer than its traditional form, a character is taken for the simplified one
_SUFFIX_USES = 100
_ORIGINAL_SHARE = 0.1


class StandardReader(Readings):
    def __init__(self, dictionary: Mapping[str, Sequence[str]], glossary: Mapping[str, Sequence[str]]) -> None:
        super().__init__(dictionary, glossary)
        self._dictionary = dictionary
        self._originals = self._original_readings()
        self._traditional = self._traditional_forms()
        endings = Counter(word[-1] for word in self._words if len(word) == 3 and word[:2] in self._words)
        self._suffixes = {character for character, uses in endings.items() if uses >= _SUFFIX_USES}
        self._words |= standard_readings() | self._glossary

    def read(self, text: str, gloss: bool = False) -> str:
        def read_run(match: re.Match[str]) -> str:
            before = text[max(match.start() - _CONTEXT, 0) : match.start()]
            reading = self._read_between(before, match[0], text[match.end() : match.end() + _CONTEXT])
            return f"{reading}({match[0]})" if gloss and reading != match[0] else reading

        return _RUN.sub(read_run, text)

    def can_read_as(self, hanja: str, hangul: str) -> bool:
        """Whether each character has that syllable among its readings."""
        read = self.read(hanja)
        unified = unicodedata.normalize("NFC", hanja)
        return len(hanja) == len(hangul) and all(
            at_word_start(syllable) == at_word_start(usual)
            or (character, syllable) in self._counts
            or character in self._dictionary.get(syllable, ())
            or personal_names().surnames.get(character) == syllable
            for character, syllable, usual in zip(unified, hangul, read, strict=True)
        )

    def _choose_reading(self, hanja: str, options: list[str]) -> str:
        """The reading that breaks the fewest rules, and among those the one that the dictionary supports best."""
        if len(hanja) == 1:
            return super()._choose_reading(hanja, options)
        faults = {hangul: self._faults(hanja, hangul, options) for hangul in options}
        fewest = min(faults.values())
        return super()._choose_reading(hanja, [hangul for hangul in options if faults[hangul] == fewest])

    def _faults(self, hanja: str, hangul: str, options: list[str]) -> tuple[int, int]:
        """Against the list of standard readings, and against the sound laws."""
        standard = standard_readings()
        parts = [(start, start + size) for size in (2, 3) for start in range(len(hanja) - size + 1)]
        misread = sum(standard.get(hanja[start:end], hangul[start:end]) != hangul[start:end] for start, end in parts)
        unlawful = sum(map(has_linking_siot, hangul))
        for place in range(1, len(hanja)):
            syllable = hangul[place]
            rivals = {option[place] for option in options}
            original = next((rival for rival in sorted(rivals) if at_word_start(rival) in rivals - {rival}), None)
            if original is not None:
                starts_word = len(hanja) - place > 1 and hanja[place:] in self._listed
                lawful = at_word_start(original) if starts_word else after_syllable(hangul[place - 1], original)
                unlawful += syllable != lawful
        if hanja[0] == "不":
            unlawful += hangul[0] != negation_before(hangul[1])
        return misread, unlawful

    def _read_between(self, before: str, run: str, after: str) -> str:
        written = _REPEATED.sub(lambda match: match[1] * len(match[0]), run).replace("〇", "零")
        unified = self._in_traditional_forms(unicodedata.normalize("NFC", written))
        name = self._read_name(unified, before, after)
        rest = unified[len(name) :]
        syllables = list(rest)
        spans = self._cut(rest)
        for start, end in spans:
            preceding = before if start == 0 and not name else "".join(syllables[max(start - 1, 0) : start])
            number = before if start == 0 and not name else rest[max(start - 1, 0) : start]
            syllables[start:end] = self._read_word(rest[start:end], preceding, number, is_first=start == 0)
        for start, end in spans:
            following = "".join([*syllables[end : end + 1], after[:1]])[:1]
            if rest[start:end] == "不" and following and "不" not in self._glossary:
                syllables[start] = negation_before(following)
        return with_compatibility_readings(run, [*name, *syllables])

    def _read_name(self, run: str, before: str, after: str) -> str:
        """The reading of the personal name that the run starts with, if it does."""
        if before[-1:].isdigit() or any(run[:size] in self._glossary for size in range(1, min(len(run), 4) + 1)):
            return ""
        if after.startswith(("〇", "○")) and run in personal_names().surnames:
            return personal_names().surnames[run]
        surname, given = name_at_start(run, after, self._words, self._suffixes)
        if not surname:
            return ""
        syllables = [self._original(character) for character in run[surname : surname + given]]
        if given > 1:  # a given name of two syllables is a word of its own
            syllables = [at_word_start(syllables[0]), after_syllable(*syllables)]
        return "".join([personal_names().surnames[run[:surname]], *syllables])

    def _read_word(self, word: str, preceding: str, written: str, is_first: bool) -> str:
        """`preceding` is the text before the word as it is read, and `written` the same as it is written."""
        reading = self._words[word]
        if word in self._glossary:
            return reading
        if _is_counter(word, written):
            return _COUNTERS[word[0]] + reading[1:]
        if word == "零":  # as a digit it is a word of its own
            return at_word_start(reading)
        if len(word) == 1 and (not is_first or self._is_attached(word, preceding)):
            original = self._original(word)
            return after_syllable(preceding[-1], original if is_first or original in "렬률" else reading)
        return at_word_start(reading[0]) + reading[1:] if is_first else reading

    def _is_attached(self, character: str, before: str) -> bool:
        """Whether a lone character continues the word in Hangul or Latin letters that it follows."""
        if not before[-1:].isalpha():
            return False
        if character not in _NOUNS_AFTER_NATIVE_WORDS:
            return True
        hangul = _HANGUL_BEFORE.search(before)
        stem = hangul[0] if hangul else ""
        return stem not in all_native_words() and any(map(HAN_RUN.fullmatch, self._dictionary.get(stem, ())))

    def _original(self, character: str) -> str:
        return self._originals.get(character) or self._words.get(character, character)

    def _original_readings(self) -> dict[str, str]:
        """The readings that the sound laws have not changed: 률 for 率, though 율 is commoner."""
        originals: dict[str, str] = {}
        for (character, syllable), count in self._counts.most_common():
            usual = self._words.get(character, syllable)
            is_changed = syllable != usual and at_word_start(syllable) == usual
            if is_changed and count >= _ORIGINAL_SHARE * self._counts[character, usual]:
                originals.setdefault(character, syllable)
        return originals

    def _traditional_forms(self) -> dict[int, str]:
        """From a simplified character, unless Korean uses it too: 机 stands for 機, but 丑 is not 醜."""
        uses = Counter[str]()
        for (character, _), count in self._counts.items():
            uses[character] += count
        forms: dict[int, str] = {}
        for character, count in uses.most_common():
            simple = simplified(character)
            if count > _RARER * uses[simple]:
                forms.setdefault(ord(simple), character)
        return forms

    def _in_traditional_forms(self, run: str) -> str:
        """Words that are listed as they are written stay, such as 机上."""
        characters = list(run.translate(self._traditional))
        if "".join(characters) != run:
            for start, end in self._cut(run):
                if end - start > 1 or run[start:end] in self._glossary:
                    characters[start:end] = run[start:end]
        return "".join(characters)


def _is_counter(word: str, before: str) -> bool:
    if word[0] not in _COUNTERS:
        return False
    follows_number = before[-1:].isdigit() or before.endswith((*_NUMERALS, "몇"))
    if len(word) > 1:
        return (follows_number and word[0] in _COUNTERS_IN_WORDS) or (word == "年間" and _follows_spaced_number(before))
    return follows_number or _follows_spaced_number(before)


def _follows_spaced_number(before: str) -> bool:
    return bool(_SPACED_NUMBER.search(before))
