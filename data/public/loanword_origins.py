"""Preparing loanwords with their language of origin, from the Institute's examples and Hangulize's."""

import json
import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from anyascii import anyascii

from hanlex.data.public.upstream import SPLITS, Prepared, Upstream, as_table, lines_of, split_of

# Hangulize's languages that are written in Latin letters, by the name of their file, with their BCP 47 codes.
HANGULIZE_LANGUAGES = {
    **{"aze": "az", "cat": "ca", "ces": "cs", "cym": "cy", "deu": "de", "epo": "eo", "est": "et", "fin": "fi"},
    **{"hbs": "sh", "hun": "hu", "isl": "is", "ita": "it", "lat": "la", "lav": "lv", "lit": "lt", "nld": "nl"},
    **{"pol": "pl", "por": "pt", "por-br": "pt-BR", "ron": "ro", "slk": "sk", "slv": "sl", "spa": "es", "sqi": "sq"},
    **{"swe": "sv", "tur": "tr", "vie": "vi", "wlm": "wlm"},
}

_LATIN_WORD = r"[a-zß-öø-ɏḀ-ỿə]+"
_LATIN_NAME = re.compile(f"{_LATIN_WORD}(?:[ '-]{_LATIN_WORD})*")
_HANGUL_NAME = re.compile("[가-힣]+(?: [가-힣]+)*")
_EXAMPLE = re.compile(r'^\s+"([^"]+)"\s*->\s*"([^"]+)"', re.MULTILINE)
# Words for kinds of place, which the Institute translates: "Coats Island" is 코츠섬.
_KIND_OF_PLACE = re.compile(r"\b(river|islands?|isle|bay|gulf|lake|mount|mountains?|peak|cape|sea|park|desert|plain)\b")
_TRANSLATED_ENDING = re.compile("(강|섬|만|호|산|곶|해|공원|제도|군도|산맥|사막|평원)$")
# The letters that can give each initial consonant of Hangul. ㅇ is silent.
_LETTERS_OF_INITIALS = {
    **{
        "ᄀ": "gckqx",
        "ᄁ": "gckq",
        "ᄂ": "n",
        "ᄃ": "dt",
        "ᄄ": "dt",
        "ᄅ": "lr",
        "ᄆ": "m",
        "ᄇ": "bvwpf",
        "ᄈ": "bp",
    },
    **{
        "ᄉ": "scxzt",
        "ᄊ": "scx",
        "ᄌ": "jzgsdxct",
        "ᄍ": "jzc",
        "ᄎ": "ctzsqj",
        "ᄏ": "kcqxg",
        "ᄐ": "td",
        "ᄑ": "pfvg",
    },
    **{"ᄒ": "hjgwxf"},
}


class Loanword(NamedTuple):
    source: str
    target: str
    origin: str


def loanword_origins(upstream: Upstream) -> Prepared:
    """The split is that of translit-en-ko, and nothing to train on holds a dev or test word of either set."""
    english_list, whole_list = (json.loads(content) for path, content in upstream.items() if path.endswith(".json"))
    labelled = {*_institute_rows(english_list, "en"), *_hangulize_rows(upstream)}
    english_pairs = {(source, entry["h"]) for source, entries in english_list.items() for entry in entries}
    unlabelled = {row for row in _institute_rows(whole_list, "und") if row[:2] not in english_pairs}

    other_set = next(content for path, content in upstream.items() if path.endswith(".txt"))
    other_sources = (line.partition("\t")[0].strip().lower() for line in lines_of(other_set))
    other_words = [source for source in other_sources if source.isalpha()]
    held_out = _held_out([*english_list, *(row.source for row in labelled), *other_words])

    parts = {name: {row for row in labelled if split_of(row.source) == name} for name in SPLITS}
    parts["unlabelled"] = {row for row in unlabelled if split_of(row.source) == "train"}
    for name in ("train", "unlabelled"):
        parts[name] = {row for row in parts[name] if not _holds_any(row.source, held_out)}
    return {f"{name}.tsv": as_table(Loanword._fields, sorted(rows)) for name, rows in parts.items()}


def _institute_rows(examples: dict[str, list[dict[str, str]]], origin: str) -> Iterator[Loanword]:
    for spelling, entries in examples.items():
        for entry in entries:
            row = Loanword(_usual(spelling), _usual(entry["h"]), origin)
            if _is_well_formed(row) and _is_transliterated(row):
                yield row


def _hangulize_rows(upstream: Upstream) -> Iterator[Loanword]:
    for path, content in upstream.items():
        if path.endswith(".hsl"):
            origin = HANGULIZE_LANGUAGES[path.rpartition("/")[2].removesuffix(".hsl")]
            examples = _EXAMPLE.findall(content.decode().partition("\ntest:")[2])
            rows = (Loanword(_usual(source), _usual(target), origin) for source, target in examples)
            yield from filter(_is_well_formed, rows)


def _usual(text: str) -> str:
    dotless = text.replace("İ", "i")  # Turkish, whose lower case would keep a second dot
    return unicodedata.normalize("NFC", dotless.strip().lower())


def _is_well_formed(row: Loanword) -> bool:
    """A comma marks a name in surname-first order, and brackets a remark."""
    return bool(_LATIN_NAME.fullmatch(row.source) and _HANGUL_NAME.fullmatch(row.target))


def _is_transliterated(row: Loanword) -> bool:
    """Whether the source has, in order, a letter for each initial consonant of the target."""
    if _KIND_OF_PLACE.search(row.source) and _TRANSLATED_ENDING.search(row.target):
        return False
    remaining = iter(anyascii(row.source).replace("x", "xx"))  # an x may give two
    initials = (jamo for jamo in unicodedata.normalize("NFD", row.target) if jamo in _LETTERS_OF_INITIALS)
    return all(any(letter in _LETTERS_OF_INITIALS[initial] for letter in remaining) for initial in initials)


def _held_out(sources: Iterable[str]) -> set[str]:
    return {"".join(_plain_words(source)) for source in sources if split_of(source) != "train"}


def _holds_any(source: str, held_out: set[str]) -> bool:
    """As a word or a run of words, whatever its diacritics and spaces."""
    words = _plain_words(source)
    runs = ("".join(words[start:end]) for end in range(1, len(words) + 1) for start in range(end))
    return not held_out.isdisjoint(runs)


def _plain_words(source: str) -> list[str]:
    return re.findall("[a-z]+", anyascii(source).lower())
