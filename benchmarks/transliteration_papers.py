"""The tables of the three transliteration papers, on the data at hand."""

import argparse
import tempfile
from collections.abc import Sequence
from typing import Any

from measure import data_set, percent

import hanlex
from hanlex.commands.printing import print_table
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.pairs import Pair, read_pairs, reversed_pairs
from hanlex.data.resources.cmudict import cmudict

QUIET = {"enable_progress_bar": False}
ABLATIONS = {
    "all components": {},
    "without compounds": {"compounds": False},
    "without Greek origin": {"greek": False},
    "without contextual rules": {"contextual": False},
    "without all three": {"compounds": False, "greek": False, "contextual": False},
}
QUICK_ESTIMATOR = {"estimation_entries": 15_000}
VARIANTS: list[dict[str, Any]] = [
    *({"learner": learner} for learner in ("tree", "maxent", "memory")),
    *({"learner": "memory", "view": view} for view in ("grapheme", "phoneme", "interpolated")),
    *({"learner": "memory", "window": window} for window in (1, 2, 4, 5)),
]


def scores(model: hanlex.Model, pairs: Sequence[Pair], *names: str) -> list[str]:
    metrics = model.evaluate(pairs)["metrics"]
    return percent(*(metrics[name] for name in names))


def by_dictionary(pairs: Sequence[Pair]) -> list[Sequence[Pair]]:
    """All, those in CMUdict, and the rest."""
    return [pairs, *([pair for pair in pairs if (pair.source in cmudict()) == listed] for listed in (True, False))]


def rules(split: str) -> None:
    data = data_set("translit-en-ko")
    with tempfile.TemporaryDirectory() as run:
        test = hanlex.fit("transliterate/rules", data / "train.tsv.gz", out=run, trainer=QUIET).read(
            data / f"{split}.tsv.gz"
        )
        groups = by_dictionary(test)
        rows = [["word and character accuracy", "all", "", "in CMUdict", "", "not in it", ""]]
        for name, settings in ABLATIONS.items():
            model = hanlex.load(run, **settings)  # type: ignore[arg-type]
            rows.append(
                [name, *(one for group in groups for one in scores(model, group, "accuracy", "character_accuracy"))]
            )
    print_table(rows)


def pronounced_pairs() -> list[str]:
    """The lines of the test words that CMUdict has."""
    pairs = read_pairs(data_set("translit-en-ko") / "test.tsv.gz", ReadOptions())
    return [f"{pair.source}\t{target}" for pair in pairs if pair.source in cmudict() for target in pair.targets]


def correspondence(split: str) -> None:
    data = data_set("translit-en-ko")
    groups = by_dictionary(read_pairs(data / f"{split}.tsv.gz", ReadOptions()))
    print("top-1 of all words, those in CMUdict, and the rest")
    for settings in (*(variant | QUICK_ESTIMATOR for variant in VARIANTS), {"learner": "memory"}):
        model = hanlex.fit("transliterate/correspondence", data / "train.tsv.gz", model=settings, trainer=QUIET)
        print(settings, *(scores(model, group, "accuracy")[0] for group in groups), flush=True)


def units(split: str) -> None:
    rows = [["top-1 and top-5", "forward", "", "back", ""]]
    for name in ("translit-en-zh", "translit-en-ko"):
        model = hanlex.fit("transliterate/units", data_set(name) / "train.tsv.gz", trainer=QUIET)
        test = model.read(data_set(name) / f"{split}.tsv.gz")
        rows.append(
            [name, *scores(model, test, "accuracy", "top5"), *scores(model, reversed_pairs(test), "accuracy", "top5")]
        )
    print_table(rows)


def main() -> None:
    tables = {"rules": rules, "correspondence": correspondence, "units": units}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--methods", nargs="+", default=list(tables), choices=list(tables))
    parser.add_argument("--split", default="test", choices=["dev", "test"], help="tune on dev only")
    given = parser.parse_args()
    for method in given.methods:
        print(f"\ntransliterate/{method}, {given.split}")
        tables[method](given.split)


if __name__ == "__main__":
    main()
