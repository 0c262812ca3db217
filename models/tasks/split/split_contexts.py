"""What the splitter sees round a word: the paper's lexical context, and a wider one."""

import re
from collections.abc import Collection, Iterator

from hanlex.data.records.analysed_sentences import Analysis

ATTRIBUTES = 15  # with the word itself and the answer, the paper's 17

_REGIONS = 4
_FINITE = re.compile("VB[DPZ]|MD")
_KEPT_WORDS = frozenset("PCWXG")


def lexical_contexts(sentence: Analysis, places: list[int], clause_takers: Collection[str]) -> Iterator[list[str]]:
    """Three words and tags on each side, whether the two words before take a clause, and the sentence's quarter."""
    words = ["", "", "", *map(str.lower, sentence.words), "", "", ""]
    tags = ["", "", "", *sentence.tags, "", "", ""]
    takes = ["", "", *(str(lemma in clause_takers) for lemma in sentence.lemmas)]
    for at in places:
        window = [*words[at : at + 3], *words[at + 4 : at + 7], *tags[at : at + 3], *tags[at + 4 : at + 7]]
        yield [*window, *takes[at : at + 2], str(at * _REGIONS // len(sentence.words))]


def wide_features(sentence: Analysis, places: list[int]) -> Iterator[list[str]]:
    """Whether the rest is one phrase depends on what comes later: another verb, a conjunction, a bracket."""
    words = ["^", "^", *map(str.lower, sentence.words), "$", "$"]
    tags = ["^", "^", *sentence.tags, "$", "$"]
    outline = "".join(map(_outline_letter, sentence.words, sentence.tags, sentence.categories))
    for at in places:
        word, (far, before, tag, after, next_but_one) = words[at + 2], tags[at : at + 5]
        left, right = _squeezed(outline[:at]), _squeezed(outline[at + 1 :].rstrip("."))
        kind = word if sentence.categories[at] in _KEPT_WORDS or tag in ("IN", "WRB") else tag
        depth = outline[:at].count("(") - outline[:at].count(")")
        verbs = f"{min(left.count('F'), 2)} {min(right.count('F'), 2)}"
        marks = "".join(letter for letter in right if letter in "F,C;W")
        own = (word, f"{words[at + 1]} {word}", f"{word} {words[at + 3]}", f"{before} {tag} {after}", f"{depth}")
        joined = (
            before,
            words[at + 1],
            f"{far} {before}",
            after,
            f"{after} {next_but_one}",
            verbs,
            f"{before} {verbs}",
        )
        later = (marks[:1], marks[:2], marks[:4], right[:3], right[:6], "".join(sorted(set(right))))
        earlier = (left[-2:], left[-4:], left[:2], "".join(letter for letter in left if letter in "F,C;W")[-3:])
        yield [
            *(f"{number} {value}" for number, value in enumerate(own)),
            *(f"{number} {kind} {value}" for number, value in enumerate((*joined, *later, *earlier), len(own))),
            *(f"{outline[at]}{number} {value}" for number, value in enumerate((verbs, *later, *earlier))),
        ]


def _outline_letter(word: str, tag: str, category: str) -> str:
    if word in ("(", "[", ")", "]", ";", ":"):
        return {"[": "(", "]": ")", ":": ";"}.get(word, word)
    if _FINITE.fullmatch(tag):
        return "F"
    return (
        "W" if word in ("that", "whereas", "while", "because", "when") else "_" if category == "," != word else category
    )


def _squeezed(outline: str) -> str:
    """Without asides in brackets, and with each noun phrase as one letter."""
    return re.sub("[TAMNRQ_]+", "N", re.sub(r"\([^()]*\)|D", "", outline))
