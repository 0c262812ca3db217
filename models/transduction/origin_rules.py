"""Writing a word in Hangul by the Korean standard's rules for its language of origin.

A rule file rewrites the word's letters into phonemes, which `phonemes_to_hangul` spells.
`docs/name-origins.md` has the format.
"""

import re
from collections.abc import Mapping, Sequence
from functools import cache, cached_property

import numpy as np
import yaml

from hanlex.core.errors import HanlexError
from hanlex.data.formats.rule_files import checked_pattern, packaged_names, read_rule_file, rule_folder
from hanlex.models.transduction.hangul_spelling import VOWELS, phonemes_to_hangul
from hanlex.text.vocabulary import lengths_of

_CLASSES = {
    "V": f"[{VOWELS}yàáâãäåèéêëìíîïòóôõöùúûýăąęěőűůœı]",
    "C": "[bcdfghjklmnpqrstvwxzßçñćčďđłńňřśšşșțťźżžğʃʒʧʤʦŋKPTSZ]",
    "VOICELESS": "[cfhkpqstxʃʧʦćčśšşșțť]",
}
_KEYS = {"origin", "aliases", "words", "typical", "space", "exact", "classes", "rules"}


class OriginRules:
    def __init__(self, source: Mapping[str, object], name: str, is_trusted: bool = False) -> None:
        """`source` is the content of a rule file. A trusted one's rules are compiled when a word first needs them."""
        texts = {key: value for key, value in source.items() if isinstance(value, str)}
        own_classes = source.get("classes", {})
        if source.keys() - _KEYS or not {"origin", "rules"} <= texts.keys() or not isinstance(own_classes, dict):
            raise HanlexError(f"{name}: expected origin and rules, and perhaps {', '.join(sorted(_KEYS))}.")
        self._name, self._classes = name, _CLASSES | own_classes
        self.origin = texts["origin"].lower()
        self.aliases = texts.get("aliases", "").lower().split()
        self.is_exact = texts.get("exact") == "true"  # whether the spelling alone decides the Hangul
        self.space = texts.get("space", " ")  # between the words of a name
        self._texts, self._is_trusted = texts, is_trusted
        self._typical = self._pattern(texts.get("typical", "(?!)"))
        if not is_trusted:
            _ = self._words, self._rules

    def accepts(self, word: str) -> bool:
        """Whether a lower-case word can be spelt so in this language."""
        return self._words.fullmatch(word) is not None

    def accepts_each(self, words: Sequence[str]) -> list[bool]:
        return list(map(bool, map(self._words.fullmatch, words)))

    def are_typical(self, words: Sequence[str]) -> np.ndarray:
        """Whether each has a spelling that is rare in other languages."""
        starts = [match.start() for match in self._typical.finditer("\n".join(words))]
        flags = np.zeros(len(words), dtype=bool)
        flags[(lengths_of(words) + 1).cumsum().searchsorted(starts, "right").clip(max=len(words) - 1)] = True
        return flags

    def __call__(self, words: Sequence[str]) -> list[str]:
        """The Hangul of words that it accepts."""
        if not words:
            return []
        text = "\n".join(words)  # one pass of each rule over all the words is many times faster
        for pattern, replacement in self._rules:
            text = pattern.sub(replacement, text)
        spellings = phonemes_to_hangul(text).split("\n")
        if len(spellings) != len(words):
            raise HanlexError(f"{self._name}: a rule matches across words. Use <C> or <V> in place of [^...] or \\s.")
        return spellings

    @cached_property
    def _words(self) -> re.Pattern[str]:
        return self._pattern(self._texts.get("words", "(?:<V>|<C>)+"))

    @cached_property
    def _rules(self) -> list[tuple[re.Pattern[str], str]]:
        lines = (line.partition("#")[0] for line in self._texts["rules"].splitlines())
        return [self._rule(rule) for line in lines for rule in line.split(";") if rule.strip()]

    def _pattern(self, text: str) -> re.Pattern[str]:
        for name, members in reversed(self._classes.items()):  # a file's own classes may use the common ones
            text = text.replace(f"<{name}>", str(members))
        text = "".join(text.split())
        return re.compile(text if self._is_trusted else checked_pattern(text, self._name), re.MULTILINE)

    def _rule(self, text: str) -> tuple[re.Pattern[str], str]:
        pattern, arrow, replacement = (part.strip() for part in text.partition("->"))
        rule = self._pattern(pattern), replacement
        try:
            rule[0].sub(replacement, "")
        except (re.error, IndexError):
            arrow = ""
        if not (pattern and arrow):
            raise HanlexError(f"{self._name}: {text.strip()!r} is no rule. Write one like c(?=[ei]) -> s.")
        return rule


def read_origin_file(name: str) -> dict[str, object]:
    return read_rule_file(rule_folder(__file__), name)


@cache
def packaged_rules() -> dict[str, OriginRules]:
    """By origin."""
    folder, loader = rule_folder(__file__), getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    sources = {origin: yaml.load((folder / f"{origin}.yaml").read_bytes(), loader) for origin in packaged_names(folder)}
    return {origin: OriginRules(source, origin, is_trusted=True) for origin, source in sources.items()}
