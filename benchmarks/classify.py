"""`classify/linear` against scikit-learn's LinearSVC and fastText: accuracy and documents a second, on one thread.

python benchmarks/classify.py [TABLE...]    # HANLEX_DATA names the folder of data sets
"""

from collections.abc import Sequence
from operator import add, eq
from statistics import fmean

from measure import data_set, fastest, percent, use_one_thread
from runs import Runs, Table, print_tables, scores
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.svm import LinearSVC

import hanlex
from hanlex.data.records.labelled_texts import Labelled

SETS = ("zh-pchome-news", "zh-pchome-webdes", "zh-hotel-reviews", "zh-csl-abstracts", "ko-nsmc", "ko-ynat")


def peers(fit: Runs) -> Table:
    yield [
        "set",
        "linear",
        "LinearSVC",
        "fastText",
        "macro F1",
        "calibration error",
        "documents/s",
        "than LinearSVC",
        "than fastText",
    ]
    rows = [_against_peers(fit, name) for name in SETS]
    yield from ([name, *percent(*shares), *speeds] for name, (shares, speeds) in zip(SETS, rows, strict=True))
    yield [
        "mean",
        *(f"{100 * fmean(column):.2f}" for column in zip(*(shares for shares, _ in rows), strict=True)),
        "",
        "",
        "",
    ]


def neural(fit: Runs) -> Table:
    yield ["set", "neural", "macro F1", "calibration error"]
    for name in ("zh-pchome-webdes", "zh-hotel-reviews"):
        yield [name, *scores(fit("classify/neural", data_set(name) / "train.tsv.gz"), data_set(name) / "test.tsv.gz")]


def linear_svc(train: Sequence[Labelled]) -> Pipeline:
    pipeline = make_pipeline(TfidfVectorizer(analyzer="char", ngram_range=(1, 2)), LinearSVC())
    return pipeline.fit(*zip(*train, strict=True))


def _against_peers(fit: Runs, name: str) -> tuple[list[float], list[str]]:
    """The peers have the characters and their pairs as features, and otherwise their defaults."""
    import fasttext

    model = hanlex.load(fit("classify", data_set(name) / "train.tsv.gz"))
    train, test = (model.read(data_set(name) / f"{split}.tsv.gz") for split in ("train", fit.split))
    texts, labels = zip(*test, strict=True)
    svc = linear_svc(train)
    lines = (f"__label__{label.replace(' ', '_')} {_units(text)}\n" for text, label in train)
    (fit.folder / "fasttext.txt").write_text("".join(lines), encoding="utf-8")
    # With fewer than ten threads, fastText 0.9.3 can fail with NaN. Its prediction uses one.
    fast = fasttext.train_supervised(str(fit.folder / "fasttext.txt"), thread=10, verbose=0)

    def fast_labels() -> list[str]:
        return [own[0].removeprefix("__label__") for own in fast.predict(list(map(_units, texts)))[0]]

    ours, *theirs = fastest(
        {"": lambda: model.predict(texts, 1), "svc": lambda: svc.predict(texts), "fast": fast_labels}
    ).values()
    accuracy, *others = model.score(test).metrics.values()
    shares = [accuracy, _accuracy(svc.predict(texts), labels), _accuracy(fast_labels(), labels), *others]
    return shares, [f"{len(texts) / ours:,.0f}", *(f"{seconds / ours:.1f}x" for seconds in theirs)]


def _units(text: str) -> str:
    text = text.lower().replace(" ", "_")
    return " ".join([*text, *map(add, text, text[1:])])


def _accuracy(found: Sequence[str], labels: Sequence[str]) -> float:
    return fmean(map(eq, found, labels))


if __name__ == "__main__":
    use_one_thread()
    print_tables(__doc__, peers, neural)
