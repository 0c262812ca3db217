"""Finding names in translated sentences.

The test set has no dev split. Settings are chosen on `--split dev`: the dev names of translit-en-zh, and as many
place names, each put at a random place in a news sentence.
"""

import argparse
import random

from measure import data_set, percent

import hanlex
from hanlex.commands.printing import print_table
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.pairs import read_pairs
from hanlex.data.resources.places import place_names
from hanlex.text.han import simplified

NAMES = 1000


def planted_names() -> list[dict[str, str]]:
    generator = random.Random(0)
    sentences = [pair.targets[0] for pair in read_pairs(data_set("parallel-en-zh") / "ntrex.tsv.gz", ReadOptions())]
    people = read_pairs(data_set("translit-en-zh") / "dev.tsv.gz", ReadOptions())
    records = []
    for pair in generator.sample(people, NAMES) + generator.sample(place_names("HAN"), NAMES):
        sentence, target = generator.choice(sentences), simplified(min(pair.targets, key=len))
        place = generator.randrange(len(sentence))
        records.append(
            {"name": pair.source, "translation": sentence[:place] + target + sentence[place:], "target": target}
        )
    return records


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--split", default="test", choices=["dev", "test"])
    test = planted_names() if parser.parse_args().split == "dev" else data_set("name-mining-en-zh") / "test.tsv.gz"
    rows = [["method", "trained on", "exact", "char P", "char R", "seen", "unseen", "share unseen"]]
    names, corpus = data_set("translit-en-zh") / "train.tsv.gz", data_set("parallel-en-zh") / "ntrex.tsv.gz"
    for method, train in (("units", names), ("channel", names), ("channel", corpus)):
        model = hanlex.fit(f"mine-names/{method}", train, trainer={"enable_progress_bar": False})
        rows.append([method, train.parent.name, *percent(*model.evaluate(test)["metrics"].values())])
    print_table(rows)


if __name__ == "__main__":
    main()
