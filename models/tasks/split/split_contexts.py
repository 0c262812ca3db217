"""What the splitter sees round a word: the paper's lexical context, and a wider one."""

import re
from collections.abc import Collection, Iterator

from hanlex.data.records.analysed_sentences import Analysis
from hanlex.text.word_categories import Category

ATTRIBUTES = 15  # with the word itself and the answer, the paper's 17

_REGIONS = 4
_FINITE = re.compile("VB[DPZ]|MD")
_FUNCTION_WORDS = frozenset(
    [Category.ADPOSITION, Category.CONJUNCTION, Category.RELATIVE_PRONOUN, Category.AUXILIARY, Category.GENITIVE]
)
_CLAUSE_OPENERS = ("that", "whereas", "while", "because", "when")

# A sentence's outline has a character for each word: its category, a bracket, or this.
_FINITE_VERB = "F"
_CLAUSE_SIGNALS = (
    _FINITE_VERB + Category.PUNCTUATION + Category.CONJUNCTION + Category.SUBORDINATOR + Category.RELATIVE_PRONOUN
)
_NOUN_PHRASE = re.compile(
    f"[{Category.DETERMINER}{Category.ADJECTIVE}{Category.NUMBER}{Category.NOUN}"
    f"{Category.PRONOUN}{Category.AFFIX}{Category.OTHER}]+"
)
_ASIDE_OR_ADVERB = re.compile(rf"\([^()]*\)|{Category.ADVERB}")


def lexical_contexts(sentence: Analysis, places: list[int], clause_takers: Collection[str]) -> Iterator[list[str]]:
    """Three words and tags on each side, whether the two words before take a clause, and the sentence's quarter."""
    words = ["", "", "", *map(str.lower, sentence.words), "", "", ""]
    tags = ["", "", "", *sentence.tags, "", "", ""]
    takes = ["", "", *(str(lemma in clause_takers) for lemma in sentence.lemmas)]
    for position in places:
        window = [
            *words[position : position + 3],
            *words[position + 4 : position + 7],
            *tags[position : position + 3],
            *tags[position + 4 : position + 7],
        ]
        yield [*window, *takes[position : position + 2], str(position * _REGIONS // len(sentence.words))]


def wide_features(sentence: Analysis, places: list[int]) -> Iterator[list[str]]:
    """Whether the rest is one phrase depends on what comes later: another verb, a conjunction, a bracket."""
    words = ["^", "^", *map(str.lower, sentence.words), "$", "$"]
    tags = ["^", "^", *sentence.tags, "$", "$"]
    outline = "".join(map(_outline_letter, sentence.words, sentence.tags, sentence.categories))
    for position in places:
        word = words[position + 2]
        far, before, tag, after, next_but_one = tags[position : position + 5]
        left = _squeezed(outline[:position])
        right = _squeezed(outline[position + 1 :].rstrip(Category.STOP))
        kind = word if sentence.categories[position] in _FUNCTION_WORDS or tag in ("IN", "WRB") else tag
        depth = outline[:position].count("(") - outline[:position].count(")")
        verbs = f"{min(left.count(_FINITE_VERB), 2)} {min(right.count(_FINITE_VERB), 2)}"
        signals = "".join(letter for letter in right if letter in _CLAUSE_SIGNALS)
        local_features = (
            word,
            f"{words[position + 1]} {word}",
            f"{word} {words[position + 3]}",
            f"{before} {tag} {after}",
            f"{depth}",
        )
        joined = (
            before,
            words[position + 1],
            f"{far} {before}",
            after,
            f"{after} {next_but_one}",
            verbs,
            f"{before} {verbs}",
        )
        later = (signals[:1], signals[:2], signals[:4], right[:3], right[:6], "".join(sorted(set(right))))
        earlier = (left[-2:], left[-4:], left[:2], "".join(letter for letter in left if letter in _CLAUSE_SIGNALS)[-3:])
        yield [
            *(f"{number} {value}" for number, value in enumerate(local_features)),
            *(
                f"{number} {kind} {value}"
                for number, value in enumerate((*joined, *later, *earlier), len(local_features))
            ),
            *(f"{outline[position]}{number} {value}" for number, value in enumerate((verbs, *later, *earlier))),
        ]


def _outline_letter(word: str, tag: str, category: str) -> str:
    if word in ("(", "[", ")", "]", ";", ":"):
        return {"[": "(", "]": ")", ":": ";"}.get(word, word)
    if _FINITE.fullmatch(tag):
        return _FINITE_VERB
    if word in _CLAUSE_OPENERS:
        return Category.RELATIVE_PRONOUN
    return Category.OTHER if category == Category.PUNCTUATION and word != "," else category


def _squeezed(outline: str) -> str:
    """Without asides in brackets, and with each noun phrase as one letter."""
    return _NOUN_PHRASE.sub(Category.NOUN, _ASIDE_OR_ADVERB.sub("", outline))
