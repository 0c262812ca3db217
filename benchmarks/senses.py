"""Word senses and metaphor, beside scikit-learn and the papers' own comparison systems.

python benchmarks/senses.py [TABLE...]    # HANLEX_DATA names the folder of data sets
"""

import json
import sys
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from measure import data_set, json_lines, percent, run
from runs import Runs, Table, print_tables, scores
from sklearn.feature_extraction import DictVectorizer
from sklearn.linear_model import LogisticRegression

import hanlex
from hanlex.data.records.label_spellings import plain_name
from hanlex.data.records.metaphors import Metaphor

_SAMPLES = ("wsd-senseval2-lexical-sample", "wsd-senseval3-lexical-sample", "wsd-line-hard-serve-interest")
_COLLOCATIONS = ((-1, -1), (1, 1), (-2, -2), (2, 2), (-2, -1), (-1, 1), (1, 2), (-3, -1), (-2, 1), (-1, 2), (1, 3))


def lexical_samples(fit: Runs) -> Table:
    yield ["system", *_SAMPLES]
    files = [(data_set(name) / "train.jsonl.gz", data_set(name) / "test.jsonl.gz") for name in _SAMPLES]
    yield ["logistic regression", *percent(*(logistic_regression(train, json_lines(test)) for train, test in files))]
    for name, method, settings in (
        ("maxent", "maxent", {}),
        ("most-frequent", "most-frequent", {}),
        ("A", "naive-bayes", {}),
        *((name, "sense-vectors", {"density": name in "CE", "dynamic": name in "DE"}) for name in "BCDE"),
        ("committee", "committee", {}),
    ):
        yield [name, *(scores(fit(f"wsd/{method}", train, **settings), test)[0] for train, test in files)]
    yield ["transformer", *(scores(fit("wsd/transformer", train), test)[0] for train, test in files[:2]), ""]


def all_words(fit: Runs) -> Table:
    folder, raw = data_set("wsd-allwords"), data_set("raw-english-oanc") / "corpus.jsonl.gz"
    tests = [folder / f"{name}.jsonl.gz" for name in ("dev-semeval2007", "test-senseval2", "test-senseval3")]
    semcor, maxent = folder / "train-semcor.jsonl.gz", fit.folder / "maxent"
    trained = run(
        [sys.executable, "-m", "hanlex", "fit", "--config=wsd", f"--data.train={semcor}", f"--out={maxent}"], 1
    )
    yield ["system", *(test.name for test in tests)]
    for name, model in (
        ("first sense", fit("wsd/most-frequent", raw)),
        ("maxent, raw text", fit("wsd", raw)),
        ("maxent, SemCor", maxent),
        ("transformer, SemCor", fit("wsd/transformer", semcor)),
    ):
        yield [name, *(scores(model, test)[0] for test in tests)]
    yield ["peak MB of fit, maxent on SemCor", f"{trained.peak_megabytes:.0f}", "", ""]


def relatives(fit: Runs) -> Table:
    """Speed is of a whole `hanlex predict` over both test sets, less that of one on no input."""
    folder, command = data_set("wsd-allwords"), [sys.executable, "-m", "hanlex"]
    tests, model = [folder / f"test-senseval{number}.jsonl.gz" for number in (2, 3)], fit.folder / "run"
    raw = data_set("raw-english-oanc") / "corpus.jsonl.gz"
    trained = run([*command, "fit", "--config=wsd/relatives", f"--data.train={raw}", f"--out={model}"], 1)
    yield ["system", "Senseval-2", "Senseval-3"]
    for system in ("selection", "all", "unambiguous"):
        yield [system, *(scores(model, test, system=system)[0] for test in tests)]
    rows = [row for test in tests for row in json_lines(test)]
    idle, busy = (
        run([*command, "predict", model, fit.written("items.jsonl", map(json.dumps, extra))], 1) for extra in ([], rows)
    )
    yield ["peak MB of fit, predict", f"{trained.peak_megabytes:.0f}", f"{busy.peak_megabytes:.0f}"]
    yield ["fit s, words/s", f"{trained.seconds:.0f}", f"{len(rows) / (busy.seconds - idle.seconds):.0f}"]


def labelled_share(share: int) -> list[list[str]]:
    """So many in a hundred of the four words' training examples, and the others."""
    rows = json_lines(data_set(_SAMPLES[2]) / "train.jsonl.gz")
    return [
        [json.dumps(row) for number, row in enumerate(rows) if (number % 100 < share) == side] for side in (True, False)
    ]


