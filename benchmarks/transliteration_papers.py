"""The tables of the three transliteration papers, on the data at hand."""

import argparse
import tempfile
from collections.abc import Sequence
from typing import Any

from measure import data_set, percent

import hanlex
from hanlex.commands.printing import print_table
from hanlex.data.records.pairs import Pair, reversed_pairs
from hanlex.data.resources.cmudict import cmudict

QUIET = {"enable_progress_bar": False}
ABLATIONS = {
    "all components": {},
    "without compounds": {"compounds": False},
    "without Greek origin": {"greek": False},
    "without contextual rules": {"contextual": False},
    "without all three": {"compounds": False, "greek": False, "contextual": False},
}
VARIANTS: list[dict[str, Any]] = [
    *({"learner": learner} for learner in ("tree", "maxent", "memory")),
    *({"learner": "memory", "view": view} for view in ("grapheme", "phoneme", "interpolated")),
    *({"learner": "memory", "window": window} for window in (1, 2, 4, 5)),
]


def scores(model: hanlex.Model, pairs: Sequence[Pair], *names: str) -> list[str]:
    metrics = model.evaluate(pairs)["metrics"]
    return percent(*(metrics[name] for name in names))


def rules(split: str) -> None:
    data = data_set("translit-en-ko")
    with tempfile.TemporaryDirectory() as run:
        test = hanlex.fit("transliterate/rules", data / "train.tsv.gz", out=run, trainer=QUIET).read(
            data / f"{split}.tsv.gz"
        )
        groups = [test, *([pair for pair in test if (pair.source in cmudict()) == listed] for listed in (True, False))]
        rows = [["word and character accuracy", "all", "", "in CMUdict", "", "not in it", ""]]
        for name, settings in ABLATIONS.items():
            model = hanlex.load(run, **settings)  # type: ignore[arg-type]
            rows.append(
                [name, *(one for group in groups for one in scores(model, group, "accuracy", "character_accuracy"))]
            )
    print_table(rows)


def correspondence(split: str) -> None:
    data = data_set("translit-en-ko")
    for settings in VARIANTS:
        model = hanlex.fit("transliterate/correspondence", data / "train.tsv.gz", model=settings, trainer=QUIET)
        print(settings, *scores(model, model.read(data / f"{split}.tsv.gz"), "accuracy", "top5"), flush=True)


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
