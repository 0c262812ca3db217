"""`search/transformer` beside `hybrid` and its own vectors alone, by MAP. It downloads the default encoder."""

import argparse
from typing import Any

from measure import data_set, percent

import hanlex
from hanlex.commands.printing import print_table

# For each collection, its dictionary and its queries.
_ROWS = {
    "ir-cisi": ("dict-ko-en", ("queries.jsonl.gz", "queries.ko-mt.jsonl.gz")),
    "ir-xquad-zh-en": ("dict-zh-en", ("queries.zh.jsonl.gz",)),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=list(_ROWS))
    parser.add_argument("--split", default="test", choices=["dev", "test"], help="tune on dev only")
    parser.add_argument("--no-dictionary", action="store_true")
    given = parser.parse_args()
    rows: list[Any] = [("set", "queries", "hybrid", "vectors", "transformer")]
    for name in given.sets:
        folder, (dictionary, query_files) = data_set(name), _ROWS[name]
        settings = {} if given.no_dictionary else {"dictionary": data_set(dictionary) / "pairs.tsv.gz"}
        model = hanlex.fit("search/transformer", folder, model=settings, trainer={"enable_progress_bar": False})
        weights = 0, 1, model.card.settings["dense_weight"]
        for queries in query_files:
            scores = []
            for weight in weights:
                model.module.adjust({"dense_weight": weight})
                report = model.evaluate(folder / "qrels" / f"{given.split}.tsv.gz", queries=folder / queries)
                scores.append(report["metrics"]["map"])
            rows.append((name, queries, *percent(*scores)))
    print_table(rows)


if __name__ == "__main__":
    main()
