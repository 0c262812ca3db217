"""The ready model `ko`: the trees of Korean GSD over Kiwi's morphemes."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from hanlex.data.public.recipes.recipe import Package, Recipe, Training
from hanlex.data.public.recipes.treebank_rows import LEMMA, XPOS, Rows, read_rows, words_of, write_splits

_TREEBANK = "ko-gsd"


def prepare(sets: Mapping[str, Path], folder: Path) -> Training:
    """The treebank's lemmas and Sejong tags are an older analyser's. Left empty, they become Kiwi's."""

    def sentences(split: str) -> Iterator[Rows]:
        for rows in read_rows(sets[_TREEBANK], split):
            for row in words_of(rows) if split == "train" else ():
                row[LEMMA] = row[XPOS] = "_"
            yield rows

    return Training(*write_splits(folder, sentences), {"morphemes": "kiwi"})


RECIPE = Recipe(
    summary="Finds the sentences, words, morphemes, tags and dependency trees of Korean text.",
    example="민수는 어제 도서관에서 책을 빌렸다.",
    languages=("ko",),
    config="analyze/neural",
    data_sets=(_TREEBANK,),
    packages=(Package("kiwipiepy", "Morphemes from Kiwi, by Minchul Lee (Apache-2.0).", "korean"),),
    minutes=6,
    prepare=prepare,
)
