"""The ready transliterators on well-known names, on held-out words, and by origin. Build them first.

They never train on the dev and test words, but their lists hold them, so `lookup=false` gives the held-out figures.
`well_known_names.tsv` is model-written, and no list that a model reads was made from it.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from measure import data_set, percent

import hanlex
from hanlex.commands.printing import print_table
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.pairs import NamePair, Pair, origin_of, read_name_pairs, read_pairs
from hanlex.models.transduction.candidate_scores import TargetWords

_FLAGGED = 0.4
_CALIBRATION_BINS = 10


def row(label: str, model: hanlex.Model, pairs: Sequence[NamePair]) -> list[object]:
    scores = model.score(pairs)
    wrong = 1 - scores.by_item
    sure = np.array([result["candidates"][0]["score"] for result in scores.results])
    caught = wrong[sure.argsort(kind="stable")[: int(_FLAGGED * len(pairs))]].sum() / max(wrong.sum(), 1)
    bins = (sure * _CALIBRATION_BINS).astype(int).clip(max=_CALIBRATION_BINS - 1)
    calibration_error = np.abs(np.bincount(bins, sure - scores.by_item)).sum() / len(pairs)
    names = "accuracy", "top5", "share_listed", "share_for_review", "errors_for_review"
    return [label, len(pairs), *percent(*(scores.metrics[name] for name in names), caught, calibration_error)]


def held_out(name: str, split: str) -> list[NamePair]:
    return read_name_pairs(data_set(name) / f"{split}.tsv.gz", ReadOptions())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--korean", default="en-ko")
    parser.add_argument("--chinese", default="en-zh", help="or none")
    parser.add_argument("--split", default="test", choices=["dev", "test"], help="tune on dev only")
    given = parser.parse_args()
    guessing, words = hanlex.load(given.korean, lookup=False), held_out("translit-en-ko", given.split)
    foreign = [pair for pair in held_out("translit-ko-origins", given.split) if origin_of(pair) != "en"]
    rows = [
        row("translit-en-ko", guessing, words),
        row("not English, origin given", guessing, foreign),
        row("not English, origin guessed", guessing, [Pair(pair.source, pair.targets) for pair in foreign]),
    ]
    if given.split == "test":
        names = read_pairs(Path(__file__).with_name("well_known_names.tsv"), ReadOptions())
        rows += [row("well-known names", hanlex.load(given.korean), names), row("the same, no lookup", guessing, names)]
    guessing.module.knowledge.update(target_words=TargetWords())
    rows.append(row("translit-en-ko, no Korean word list", guessing, words))
    if given.chinese != "none":
        rows.append(
            row("translit-en-zh", hanlex.load(given.chinese, lookup=False), held_out("translit-en-zh", given.split))
        )
    header = [
        "set",
        "names",
        "top-1",
        "top-5",
        "listed",
        "flagged",
        "errors flagged",
        "errors in least sure 40%",
        "ECE",
    ]
    print_table([header, *rows])


if __name__ == "__main__":
    main()
