"""Rules that write English phonemes in Hangul. `english_korean.rules` describes their notation."""

import fnmatch
import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.core.packaged import packaged_text
from hanlex.data.formats.reading import all_items
from hanlex.text import hangul

SECTIONS = ("greek", "contextual", "standard")
_RULE = re.compile(r"(?P<target>.+?)->(?P<output>.+?)(/(?P<left>[^_]*)_(?P<right>[^_]*?))?(?P<unless>unless greek)?")
_GLIDES = {"y": ("아애어에오우이으", "야얘여예요유이유"), "w": ("아애어에오우이으", "와왜워웨워우위우")}
_MERGED = {
    glide + hangul.to_jamo(plain): hangul.to_jamo(merged)
    for glide, rows in _GLIDES.items()
    for plain, merged in zip(*rows, strict=True)
}
_GLIDE = re.compile("(?<=[\u110c\u110e])y|[yw].?")  # no y is written after ㅈ and ㅊ


class Sound(NamedTuple):
    letters: str  # of the whole unit that the phoneme belongs to
    phoneme: str


EDGE = Sound("", "$")


class _Pattern(NamedTuple):
    phonemes: frozenset[str]
    negated: bool
    spelling: re.Pattern[str] | None

    def fits(self, sound: Sound) -> bool:
        spelt = self.spelling is None or self.spelling.match(sound.letters)
        return bool(spelt) and (sound.phoneme in self.phonemes) != self.negated


class _Rule(NamedTuple):
    patterns: list[_Pattern]  # left context, target and right context
    left: int
    size: int
    output: str
    section: str
    unless_greek: bool


class SoundRules:
    def __init__(self, text: str, name: str = "the rules") -> None:
        self._rules: dict[str, list[_Rule]] = defaultdict(list)  # by the first phoneme that they rewrite
        self._classes: dict[str, frozenset[str]] = {}
        section = SECTIONS[-1]
        for number, line in enumerate(text.splitlines(), 1):
            line = line.partition("#")[0].strip()
            try:
                if line.strip("[]") in SECTIONS:
                    section = line.strip("[]")
                elif "=" in line:
                    class_name, members = line.split("=")
                    self._classes[class_name.strip()] = self._pattern(members.strip()).phonemes
                elif line:
                    self._add(line, section)
            except (ValueError, KeyError):
                raise HanlexError(f"{name}, line {number}: not a rule. Write one like K -> ㅋ / _ VOWEL.") from None

    def convert(self, parts: Sequence[Sequence[Sound]], sections: Collection[str], greek: bool) -> str:
        """The jamo of a word. A part of a compound starts as a word does, but sees the part that follows."""
        output = []
        for number, part in enumerate(parts):
            sounds = [EDGE, *part, *(sound for later in parts[number + 1 :] for sound in later), EDGE]
            position = 1
            while position <= len(part):
                for rule in self._rules.get(sounds[position].phoneme, ()):
                    start = position - rule.left
                    if (
                        rule.section in sections
                        and not (rule.unless_greek if greek else rule.section == "greek")
                        and 0 <= start <= len(sounds) - len(rule.patterns)
                        and position + rule.size <= len(part) + 1
                        and all(map(_Pattern.fits, rule.patterns, sounds[start:]))
                    ):
                        output.append(rule.output)
                        position += rule.size - 1
                        break
                position += 1
        return _GLIDE.sub(lambda match: _MERGED.get(match[0], match[0][1:].strip("yw")), "".join(output))

    def _add(self, line: str, section: str) -> None:
        match = _RULE.fullmatch(line)
        if match is None:
            raise ValueError
        left, target, right = (
            [*map(self._pattern, (match[part] or "").split())] for part in ("left", "target", "right")
        )
        if target[0].negated:
            raise ValueError
        output = "".join(map(_jamo, match["output"].split()))
        rule = _Rule([*left, *target, *right], len(left), len(target), output, section, bool(match["unless"]))
        for phoneme in target[0].phonemes:
            self._rules[phoneme].append(rule)

    def _pattern(self, text: str) -> _Pattern:
        letters, _, names = text.rpartition(":")
        phonemes = frozenset().union(*(self._classes.get(name, {name}) for name in names.lstrip("!").split("|")))
        if not all(re.fullmatch(r"[A-Z]{1,2}|\$", phoneme) for phoneme in phonemes):
            raise ValueError
        spelling = re.compile("|".join(map(fnmatch.translate, letters.split("|")))) if letters else None
        return _Pattern(phonemes, names.startswith("!"), spelling)


def read_rules(path: str | None) -> str:
    """The text of a user's rule file, or of the one that comes with hanlex."""
    if path is None:
        return packaged_text(__file__, "english_korean.rules")
    return "\n".join(all_items(path))


def _jamo(symbol: str) -> str:
    if symbol in ("0", *_GLIDES):
        return symbol.strip("0")
    if re.fullmatch("[가-힣]+", symbol):
        return hangul.to_jamo(symbol)
    if not re.fullmatch("-?[ㄱ-ㅎ]", symbol):
        raise ValueError
    place = "JONGSEONG" if symbol.startswith("-") else "CHOSEONG"
    return unicodedata.lookup(unicodedata.name(symbol[-1]).replace("LETTER", place))
