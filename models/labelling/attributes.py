"""What a feature template can ask about a token. Each attribute is one integer for each token."""

import re
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from hanlex.models.labelling.seen_spans import GRADES
from hanlex.text.characters import Kind
from hanlex.text.key_index import Integers
from hanlex.text.phrases import Matches, Phrases
from hanlex.text.tokens import SubstringHashes, Tokens, name_hashes
from hanlex.text.vocabulary import HASH_BASE, ranges

# The lists are `seen`, the spans of the training data, and `listed`, the gazetteers.
_OF_TOKEN = "word|kind|shape|length|pos|space|coda"
_WITH_SIZE = "(prefix|suffix|repeats)[1-9]"
_OF_LIST = r"(seen|listed)\.(opens|closes|within|place|[1-9])"
NAME = re.compile(f"{_OF_TOKEN}|{_WITH_SIZE}|{_OF_LIST}")

_LONGEST = 6  # lengths are told apart up to this
_FIRST_SYLLABLE, _SYLLABLES, _CODAS = 0xAC00, 11172, 28


class Attributes(dict[str, Integers]):
    """Computed when first asked for."""

    def __init__(self, tokens: Tokens, lists: Mapping[str, Phrases]) -> None:
        super().__init__()
        self.tokens, self._lists = tokens, lists
        self.matches: dict[str, Matches] = {}

    def __missing__(self, name: str) -> Integers:
        source, _, part = name.partition(".")
        if part and source not in self.matches:
            self.matches[source] = self._lists[source].matches(self.tokens)
        self[name] = _of_matches(self.matches[source], part, len(self.tokens)) if part else self._of_token(name)
        return self[name]

    def _of_token(self, name: str) -> Integers:
        tokens = self.tokens
        codes, kinds, _, _ = tokens.characters
        starts = tokens.bounds[:-1]
        ends = tokens.bounds[1:]
        size = int(name[-1]) if name[-1].isdigit() else 0
        match name.rstrip("123456789"):
            case "word":
                # The hash of one character, without the sums.
                return (self._codes + 1) * HASH_BASE if tokens.are_characters else self._hashes(starts, ends)
            case "prefix":
                return self._hashes(starts, np.minimum(starts + size, ends))
            case "suffix":
                return self._hashes(np.maximum(ends - size, starts), ends)
            case "length":
                return np.minimum(ends - starts, _LONGEST)
            case "kind":
                return kinds[starts]
            case "shape":  # the kinds, each run written once: Xx, d.d
                opens = np.append(True, kinds[1:] != kinds[:-1])
                opens[starts] = True
                runs = np.concatenate([[0], opens.cumsum()])
                return SubstringHashes(kinds[opens[: len(kinds)]])(runs[starts], runs[ends])
            case "coda":  # of the last Hangul syllable, which decides the form of a particle
                syllable = codes[ends - 1] - _FIRST_SYLLABLE
                return np.where((syllable >= 0) & (syllable < _SYLLABLES), syllable % _CODAS, _CODAS)
            case "repeats":
                return (self["word"] == tokens.shifted(self["word"], -size)).astype(np.int64)
            case "space":
                return tokens.spaced.astype(np.int64)
        return name_hashes(tokens.tags[0])[tokens.tags[1]]

    @cached_property
    def _codes(self) -> Integers:
        """All digits count as one."""
        return np.where(self.tokens.characters.kinds == Kind.DIGIT, ord("0"), self.tokens.characters.codes)

    @cached_property
    def _hashes(self) -> SubstringHashes:
        return SubstringHashes(self._codes)


def _of_matches(matches: Matches, part: str, tokens: int) -> Integers:
    """0 where there is no match. Shorter matches come first, so the longest is written last, and stays."""
    values = np.zeros(tokens, dtype=np.int64)
    if part.isdigit():
        chosen = slice(*matches.sizes.searchsorted([int(part), int(part) + 1]))
        values[matches.firsts[chosen]] = matches.values[chosen] + 1
        return values
    firsts, sizes = matches.firsts, matches.sizes
    sized = matches.values * (_LONGEST + 1) + np.minimum(sizes, _LONGEST)
    if part in ("opens", "closes"):
        values[firsts if part == "opens" else firsts + sizes - 1] = sized
    elif part == "within":
        inner = (sizes - 2).clip(min=0)
        values[np.repeat(firsts + 1, inner) + ranges(inner)] = np.repeat(sized, inner)
    else:  # the label of the longest match that covers the token, and whether the token opens or closes it
        steps = ranges(sizes)
        place = (steps == 0) + 2 * (steps == np.repeat(sizes - 1, sizes))
        values[np.repeat(firsts, sizes) + steps] = np.repeat(matches.values // GRADES + 1, sizes) * 4 + place
    return values
