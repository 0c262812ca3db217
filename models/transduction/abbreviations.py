"""Titles, Roman numerals, ampersands and changes of case inside names."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from hanlex.core.packaged import packaged_table
from hanlex.models.transduction.acronyms import spell_out

_TOKEN = re.compile(r"\b[A-Z]{1,3}&[A-Z]{1,3}\b|[^\W_]+\.?|&")
_ROMAN = re.compile("(X{0,3})(IX|IV|V?I{0,3})")
_ROMAN_UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
_HAN_DIGITS = ("", *"一二三四五六七八九")
_GENERATIONS = ("II", "III", "IV")  # as in John D. Rockefeller III
_CLASSICAL_ENDINGS = ("ius", "ian", "ios", "nos", "nus", "ans")  # of emperors and popes
_PLURAL_ACRONYM = re.compile("[A-Z]{2,}s")


class Expansion(NamedTuple):
    start: int
    end: int
    text: str


def expansions(name: str, script: str | None, is_english: bool = True) -> Iterator[Expansion]:
    """What to read in place of each abbreviation. Text in the target script is passed through later."""
    table = _table()
    spellings = table["spellings"].get(script, {})
    matches = list(_TOKEN.finditer(name))
    tokens = ["", "", *(match[0] for match in matches), ""]
    for position, match in enumerate(matches):
        earlier, before, token, after = tokens[position : position + 4]
        if "&" in token and "&" in spellings:  # alone, or as in AT&T
            yield Expansion(*match.span(), spell_out(token, script).replace("&", spellings["&"]))
        elif word := _in_full(token, before, after):
            yield Expansion(*match.span(), spellings.get(word, word) if is_english or word != "Saint" else word)
        elif before[:1].isupper() and name[match.start() - 1] == " " and _ROMAN.fullmatch(token.rstrip(".")):
            yield from _numeral(match, earlier, before, after, script)


def is_french_ruler(name: str) -> bool:
    first, _, numeral = name.partition(" ")
    return bool(numeral) and first.title() in _words("french_rulers") and _ROMAN.fullmatch(numeral) is not None


def case_parts(word: str) -> list[str]:
    """JP and Morgan for JPMorgan, and TV and s for TVs. McDonald stays whole."""
    if word[1:].islower() or word.isupper():
        return [word]
    if _PLURAL_ACRONYM.fullmatch(word):
        return [word[:-1], "s"]
    parts = [word[0]]
    for position, letter in enumerate(word[1:], 1):
        before, after = word[position - 1], word[position + 1 : position + 2]
        starts_word = letter.isupper() and (before.islower() or (before.isupper() and after.islower()))
        if starts_word and parts[-1] not in _words("prefixes") and word[position + 1 :] != "s":
            parts.append(letter)
        else:
            parts[-1] += letter
    return parts


def _in_full(token: str, before: str, after: str) -> str | None:
    title, suffix = (
        _table()[kind].get(token) or _table()[kind].get(token.rstrip(".")) for kind in ("titles", "suffixes")
    )
    precedes_name = after[:1].isupper() and not (suffix and before and after.rstrip(".") in _words("after_streets"))
    if title and precedes_name:
        return title
    return suffix if before else None


def _numeral(match: re.Match[str], earlier: str, before: str, after: str, script: str | None) -> Iterator[Expansion]:
    numeral = match[0].rstrip(".")
    generation = _table()["spellings"].get(script, {}).get("generation")
    is_ruler = before.title() in _words("regnal_names") or earlier.title() in _words("rulers")
    is_ruler |= before.endswith(_CLASSICAL_ENDINGS) and numeral != "X"
    is_heir = numeral in _GENERATIONS and len(earlier) == 2 and earlier.endswith(".")
    # A lone letter is more often an initial, and in a name all in capitals XI or VI is more often a word.
    is_initial = len(numeral) == 1 and (not is_ruler or after[:1].isupper())
    if not generation or is_initial or (match.string.isupper() and not is_ruler):
        return
    tens, units = _ROMAN.findall(numeral)[0]
    number, end = 10 * len(tens) + _ROMAN_UNITS.index(units), match.start() + len(numeral)
    if not (is_ruler or is_heir):
        yield Expansion(match.start(), end, str(number))
    elif script == "HAN":
        written = _HAN_DIGITS[len(tens) * (len(tens) > 1)] + "十" * bool(tens) + _HAN_DIGITS[number % 10]
        yield Expansion(match.start() - 1, end, written + generation)
    else:
        yield Expansion(match.start(), end, f"{number}{generation}")


@cache
def _table() -> dict[str, Any]:
    return packaged_table(__file__, "abbreviations.yaml")


@cache
def _words(kind: str) -> frozenset[str]:
    return frozenset(_table()[kind].split())
