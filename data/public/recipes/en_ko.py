"""The ready model `en-ko`: names and loanwords in Hangul."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from hanlex.data.public.recipes.korean_words import ALIKE, KIWI, best_spelling, korean_words, sound_likeness
from hanlex.data.public.recipes.name_tables import CMUDICT, read_split, write_known_names, write_pairs, write_table
from hanlex.data.public.recipes.place_lists import CLDR, GEONAMES, cldr_names, geonames
from hanlex.data.public.recipes.recipe import Recipe, Training
from hanlex.data.records.listed_names import ListedName
from hanlex.data.splits import set_aside
from hanlex.text.name_keys import name_key, without_accents

_INSTITUTE, _ORIGINS, _WIKIDATA = "translit-en-ko", "translit-ko-origins", "translit-en-ko-wikidata"
_MANY_LANGUAGES = "mul"  # the origin of Wikidata's names, whose habits are not to be taken for the Institute's
_WIKIDATA_DEV = 1000
_SETTINGS = {
    "hidden_size": 128,
    "embedding_size": 64,
    "decoder_size": 96,
    "epochs": 14,
    "symbol_budget": 7_000_000,
    "batch_symbols": 1536,
}


def prepare(sets: Mapping[str, Path], folder: Path) -> Training:
    """No word of the Institute's or the origins' dev and test files is trained on. The lists do hold them."""
    institute = {
        split: read_split(sets[_INSTITUTE], split, "institute", 0.98)
        for split in ("train", "dev", "test", "phrases", "acronyms")
    }
    origins = {
        split: read_split(sets[_ORIGINS], split, "institute", 0.98) for split in ("train", "dev", "test", "unlabelled")
    }
    wikidata = [
        name
        for split in ("train", "dev", "test")
        for name in read_split(sets[_WIKIDATA], split, "wikidata", 0.9)
        if sound_likeness(name.source, name.target) >= ALIKE and name.source.isalpha()
    ]
    words = korean_words()
    large_cities, towns = geonames("HANGUL", partial(best_spelling, words))

    held_out = {
        _plain(name.source) for part in (institute, origins) for split in ("dev", "test") for name in part[split]
    }
    usual = [*institute["train"], *origins["train"], *origins["unlabelled"], *institute["phrases"]]
    seen = {word for name in usual for word in _plain(name.source).split()} | held_out
    new_names = [name for name in wikidata if _plain(name.source) not in seen]
    new_names, more_dev = set_aside(new_names, min(_WIKIDATA_DEV, len(new_names) // 10), lambda name: name.source)
    held_out |= {_plain(name.source) for name in more_dev}
    train = [*usual, *(name._replace(origin=_MANY_LANGUAGES) for name in new_names)]
    train = [word for name in train for word in _word_by_word(name) if _plain(word.source) not in held_out]
    dev = [*institute["dev"], *more_dev, *(name for name in origins["dev"] if name.origin != "en")]

    by_institute = [
        name for split in (*institute.values(), *origins.values()) for name in split if name.origin in ("", "en")
    ]
    by_hangulize = [
        name._replace(list_name="hangulize")
        for split in origins.values()
        for name in split
        if name.origin not in ("", "en")
    ]
    official = sorted(filter(_is_whole, by_institute), key=lambda name: -words[name.target])
    known = write_known_names(
        folder / "known.tsv", [cldr_names("ko", "HANGUL"), large_cities, official, wikidata, towns, by_hangulize]
    )
    attested = write_table(folder / "words.tsv", ("word", "frequency"), words.items())
    return Training(
        write_pairs(
            folder / "train.tsv",
            [*train, *(name for name in institute["acronyms"] if _plain(name.source) not in held_out)],
        ),
        write_pairs(folder / "dev.tsv", dev),
        _SETTINGS | {"known_names": str(known), "target_words": str(attested)},
    )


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
    minutes=8,
    prepare=prepare,
)
