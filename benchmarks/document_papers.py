"""The papers on classification and search, each with the systems that it compared.

python benchmarks/document_papers.py [TABLE...]    # HANLEX_DATA names the folder of data sets
"""

import json
import math
from collections import defaultdict
from collections.abc import Callable
from statistics import fmean
from typing import Any

from measure import data_set, percent
from runs import Runs, Table, print_tables
from search import judgements, main_scores

import hanlex
from hanlex.data.formats.reading import ReadOptions, read_whole
from hanlex.data.records.labelled_texts import Labelled, read_labelled

_BAYES = {
    "1: words, unweighted selector": {"selector": "unweighted"},
    "2: words": {},
    "3: bigrams, unweighted selector": {"units": "bigrams", "selector": "unweighted"},
    "4: words and bigrams": {"units": "both"},
    "5: two steps": {"second_step": "bigrams"},
    "causal": {"dependence": "causal"},
    "causal as step two": {"second_step": "causal"},
    "limited dependence": {"dependence": "limited"},
}


def two_steps(fit: Runs) -> Table:
    yield ["set", "method", "accuracy", "macro F1", "features", "share in the band"]
    for name in ("zh-hotel-reviews", "zh-csl-abstracts"):
        train, dev, test = (data_set(name) / f"{split}.tsv.gz" for split in ("train", "dev", fit.split))
        for method, settings in _BAYES.items():
            model = hanlex.load(fit("classify/naive-bayes", train, f"--data.dev={dev}", **settings))
            records, bayes = model.read(test), _module(model)
            in_band = bayes.is_fuzzy(bayes.steps[0](bayes.read([one.text for one in records]))).float().mean()
            features = " + ".join(str(len(step.terms)) for step in bayes.steps)
            yield [
                name,
                method,
                *percent(*model.score(records).metrics.values())[:2],
                features,
                *(percent(in_band) if len(bayes.steps) > 1 else [""]),
            ]


def expansion(fit: Runs) -> Table:
    """Micro F, then macro F. An expanded cell is the mean over three sizes, as in the paper."""
    yield ["set", "sample", *(method + mark for method in ("KNN", "SVM") for mark in ("", "s", "t"))]
    for name, sizes, least in (("zh-pchome-news", (10, 20, 30), 1), ("zh-pchome-webdes", (40, 60, 80), 2)):
        train, test = (read_labelled(data_set(name) / f"{split}.tsv.gz", ReadOptions()) for split in ("train", "test"))
        for share in (0.05, 0.1, 0.2, 0.4, 1):
            row, sample = [name, f"{share:.0%}"], part_of_each_class(train, share)
            own: dict[str, Any]
            for method, own in (("knn", {"min_documents": least}), ("svm", {})):
                for kind in ("none", "summary", "terms"):
                    settings: list[dict[str, Any]] = [
                        own | {"expansion": kind, "expand_to": int(size * math.sqrt(share)), "held_out": 0}
                        for size in sizes
                    ]
                    models = (
                        hanlex.fit(f"classify/{method}", sample, model=one, trainer={"enable_progress_bar": False})
                        for one in settings[: 1 if kind == "none" else None]
                    )
                    micro, macro, _ = zip(*(model.score(test).metrics.values() for model in models), strict=True)
                    row.append(f"{fmean(micro):.2f}, {fmean(macro):.2f}")
            yield row


def sampling(fit: Runs) -> Table:
    """How far the cells without expansion move when the sample is another of each class's first five parts."""
    yield ["set", "sample", "KNN micro", "macro", "SVM micro", "macro"]
    for name, least in (("zh-pchome-news", 1), ("zh-pchome-webdes", 2)):
        train, test = (read_labelled(data_set(name) / f"{split}.tsv.gz", ReadOptions()) for split in ("train", "test"))
        for share in (0.05, 0.1, 0.2):
            row = [name, f"{share:.0%}"]
            for method, settings in (("knn", {"min_documents": least}), ("svm", {})):
                samples = (part_of_each_class(train, share, part) for part in range(5))
                models = (
                    hanlex.fit(
                        f"classify/{method}",
                        one,
                        model=settings | {"held_out": 0},
                        trainer={"enable_progress_bar": False},
                    )
                    for one in samples
                )
                micro, macro, _ = zip(*(model.score(test).metrics.values() for model in models), strict=True)
                row += [f"{min(values):.2f} to {max(values):.2f}" for values in (micro, macro)]
            yield row


