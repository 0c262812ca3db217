"""Where the entries of a user dictionary stand in a text."""

import re
from collections.abc import Sequence

import numpy as np

from hanlex.text.characters import Kind
from hanlex.text.han import simplified
from hanlex.text.phrases import Matches, Phrases, longest_first
from hanlex.text.sentences import Sentence
from hanlex.text.span_scheme import TokenSpans
from hanlex.text.tokens import Flags, Tokens, character_tokens
from hanlex.text.unbroken import Stretch, overlapping
from hanlex.text.unicode import comparable, usual_spelling

_ALPHABETIC = [Kind.DIGIT, Kind.CAPITAL, Kind.LETTER]
_ONE_TOKEN = ("segment", "tag", "analyze")  # the tasks in which an entry is a word
_HANGUL = re.compile("[가-힣]")
_AFTER_A_NOUN = re.compile(
    "(?:님|씨|들)?(?:[이가은는을를의도와과로만랑야다]|[이인입일였예]|에|으로|부터|까지|한테|께|처럼|보다|라[고는면]|조차|마저|밖에)"
    "|(?:님|씨|들)$"
)


class UserSpans:
    def __init__(self, value: Phrases, labels: list[str], spaced: frozenset[str]) -> None:
        self.value, self.labels, self._spaced = value, labels, spaced

    @property
    def spaced(self) -> frozenset[str]:
        """The entries that have spaces, as `spelling_of` gives them."""
        return self._spaced

    def __call__(self, tokens: Tokens, task: str) -> TokenSpans:
        """Labels are numbers among `self.labels`."""
        matches = self._matches(tokens, task)
        firsts, sizes, labels = longest_first(
            matches.where(matches.sizes == 1) if task == "tag" else matches, len(tokens)
        )
        return TokenSpans(firsts, firsts + sizes, labels)

    def stretches(self, sentences: Sequence[Sentence], task: str) -> list[list[Stretch]]:
        """Each sentence's entries with their labels, wherever its tokens begin and end."""
        tokens = character_tokens([sentence.text for sentence in sentences])
        matches = self._matches(tokens, task)
        fitting = [_fits_korean(sentences[row], start, end) for row, start, end in _places(tokens, matches)]
        matches = longest_first(matches.where(np.array(fitting, dtype=bool)), len(tokens))
        found: list[list[Stretch]] = [[] for _ in sentences]
        for (row, start, end), label in zip(_places(tokens, matches), matches.values.tolist(), strict=True):
            found[row].append((start, end, self.labels[label]))
        return found

    def _matches(self, tokens: Tokens, task: str) -> Matches:
        matches = self.value.matches(tokens)
        if not len(matches.firsts):
            return matches
        is_one_character = np.diff(tokens.bounds) == 1
        is_letter = np.isin(tokens.characters.kinds[tokens.bounds[:-1]], _ALPHABETIC) & is_one_character
        joins_next = np.append(is_letter & tokens.shifted(is_letter, 1, False) & ~tokens.spaced, False)
        is_in_word = joins_next[matches.firsts - 1] | joins_next[matches.firsts + matches.sizes - 1]  # AI in "said"
        matches = matches.where(~is_in_word & ~_spans_any(matches, tokens.broken))
        if task not in _ONE_TOKEN:
            return matches
        is_refused = _spans_any(matches, tokens.spaced)
        places = _places(tokens, matches.where(is_refused))
        is_refused[is_refused] = [
            spelling_of(tokens.texts[row][start:end]) not in self.spaced for row, start, end in places
        ]
        return matches.where(~is_refused)


def spelling_of(entry: str) -> str:
    return simplified(comparable(entry))


def _spans_any(matches: Matches, gaps: Flags) -> Flags:
    """`gaps` marks the tokens that such a gap follows."""
    counts = np.append(0, gaps.cumsum())
    return counts[matches.firsts + matches.sizes - 1] > counts[matches.firsts]


def _places(tokens: Tokens, matches: Matches) -> list[tuple[int, int, int]]:
    """The sentence, start and end of each."""
    parts = (
        tokens.sentences[matches.firsts],
        tokens.starts[matches.firsts],
        tokens.ends[matches.firsts + matches.sizes - 1],
    )
    return list(zip(*(part.tolist() for part in parts), strict=True))


def _fits_korean(sentence: Sentence, start: int, end: int) -> bool:
    """Within Hangul an entry must open a token, and leave of its last one only particles: 서울 is not in 서울대학교."""
    first, stop = overlapping(sentence, start, end)
    if first >= stop:
        return False
    before = usual_spelling(sentence.text[sentence.starts[first] : start])[-1:]
    entry, rest = usual_spelling(sentence.text[start:end]), usual_spelling(sentence.text[end : sentence.ends[stop - 1]])
    if _HANGUL.match(before) and _HANGUL.match(entry):
        return False
    return not (_HANGUL.match(entry[-1:]) and _HANGUL.match(rest)) or bool(_AFTER_A_NOUN.match(rest))
