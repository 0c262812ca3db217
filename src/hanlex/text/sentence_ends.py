"""Where a sentence may end among a paragraph's words, and where it does by rule."""

import re
from enum import IntEnum
from functools import lru_cache

import numpy as np

from hanlex.text.key_index import Integers
from hanlex.text.tokens import Flags, Tokens
from hanlex.text.unbroken import ABBREVIATIONS, TITLES


class Role(IntEnum):
    WORD = 0
    STOP = 1
    ELLIPSIS = 2
    CLOSER = 3  # a bracket or a quotation mark
    OPENER = 4
    COMMA = 5
    TITLE = 6  # or an initial, or the stop of a list's number
    ABBREVIATION = 7
    CLOSED_STOP = 8  # a closer after a stop
    QUOTE = 9  # a straight one, until its side is known
    SIGN = 10


_PATTERNS = {
    Role.ELLIPSIS: r"\.{2,}|[…⋯]+|。{2,}",
    Role.STOP: "[.!?。！？．｡]+",
    Role.CLOSER: r"[)\]}）」』”’》〉】]+|''",
    Role.OPENER: r"[(\[{（「『“‘《〈【]+|``",
    Role.COMMA: "[,;:，；：、]",
    Role.TITLE: rf"(?:{TITLES}|[A-Z]|e\.g|i\.e)\.",
    Role.ABBREVIATION: ABBREVIATIONS,
    Role.QUOTE: "[\"']",
    Role.SIGN: r"[\W_]+",
}
_ROLE = re.compile("|".join(f"(?P<{role.name}>{pattern})" for role, pattern in _PATTERNS.items()))
_STOPS = [Role.STOP, Role.CLOSED_STOP]
_ENDING = [*_STOPS, Role.ELLIPSIS]
_NEVER_FIRST = [Role.STOP, Role.CLOSER, Role.CLOSED_STOP, Role.COMMA]
_OPENS_A_SENTENCE = re.compile("The|This|That|These|Then|They|There|He|She|It|We|I|You|But|In|An?|However|If|When")
_QUOTES = re.compile("이?라(?:고|는|며|면서)|(?:고|며|면서|하고|하며|는|를|을|와|과|의|에)$|的$")


def roles_of(tokens: Tokens) -> Integers:
    roles = np.fromiter(map(_role, tokens.forms), dtype=np.int64, count=len(tokens))
    is_after_space = tokens.shifted(tokens.spaced, -1, True)
    open_quotes: set[tuple[int, str]] = set()
    for place in np.flatnonzero(roles == Role.QUOTE).tolist():
        quote = int(tokens.sentences[place]), tokens.forms[place]
        opens = is_after_space[place] if is_after_space[place] != tokens.spaced[place] else quote not in open_quotes
        roles[place] = Role.OPENER if opens else Role.CLOSER
        (open_quotes.add if opens else open_quotes.discard)(quote)
    for _ in range(3):  # .")
        roles[(roles == Role.CLOSER) & np.isin(tokens.shifted(roles, -1), _ENDING) & ~is_after_space] = Role.CLOSED_STOP
    for place in np.flatnonzero((roles == Role.STOP) & tokens.spaced & ~is_after_space).tolist():
        if tokens.forms[place] == "." and tokens.forms[place - 1].isdecimal():
            roles[place] = Role.TITLE if _numbers_something(tokens, roles, place) else Role.STOP
    return roles


def _numbers_something(tokens: Tokens, roles: Integers, stop: int) -> bool:
    """Whether the full stop after a number is that of a list's item, or of a Korean date: 2024. 3. 5."""
    number, following = tokens.forms[stop - 1], tokens.forms[stop + 1]
    opens = (
        stop - 1 == tokens.firsts[tokens.sentences[stop]] or roles[stop - 2] in _STOPS or tokens.forms[stop - 2] == ":"
    )
    is_in_a_date = following.isdecimal() and len(following) <= 2 and list(tokens.forms[stop + 2 : stop + 3]) == ["."]
    return is_in_a_date or (len(number) <= 2 and (opens or "가" <= following[0] <= "힣"))


def may_end(tokens: Tokens, roles: Integers) -> Flags:
    """[tokens] but for the last of each paragraph, which always does."""
    following = tokens.shifted(roles, 1)
    is_apart = tokens.spaced | np.isin(roles, _ENDING)
    return is_apart & (following >= 0) & ~np.isin(following, _NEVER_FIRST) & ~np.isin(roles, [Role.OPENER, Role.TITLE])


def ends_by_rule(tokens: Tokens, roles: Integers) -> Flags:
    """After a stop, unless a small letter follows or a quotation's sentence goes on."""
    ends = np.zeros(len(tokens), dtype=bool)
    for place in np.flatnonzero(may_end(tokens, roles) & np.isin(roles, [*_ENDING, Role.ABBREVIATION])).tolist():
        before, word, following = tokens.forms[place - 1], tokens.forms[place], tokens.forms[place + 1]
        if roles[place] == Role.ABBREVIATION:
            ends[place] = bool(_OPENS_A_SENTENCE.fullmatch(following))
        elif roles[place] == Role.ELLIPSIS:
            ends[place] = following[0].isupper() or (tokens.spaced[place] and "가" <= following[0] <= "힣")
        elif word == "." and len(before) == 1 and before.isupper():
            ends[place] = bool(_OPENS_A_SENTENCE.fullmatch(following))
        elif roles[place] == Role.CLOSED_STOP and _QUOTES.match(following):
            ends[place] = False
        else:
            is_glued = word.isascii() and not tokens.spaced[place] and (before[-1] + following[0]).isascii()
            ends[place] = not (is_glued or (following[0].islower() and word.isascii() and word != "."))
    return ends


@lru_cache(maxsize=2**16)
def _role(word: str) -> int:
    return Role[str(match.lastgroup)] if (match := _ROLE.fullmatch(word)) else Role.WORD