def rounding(fit: Runs) -> Table:
    """The cells without expansion, if a class's share is rounded up. The paper does not say which way it went."""
    yield ["zh-pchome-news", "KNN", "SVM"]
    train, test = (
        read_labelled(data_set("zh-pchome-news") / f"{split}.tsv.gz", ReadOptions()) for split in ("train", "test")
    )
    for share in (0.05, 0.1, 0.2):
        sample = part_of_each_class(train, share, rounded=math.ceil)
        models = (
            hanlex.fit(f"classify/{one}", sample, model={"held_out": 0}, trainer={"enable_progress_bar": False})
            for one in ("knn", "svm")
        )
        yield [
            f"{share:.0%}",
            *("{accuracy:.2f}, {macro_f1:.2f}".format(**model.score(test).metrics) for model in models),
        ]


def cluster_rerank(fit: Runs) -> Table:
    """The Korean queries are machine-translated, and there are none for dev."""
    yield ["ir-cisi", "11-point precision", "of monolingual", "MAP"]
    folder, dictionary = data_set("ir-cisi"), data_set("dict-ko-en") / "pairs.tsv.gz"
    index, monolingual = fit("search/cluster-rerank", folder, dictionary=dictionary), 0.0
    for name, queries, translation in (
        ("monolingual", "queries", "all"),
        ("all translations", "queries.ko-mt", "all"),
        ("one translation", "queries.ko-mt", "one"),
    ):
        for clustered in (0, 300):
            model = hanlex.load(index, translation=translation, clustered=clustered)
            metrics = model.evaluate(judgements("ir-cisi", "test"), queries=folder / f"{queries}.jsonl.gz")["metrics"]
            monolingual = monolingual or metrics["11pt_precision"]
            share = metrics["11pt_precision"] / monolingual
            yield [
                name + ", re-ranked" * bool(clustered),
                f"{metrics['11pt_precision']:.3f}",
                f"{share:.0%}",
                f"{metrics['map']:.3f}",
            ]


def answer_sets(fit: Runs) -> Table:
    yield ["qa-medquad", "MAP", "nDCG@10", "MRR", "attribute accuracy"]
    folder, test = data_set("qa-medquad"), judgements("qa-medquad", fit.split)
    rows = (json.loads(str(line)) for line in read_whole(folder / "corpus.jsonl.gz"))
    truth = {row["_id"]: row["qtype"] for row in rows if row["split"] == fit.split}
    yield ["bm25", *main_scores(hanlex.load(fit("search/bm25", folder)).evaluate(test)["metrics"]), ""]
    for sharing in ("none", "related", "all"):
        index = fit("search/answer-set", folder, sharing=sharing, free_wording=False)
        for keyword_weight in (0, 0.5):
            model = hanlex.load(index, keyword_weight=keyword_weight)
            sets = _module(model)
            found = dict(zip(sets.index.ids.entries, sets.attributes.argmax(1).tolist(), strict=True))
            accuracy = fmean(sets.rules.attributes[found[name]] == own for name, own in truth.items())
            yield [
                f"sharing {sharing}, keywords {keyword_weight}",
                *main_scores(model.evaluate(test)["metrics"]),
                *percent(accuracy),
            ]
    yield ["default", *main_scores(hanlex.load(fit("search/answer-set", folder)).evaluate(test)["metrics"]), ""]


def _module(model: hanlex.Model) -> Any:
    return model.module


def part_of_each_class(
    records: list[Labelled], share: float, part: int = 0, rounded: Callable[[float], int] = int
) -> list[Labelled]:
    classes = defaultdict(list)
    for record in records:
        classes[record.label].append(record)
    sizes = {label: max(rounded(share * len(own)), 1) for label, own in classes.items()}
    return [own[(part * sizes[label] + at) % len(own)] for label, own in classes.items() for at in range(sizes[label])]


if __name__ == "__main__":
    print_tables(__doc__, two_steps, expansion, sampling, rounding, cluster_rerank, answer_sets)
