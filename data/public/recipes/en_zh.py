"""The ready model `en-zh`: foreign names in simplified Chinese."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from hanlex.data.public.recipes.name_tables import CMUDICT, read_split, write_known_names, write_table
from hanlex.data.public.recipes.place_lists import CLDR, GEONAMES, cldr_names, geonames
from hanlex.data.public.recipes.recipe import Recipe, Training
from hanlex.text.han import simplified

_DICTIONARY = "translit-en-zh"


def prepare(sets: Mapping[str, Path], folder: Path) -> Training:
    """The dictionary's dev and test names are not trained on. The list does hold them."""
    splits = {split: read_split(sets[_DICTIONARY], split, "dictionary", 0.95) for split in ("train", "dev", "test")}
    large_cities, towns = geonames("HAN", _best_spelling)
    people = [name for names in splits.values() for name in names]
    known = write_known_names(folder / "known.tsv", [cldr_names("zh", "HAN"), large_cities, people, towns], people)
    train, dev = (
        write_table(folder / f"{split}.tsv", ("source", "target"), (name[:2] for name in splits[split]))
        for split in ("train", "dev")
    )
    return Training(train, dev, {"known_names": str(known)})


def _best_spelling(name: str, spellings: Sequence[str]) -> str | None:
    """The one that most of them simplify to, and that others extend, as 北京市 does 北京."""
    plain = [simplified(spelling) for spelling in spellings if len(spelling) > 1]
    if not plain:
        return None
    return max(plain, key=lambda text: (sum(other.startswith(text) for other in plain), text in spellings))


RECIPE = Recipe(
    summary="Writes foreign names in simplified Chinese.",
    example="Elizabeth Taylor",
    languages=("en", "zh"),
    config="transliterate/hybrid",
    data_sets=(_DICTIONARY,),
    packages=(CLDR, GEONAMES, CMUDICT),
    minutes=7,
    prepare=prepare,
)