def committee(fit: Runs) -> Table:
    test = data_set(_SAMPLES[2]) / f"{fit.split}.jsonl.gz"
    yield ["labelled %", "one tree", "committee", "with the rest unlabelled"]
    for share in (1, 5, 20, 50):
        train, rest = map(fit.written, ("labelled.jsonl", "rest.jsonl"), labelled_share(share))
        variants: list[list[str]] = [["--model.members=1"], [], [f"--data.unlabelled={rest}"]]
        yield [share, *(scores(fit("wsd/committee", train, *flags), test)[0] for flags in variants)]


def induction(fit: Runs) -> Table:
    folder = data_set(_SAMPLES[2])
    yield ["system", "adjusted Rand index", "purity", "senses a word"]
    single = ("k-means", "buckshot", "committee", "markov-1", "markov-2", "fuzzy-1", "fuzzy-2")
    for name, method, settings in (
        ("contexts", "contexts", {}),
        ("clusters", "clusters", {}),
        *((name, "clusters", {"algorithms": f"[{name}]"}) for name in single),
    ):
        model = hanlex.load(fit(f"senses/{method}", folder / "train.jsonl.gz", **settings))
        metrics = model.evaluate(folder / f"{fit.split}.jsonl.gz")["metrics"]
        senses = [row["word"] for row in model.table()]
        yield [name, *(f"{value:.3f}" for value in metrics.values()), f"{len(senses) / len(set(senses)):.1f}"]


def metaphor(fit: Runs) -> Table:
    train, test = (data_set("metaphor-isi") / f"{name}.jsonl.gz" for name in ("train", "test"))
    yield ["system", "accuracy", "partly right"]
    yield ["mapping", *scores(fit("metaphor", train), test)]
    yield ["without SUMO", *scores(fit("metaphor", train, sumo="none"), test)]


def source_words(fit: Runs) -> Table:
    """A word is right if the set marks it, or a phrase that holds it, for this row."""
    train, test = (data_set("metaphor-isi") / f"{name}.jsonl.gz" for name in ("train", "test"))
    rows = json_lines(test)
    words_only = [json.dumps(row | {"text": ""}) for row in json_lines(train)]
    yield ["trained on", "given", "source word", "domain"]
    for name, source in (("sentences", train), ("words alone", fit.written("words.jsonl", words_only))):
        model = hanlex.load(fit("metaphor", source))
        for given in (["text"], ["text", "target_word"]):
            pairs = list(zip(rows, model.predict([{key: row[key] for key in given} for row in rows]), strict=True))
            words = sum(
                span["text"].lower() in row["source_word"].lower().split()
                for row, result in pairs
                for span in result["spans"]
            )
            domains = sum(plain_name(result["output"] or "") == plain_name(row["source"]) for row, result in pairs)
            yield [name, ", ".join(given), *percent(words / len(rows), domains / len(rows))]


def looked_up(train: Sequence[Metaphor], test: Sequence[Metaphor]) -> list[str]:
    """The commonest domain of each source word, or else of all."""
    counts = defaultdict[str, Counter[str]](Counter)
    for row in train:
        for key in (row.source_word.lower(), ""):
            counts[key][row.domain] += 1
    return [counts.get(row.source_word.lower(), counts[""]).most_common(1)[0][0] for row in test]


def logistic_regression(train: Path, test: Sequence[dict[str, Any]]) -> float:
    """One for each lemma, on the context's words and eleven local collocations."""

    def features(row: dict[str, Any]) -> dict[str, int]:
        words, position = ["", "", "", *map(str.lower, row["tokens"]), "", "", ""], row["index"] + 3
        local = (f"{first} {last} {words[position + first : position + last + 1]}" for first, last in _COLLOCATIONS)
        return dict.fromkeys([*words, *local], 1)

    by_lemma: dict[str, list[list[Any]]] = defaultdict(lambda: [[], []])
    for side, rows in enumerate((json_lines(train), test)):
        for row in rows:
            by_lemma[row["lemma"] + row["pos"]][side].append(row)
    right = []
    for taught, asked in (lemma_rows for lemma_rows in by_lemma.values() if lemma_rows[1]):
        vectorizer, senses = DictVectorizer(), [row["senses"][0] for row in taught]
        predicted = senses[:1] * len(asked)
        if len(set(senses)) > 1:
            model = LogisticRegression(max_iter=300).fit(vectorizer.fit_transform(map(features, taught)), senses)
            predicted = model.predict(vectorizer.transform(map(features, asked)))
        right += [sense in row["senses"] for sense, row in zip(predicted, asked, strict=True)]
    return sum(right) / len(right)


if __name__ == "__main__":
    print_tables(__doc__, lexical_samples, all_words, relatives, committee, induction, metaphor, source_words)
