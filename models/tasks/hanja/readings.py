"""Reading Hanja aloud by the dictionary alone: from mixed script to Hangul."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from hanlex.data.records.hanja_entries import HAN_RUN
from hanlex.models.tasks.hanja.sound_laws import at_word_start

# KS X 1001 encodes a character once for each reading. These are the readings of its repeats, U+F900 onwards.
_COMPATIBILITY_READINGS = (
    "개갱거고골관귀귀균글금나나나나나나나나나낙낙낙낙낙낙낙난난난난난난남남남남납납납낭낭낭낭낭내냉노노노노노노노"
    "노노노노노녹녹녹녹녹녹논농농농농뇌뇌뇌뇌누누누누누누누누늑늑늠능능능능능두라락락란령로률리배번변부불비삭삭삼"
    "색생섭세쇄신심십야약약양양양양양양양양여여여여여여여여여여여역역역역연연연연연연연연연연연연연연열열열열열열"
    "염염염염염엽영영영영영영영영영영영영영예예예예오요요요요요요요요요요용운원유유유유유유유유유유육육육윤윤윤윤"
    "율율율율융이이이이이이이이이이이이이이익익인인인인인인인임임임입입입장적지집차척체탁탁탕택통포폭항항현확"
)
_LONGEST_WORD = 12


def with_compatibility_readings(run: str, syllables: Sequence[str]) -> str:
    """The syllables, except where the run has a compatibility ideograph, which says how it is read."""
    offsets = (ord(character) - 0xF900 for character in run)
    return "".join(
        _COMPATIBILITY_READINGS[offset] if 0 <= offset < len(_COMPATIBILITY_READINGS) else syllable
        for offset, syllable in zip(offsets, syllables, strict=True)
    )


class Readings:
    """A word reads as the dictionary has it, and any other character as it most often does inside a word."""

    def __init__(self, dictionary: Mapping[str, Sequence[str]], glossary: Mapping[str, Sequence[str]]) -> None:
        counts, readings = Counter[tuple[str, str]](), defaultdict(list)
        for hangul, spellings in dictionary.items():
            for hanja in spellings:
                readings[hanja].append(hangul)
                counts.update(zip(hanja[1:], hangul[1:], strict=True))

        self._counts = counts  # of a character with its syllable, inside words
        self._listed = frozenset(readings)
        self._words: dict[str, str] = {}
        for hanja, options in readings.items():
            self._words[hanja] = options[0] if len(options) == 1 else self._choose_reading(hanja, options)
        for (character, syllable), _ in counts.most_common():
            self._words.setdefault(character, syllable)
        for hanja, (hangul, *_) in readings.items():
            self._words.setdefault(hanja[0], hangul[0])
        self._glossary = {hanja: hangul for hangul, spellings in glossary.items() for hanja in spellings}
        self._words |= self._glossary

    def read(self, text: str, gloss: bool = False) -> str:
        def read_run(match: re.Match[str]) -> str:
            reading = self._read_run(match[0])
            return f"{reading}({match[0]})" if gloss and reading != match[0] else reading

        return HAN_RUN.sub(read_run, text)

    def _choose_reading(self, hanja: str, options: list[str]) -> str:
        def support(hangul: str) -> tuple[bool, int]:
            # A dictionary may also list a word's North Korean spelling, which ignores the law.
            is_lawful = len(hanja) > 1 and at_word_start(hangul[0]) == hangul[0]
            return is_lawful, sum(self._counts[pair] for pair in zip(hanja, hangul, strict=True))

        return max(options, key=support)

    def _read_run(self, run: str) -> str:
        unified, syllables = unicodedata.normalize("NFC", run), list(run)
        for start, end in self._cut(unified):
            word = unified[start:end]
            syllables[start:end] = self._words[word]
            if start == 0 and word not in self._glossary:
                syllables[0] = at_word_start(syllables[0])
            elif len(word) == 1 and syllables[start] in "렬률":  # 열 and 율 after a vowel or ㄴ
                is_soft = (ord(syllables[start - 1]) - ord("가")) % 28 in (0, 4)
                syllables[start] = at_word_start(syllables[start]) if is_soft else syllables[start]
        return with_compatibility_readings(run, syllables)

    def _cut(self, run: str) -> list[tuple[int, int]]:
        """Into the fewest words, and among those the fewest lone characters."""
        best: list[tuple[float, int]] = [(0.0, 0)]  # the cost up to each place, and where its last word starts
        for end in range(1, len(run) + 1):
            starts = (start for start in range(max(end - _LONGEST_WORD, 0), end - 1) if run[start:end] in self._words)
            best.append(min([(best[end - 1][0] + 1.2, end - 1), *((best[start][0] + 1, start) for start in starts)]))
        spans, end = [], len(run)
        while end:
            spans.append((best[end][1], end))
            end = best[end][1]
        return [(start, end) for start, end in reversed(spans) if run[start:end] in self._words]
