"""The ready model `en-ko`: names and loanwords in Hangul."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path

from hanlex.data.public.recipes.korean_words import ALIKE, KIWI, best_spelling, korean_words, sound_likeness
from hanlex.data.public.recipes.name_tables import CMUDICT, read_split, write_known_names, write_pairs, write_table
from hanlex.data.public.recipes.place_lists import CLDR, GEONAMES, cldr_names, geonames
from hanlex.data.public.recipes.recipe import Recipe, Training
from hanlex.data.public.upstream import SPLITS
from hanlex.data.records.listed_names import ListedName
from hanlex.data.splits import set_aside
from hanlex.text.name_keys import name_key, without_accents

_INSTITUTE, _ORIGINS, _WIKIDATA = "translit-en-ko", "translit-ko-origins", "translit-en-ko-wikidata"
_MANY_LANGUAGES = "mul"  # the origin of Wikidata's names, whose habits are not to be taken for the Institute's
_INSTITUTE_WEIGHT = 3  # its spelling comes first, unless the other is so many times as common
_WIKIDATA_ALIKE = 0.55  # its words were paired automatically, and family and given names are at times swapped
_WIKIDATA_DEV = 1000
_SETTINGS = {
    "hidden_size": 128,
    "embedding_size": 64,
    "decoder_size": 96,
    "epochs": 12,
    "symbol_budget": 7_000_000,
    "batch_symbols": 1536,
}


Splits = Mapping[str, list[ListedName]]


def prepare(sets: Mapping[str, Path], folder: Path) -> Training:
    """No word of the Institute's or the origins' dev and test files is trained on. The known names do hold them."""
    institute = {
        split: read_split(sets[_INSTITUTE], split, "institute", 0.98) for split in (*SPLITS, "phrases", "acronyms")
    }
    origins = {split: read_split(sets[_ORIGINS], split, "institute", 0.98) for split in (*SPLITS, "unlabelled")}
    wikidata = [name for split in SPLITS for name in read_split(sets[_WIKIDATA], split, "wikidata", 0.9)]
    wikidata = [name for name in wikidata if name.source.isalpha() and sound_likeness(*name[:2]) >= _WIKIDATA_ALIKE]
    words = korean_words()
    train, dev = _train_and_dev(institute, origins, wikidata)
    # Inside a longer name a place is often still the place, as in Berlin Wall. But 조던 is commoner than 요르단.
    places = {name_key(place.source): words[place.target] for place in cldr_names("ko", "HANGUL")}
    people = [name for name in wikidata if words[name.target] > places.get(name_key(name.source), math.inf)]
    known = _known_names(institute, origins, wikidata, words)
    lists = {
        "known_names": write_known_names(folder / "known.tsv", known, people),
        "target_words": write_table(folder / "words.tsv", ("word", "frequency"), words.items()),
    }
    settings = _SETTINGS | {name: str(path) for name, path in lists.items()}
    return Training(write_pairs(folder / "train.tsv", train), write_pairs(folder / "dev.tsv", dev), settings)


def _train_and_dev(
    institute: Splits, origins: Splits, wikidata: list[ListedName]
) -> tuple[list[ListedName], list[ListedName]]:
    """Dev has names of many languages without their origin too, since users' names come so."""
    held_out = {_plain(name.source) for part in (institute, origins) for name in (*part["dev"], *part["test"])}
    official = [*institute["train"], *origins["train"], *origins["unlabelled"], *institute["phrases"]]
    seen = {word for name in official for word in _plain(name.source).split()} | held_out
    people = [name for name in wikidata if _plain(name.source) not in seen]
    people, dev_people = set_aside(people, min(_WIKIDATA_DEV, len(people) // 10), lambda name: name.source)
    held_out |= {_plain(name.source) for name in dev_people}
    names = [*official, *(name._replace(origin=_MANY_LANGUAGES) for name in people), *institute["acronyms"]]
    train = [word for name in names for word in _word_by_word(name) if _plain(word.source) not in held_out]
    foreign = [name for name in origins["dev"] if name.origin != "en"]
    return train, [*institute["dev"], *dev_people, *foreign, *(name._replace(origin="") for name in foreign)]


def _known_names(
    institute: Splits, origins: Splits, wikidata: list[ListedName], words: Counter[str]
) -> list[Iterable[ListedName]]:
    """The most trusted list first."""
    rows = [name for split in (*institute.values(), *origins.values()) for name in split]
    official = [name for name in rows if name.origin in ("", "en") and _is_whole(name)]
    examples = [name._replace(list_name="hangulize") for name in rows if name.origin not in ("", "en")]
    general = sorted(
        [*official, *wikidata],
        key=lambda name: -(words[name.target] + 1) * (_INSTITUTE_WEIGHT if name.list_name == "institute" else 1),
    )
    large_cities, towns = geonames("HANGUL", partial(best_spelling, words))
    return [cldr_names("ko", "HANGUL"), large_cities, general, towns, examples]


def _plain(name: str) -> str:
    return without_accents(name_key(name))


def _word_by_word(name: ListedName) -> list[ListedName]:
    """Nothing for a phrase that is closed up, since the model reads one word at a time."""
    sources, targets = name.source.split(), name.target.split()
    if len(sources) != len(targets):
        return []
    words = [name._replace(source=source, target=target) for source, target in zip(sources, targets, strict=True)]
    return [word for word in words if len(words) == 1 or (len(word.source) > 1 and sound_likeness(*word[:2]) >= ALIKE)]


def _is_whole(name: ListedName) -> bool:
    """The list's phrases include names that were cut short or put in another order."""
    words = name.source.split()
    return len(words) == 1 or (min(map(len, words)) > 1 and sound_likeness(name.source, name.target) >= ALIKE)


RECIPE = Recipe(
    summary="Writes names and loanwords in Hangul.",
    example="New York",
    languages=("en", "ko"),
    config="transliterate/hybrid",
    data_sets=(_INSTITUTE, _ORIGINS, _WIKIDATA),
    packages=(CLDR, GEONAMES, KIWI, CMUDICT),
    minutes=9,
    prepare=prepare,
)
