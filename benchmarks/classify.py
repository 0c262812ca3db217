"""`classify/linear` against scikit-learn's LinearSVC and fastText: accuracy and documents a second, on one thread.

python benchmarks/classify.py [TABLE...]    # HANLEX_DATA names the folder of data sets
"""

from collections.abc import Sequence
from functools import partial
from itertools import product
from operator import add, eq
from statistics import fmean

import numpy as np
from measure import data_set, fastest, percent, use_one_thread
from runs import Runs, Table, print_tables, scores
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import f1_score
from sklearn.multiclass import OneVsRestClassifier
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import MultiLabelBinarizer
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


def multi_label(fit: Runs) -> Table:
    """Each peer gets the best of several settings, and the best threshold, on dev: for each of the two figures."""
    import fasttext

    paths = {split: data_set("ko-kote") / f"{split}.tsv.gz" for split in ("train", "dev", fit.split)}
    yield ["model", "micro F1", "macro F1"]
    for method in ("linear", "svm"):
        model = hanlex.load(fit(f"classify/{method}", paths["train"], f"--data.dev={paths['dev']}", multi_label="true"))
        yield [method, *percent(*list(model.evaluate(paths[fit.split])["metrics"].values())[:2])]
    texts, labels = zip(
        *(zip(*model.read(paths[split]), strict=True) for split in ("train", "dev", fit.split)), strict=True
    )
    binarizer = MultiLabelBinarizer().fit(labels[0])
    members = list(map(binarizer.transform, labels))

    def one_vs_rest(longest: int, cost: float) -> list[np.ndarray]:
        vectorizer = TfidfVectorizer(analyzer="char", ngram_range=(1, longest), min_df=2, sublinear_tf=True)
        classifier = OneVsRestClassifier(LogisticRegression(C=cost, solver="liblinear"))
        pipeline = make_pipeline(vectorizer, classifier).fit(texts[0], members[0])
        return [pipeline.predict_proba(part) for part in texts[1:]]

    lines = (
        " ".join([*(f"__label__{number}" for number in np.flatnonzero(row)), _units(text)])
        for text, row in zip(texts[0], members[0], strict=True)
    )
    path = str(fit.written("fasttext.txt", lines))

    def one_vs_all(epochs: int, rate: float) -> list[np.ndarray]:
        fast = fasttext.train_supervised(path, loss="ova", epoch=epochs, lr=rate, thread=10, verbose=0)
        parts = []
        for part in texts[1:]:
            names, probabilities = fast.predict(list(map(_units, part)), k=-1)
            numbers = np.array([[int(name.removeprefix("__label__")) for name in row] for row in names])
            parts.append(np.take_along_axis(np.array(probabilities), numbers.argsort(1), 1))
        return parts

    tried = [one_vs_rest(*settings) for settings in product((2, 3), (1, 3, 10))]
    yield ["scikit-learn one-vs-rest", *_tuned(tried, members[1:])]
    tried = [one_vs_all(*settings) for settings in product((5, 10, 25), (0.1, 0.3))]
    yield ["fastText one-vs-all", *_tuned(tried, members[1:])]


def _tuned(tried: Sequence[list[np.ndarray]], members: Sequence[np.ndarray]) -> list[str]:
    """Each of `tried` has the probabilities for dev and for the scored split."""
    figures = []
    for average in ("micro", "macro"):
        f1 = partial(f1_score, average=average, zero_division=0)
        choices = product(tried, np.arange(0.04, 0.7, 0.01))
        (_, scored), threshold = max(choices, key=lambda choice: f1(members[0], choice[0][0] >= choice[1]))
        figures.append(f1(members[1], scored >= threshold))
    return percent(*figures)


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
    print_tables(__doc__, peers, neural, multi_label)
