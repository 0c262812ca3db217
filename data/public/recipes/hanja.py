"""The ready model `hanja`: libhangul's dictionary, with court decisions in mixed script as its running text."""

import csv
import gzip
from collections.abc import Iterator, Mapping
from pathlib import Path

from hanlex.data.public.recipes.recipe import Package, Recipe, Training

_BEAM = 96  # wider than the config's: slower, and right about more terms


def prepare(data_sets: Mapping[str, Path], folder: Path) -> Training:
    """The dictionary comes first, since a word's spellings are ranked in the order of the file."""
    train = folder / "train.tsv"
    with train.open("w", encoding="utf-8", newline="\n") as file:
        file.write("source\ttarget\tscore\n")
        for name in ("hanja-ko", "hanja-ko-text"):
            file.writelines(_lines(data_sets[name] / "train.tsv.gz"))
    return Training(train, dev=data_sets["hanja-ko"] / "dev.tsv.gz", settings={"beam": _BEAM})


def _lines(path: Path) -> Iterator[str]:
    with gzip.open(path, "rt", encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE):
            yield f"{row['source']}\t{row['target']}\t{row.get('score', 0)}\n"


RECIPE = Recipe(
    summary="Writes Sino-Korean words in Hanja, and reads Hanja into Hangul.",
    example="한국과 미국은 동맹이다",
    languages=("ko",),
    config="hanja/hybrid",
    data_sets=("hanja-ko", "hanja-ko-text"),
    packages=(Package("kiwipiepy", "Morphemes and word embeddings from Kiwi, by Minchul Lee (Apache-2.0).", "korean"),),
    minutes=2,
    prepare=prepare,
)
