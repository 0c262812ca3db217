"""From a name to its ranked spellings: the glossary first, then known names, and then word by word."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.core.n_best import best_concatenations
from hanlex.core.results import Ranking, Scored, ranking
from hanlex.data.formats.fields import field_of
from hanlex.data.records.pairs import ORIGIN_HEADINGS, SOURCE_HEADINGS
from hanlex.models.transduction.abbreviations import expansions, is_french_ruler
from hanlex.models.transduction.name_knowledge import NameKnowledge
from hanlex.models.transduction.name_lists import Match
from hanlex.models.transduction.names import NameFormat, Piece
from hanlex.models.transduction.origins import ENGLISH, origin_code
from hanlex.models.transduction.whole_names import needs_own_characters, rescored
from hanlex.models.transduction.word_speller import (
    GLOSSARY,
    RULES,
    LetterModel,
    Spelling,
    Word,
    WordSpeller,
    listed_spelling,
    preferring,
)
from hanlex.text.name_keys import NAME_TOKEN
from hanlex.text.unicode import usual_spelling

logger = logging.getLogger(__name__)

REVIEW_BELOW = 0.6  # where no dev set has chosen

_SPELT_OUT_SCORE = 0.9  # of an acronym; the rest goes to reading it as a word
_WHOLE_NAME_CANDIDATES = 40
_OWN_CHARACTERS = "may be Chinese or Japanese, and then needs its own characters, which no transliteration can give"

Part = Piece | Spelling  # of a name: still to be spelt, or found in a list


class Name(NamedTuple):
    text: str
    origin: str
    warning: str = ""


@dataclass
class NameSpeller:
    name_format: NameFormat
    knowledge: NameKnowledge
    settings: Mapping[str, Any]  # the method's
    letter_model: LetterModel
    batch_symbols: int

    def __post_init__(self) -> None:
        self.words = WordSpeller(
            self.knowledge,
            self.letter_model,
            self.batch_symbols,
            self.name_format.writes_latin_in_hangul,
            self.settings.get("lookup", False),
            self.settings.get("guess_origin", False),
        )

    def __call__(self, items: Sequence[object], top_k: int, warns: bool = True) -> list[Ranking]:
        usual_origin = self.checked_origin()
        names = [self._name(item, number, usual_origin) for number, item in enumerate(items, 1)]
        if self.words.writes_hangul and self.words.guesses_origin:
            names = [
                name._replace(origin=name.origin or "fr") if is_french_ruler(name.text) else name for name in names
            ]
        # Most names are one plain word, and need none of the work of cutting and joining.
        plain = list(map(self._plain_word, names))
        spellings = self.words(filter(None, plain), top_k, most=top_k)
        spelt = [spelling if word and (spelling := spellings[word]).scored else None for word in plain]
        others = [(item, name) for item, name, spelling in zip(items, names, spelt, strict=True) if not spelling]
        by_parts = self._by_parts(others, top_k)
        results = [
            self._ranking(item, name, spelling, top_k) if spelling else next(by_parts)
            for item, name, spelling in zip(items, names, spelt, strict=True)
        ]
        if warns:
            _report(names, results)
        return results

    def _plain_word(self, name: Name) -> Word | None:
        symbols = self.name_format.plain_word(name.text)
        return Word(symbols, name.text.lower(), name.origin) if symbols else None

    def _by_parts(self, named: Sequence[tuple[object, Name]], top_k: int) -> Iterator[Ranking]:
        split = [self._parts(name) for _, name in named]
        # Rescoring a whole name needs its words' alternatives, even when only its best spelling is wanted.
        is_rescored = [self.knowledge.weights is not None and len(parts) > 1 for parts in split]
        words: dict[bool, list[Word]] = {False: [], True: []}
        for (_, name), parts, rescore in zip(named, split, is_rescored, strict=True):
            words[rescore] += _words_of(name, parts)
        spellings = {False: self.words(words[False], top_k), True: self.words(words[True], max(top_k, 2))}
        for (item, name), parts, rescore in zip(named, split, is_rescored, strict=True):
            yield self._result(item, name, parts, spellings[rescore], top_k, rescore)

    def checked_origin(self) -> str:
        """The code of the setting `origin`."""
        given = self.settings.get("origin") or ""
        if (code := self._code(given)) is None:
            raise HanlexError(f"This model cannot read names of the origin {given}. It knows: {self._origins()}.")
        return code

    def _code(self, origin: str) -> str | None:
        if not origin:
            return ""
        code = origin_code(origin, self.knowledge.rules, self.knowledge.learnt_origins)
        is_warned_of = code in ("zh", "ja") and self.name_format.target_script == "HAN"
        is_obeyed = code in ("", ENGLISH, *self.knowledge.learnt_origins) or self.words.writes_hangul or is_warned_of
        return code if is_obeyed else None

    def _origins(self) -> str:
        with_rules = self.knowledge.rules if self.words.writes_hangul else ()
        return ", ".join(sorted({ENGLISH, *with_rules, *self.knowledge.learnt_origins}))

    def _name(self, item: object, number: int, usual_origin: str) -> Name:
        if isinstance(item, str):
            return Name(usual_spelling(item).strip(), usual_origin)
        text = field_of(item, ("text", *SOURCE_HEADINGS)) if isinstance(item, Mapping) else None
        origin = (field_of(item, ORIGIN_HEADINGS) if isinstance(item, Mapping) else None) or ""
        if not (isinstance(text, str) and isinstance(origin, str)):
            raise HanlexError(f'item {number}: expected text, or an object with "text" and perhaps "origin".')
        if len(text) > limits.ITEM_CHARACTERS:
            raise limits.item_too_long(f"item {number}")
        code = self._code(origin)
        warning = f"has the origin {origin[:20]}, which was not used, since this model knows only {self._origins()}"
        return Name(usual_spelling(text).strip(), code or usual_origin, warning if code is None else "")

    def _parts(self, name: Name) -> list[Part]:
        text = name.text
        if text.isalpha() and text[1:].islower():  # one word, which the lists are asked about later
            return list(self.name_format.split(text))
        parts: list[Part] = []
        abbreviations = (
            []
            if self.name_format.symbols
            else list(expansions(text, self.name_format.target_script, name.origin in ("", ENGLISH)))[::-1]
        )
        done = 0
        for start, end, entries in [*self._matches(name), Match(len(text), len(text), [])]:
            between, position = [], done
            while abbreviations and abbreviations[-1].start < start:
                expansion = abbreviations.pop()
                if done <= expansion.start and expansion.end <= start:
                    between += [text[position : expansion.start], expansion.text]
                    position = expansion.end
            parts += self.name_format.split("".join([*between, text[position:start]]), done > 0, bool(entries))
            parts += [listed_spelling(entries)] if entries else []
            done = end
        language = self.words.rules_of(name.origin)
        if language and language.space != " " and all(map(language.accepts, text.lower().replace("-", " ").split())):
            return [Piece(language.space) if part == Piece(" ") else part for part in parts]
        return parts

    def _matches(self, name: Name) -> list[Match]:
        """The glossary's entries, and between them the known phrases. Known single words are looked up later."""
        matches, done = [], 0
        for match in [*self.knowledge.glossary.matches(name.text), Match(len(name.text), len(name.text), [])]:
            between = name.text[done : match.start]
            for start, end, entries in self.knowledge.known.matches(between) if self.words.looks_up else ():
                if not _is_plain_word(between[start:end]) and (fitting := self.words.known(entries, name.origin)):
                    matches.append(Match(done + start, done + end, fitting))
            matches += [match._replace(entries=preferring(match.entries, name.origin))] if match.entries else []
            done = match.end
        return matches

    def _result(
        self, item: object, name: Name, parts: list[Part], words: Mapping[Word, Spelling], top_k: int, rescore: bool
    ) -> Ranking:
        spellings = [part if isinstance(part, Spelling) else self._spelling(part, name, words) for part in parts]
        depth = max(top_k, _WHOLE_NAME_CANDIDATES) if rescore and len(parts) < 10 else top_k
        scored = best_concatenations([spelling.scored for spelling in spellings], depth)
        spellings = [spelling for spelling in spellings if spelling.source]
        sources = dict.fromkeys(spelling.source for spelling in spellings)
        origin = name.origin or next((spelling.origin for spelling in spellings if spelling.origin), "")
        is_listed = bool(spellings) and all(spelling.is_listed for spelling in spellings)
        if rescore and GLOSSARY not in sources and self.words.writes_hangul:
            usual = scored[0][0].replace(" ", "")
            scored, ruled_origin = rescored(name.text, name.origin, scored, self.words)
            if scored[0][0].replace(" ", "") != usual or (ruled_origin and not is_listed):
                sources, is_listed = {RULES if ruled_origin else "attested": None}, False
            origin = ruled_origin or origin
        return self._ranking(item, name, Spelling(scored, "+".join(sources), origin, is_listed), top_k)

    def _ranking(self, item: object, name: Name, spelling: Spelling, top_k: int) -> Ranking:
        """From the spelling of the whole name."""
        scored, source, origin, is_listed = spelling
        warning = name.warning
        if self.name_format.target_script == "HAN" and not is_listed:
            is_own = needs_own_characters(name.text, name.origin, self.knowledge.rules)
            warning = _OWN_CHARACTERS if is_own else warning
        result = ranking(item, scored[:top_k])
        result["source"] = source or (RULES if scored else None)
        result["listed"] = is_listed
        result["origin"] = name.origin or origin or None
        is_unsure = bool(scored) and scored[0][1] < self._review_below and source != GLOSSARY
        result["review"] = is_unsure or bool(warning)
        if warning:
            result["warning"] = f"This name {warning}."
        return result

    def _spelling(self, piece: Piece, name: Name, words: Mapping[Word, Spelling]) -> Spelling:
        if not piece.word:
            return Spelling([(piece.text, 1.0)], RULES if piece.written else "")
        as_word = words[_word(piece, name)]
        if not (piece.text or as_word.scored):  # the word stands as it is
            score = 1.0 if self.knowledge.weights is None else 0.0
            return as_word._replace(scored=[(self.name_format.spell([piece.word])[0], score)])
        if not piece.text:
            return as_word
        if as_word.source == GLOSSARY:
            return as_word
        others: Scored = [(text, p * (1 - _SPELT_OUT_SCORE)) for text, p in as_word.scored if text != piece.text]
        return Spelling([(piece.text, 1 - sum(score for _, score in others)), *others], RULES)

    @cached_property
    def _review_below(self) -> float:
        choices = self.settings.get("review_below"), self.knowledge.review_below, REVIEW_BELOW
        return next(threshold for threshold in choices if threshold is not None)


def _words_of(name: Name, parts: Sequence[Part]) -> Iterator[Word]:
    return (_word(part, name) for part in parts if isinstance(part, Piece) and part.word)


def _word(piece: Piece, name: Name) -> Word:
    return Word(piece.word, piece.written, name.origin or (ENGLISH if piece.is_coined else ""), " " in name.text)


def _is_plain_word(text: str) -> bool:
    return (
        bool(NAME_TOKEN.fullmatch(text)) and text.replace("'", "").isalpha() and (text[1:].islower() or text.isupper())
    )


def _report(names: Sequence[Name], results: Sequence[Ranking]) -> None:
    warned: dict[str, list[str]] = {}
    for name, result in zip(names, results, strict=True):
        if "warning" in result:
            warned.setdefault(result["warning"], []).append(name.text[:40])
    for warning, texts in warned.items():
        more = f" and {len(texts) - 3:,} more" if len(texts) > 3 else ""
        logger.warning("%s%s: %s", ", ".join(texts[:3]), more, warning)
