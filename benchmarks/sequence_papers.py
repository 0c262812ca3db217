"""The papers on segmentation, tagging, entities and chunking, each with the systems that it compared.

python benchmarks/sequence_papers.py [TABLE...]    # HANLEX_DATA names the folder of data sets
"""

import csv
from collections.abc import Sequence
from pathlib import Path
from typing import Any, cast

import numpy as np
from measure import data_set, percent
from runs import Runs, Table, print_tables, scores

import hanlex
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.typed_names import as_document
from hanlex.eval.tasks import TASKS
from hanlex.eval.tasks import tag as tagging
from hanlex.models.labelling.attributes import Attributes
from hanlex.text.sentences import Sentence, Spans, found_in

_NAME_TYPES = ("PS", "LC", "OG")


def word_units(fit: Runs) -> Table:
    layers = ("basic", "word", "compound", "longest")
    yield ["F1 against", "forward", "backward", *layers, *(f"{layer} over crf" for layer in layers)]
    ja, ko = data_set("ja-gsd"), data_set("ko-kaist")
    eojeols = TASKS["tag"].read(ko / f"{fit.split}.conllu.gz", ReadOptions())
    spaced = [
        found_in(" ".join(whole.words), one.words)
        for whole, one in zip(
            eojeols, TASKS["segment"].read(ko / f"{fit.split}.seg.txt.gz", ReadOptions()), strict=True
        )
    ]
    tests: dict[str, list[tuple[str, Any, str | None]]] = {
        "zh-gsd": [("words", data_set("zh-gsd") / f"{fit.split}.seg.txt.gz", None)],
        "zh-peoples-daily": [("words", data_set("zh-peoples-daily") / f"{fit.split}.seg.txt.gz", None)],
        "ja-gsd": [
            ("short units", ja / f"{fit.split}.seg.txt.gz", None),
            ("long units", ja / f"{fit.split}.conllu.gz", "LUWBILabel"),
            ("bunsetsu", ja / f"{fit.split}.conllu.gz", "BunsetuBILabel"),
        ],
        "ko-kaist": [("units, with spaces", [{"text": one.text, "words": one.words} for one in spaced if one], None)],
    }
    for name, own in tests.items():
        train = data_set(name) / "train.seg.txt.gz"
        plain, ruled = fit("segment/longest-match", train), fit("segment/word-units", train)
        over_crf = fit("segment/word-units", train, segmenter=fit("segment", train))
        for what, test, columns in own:
            row = [scores(plain, test, columns, direction=way)[0] for way in ("forward", "backward")]
            row += [scores(run, test, columns, granularity=layer)[0] for run in (ruled, over_crf) for layer in layers]
            yield [f"{name} {what}", *row]


def new_words(fit: Runs) -> Table:
    yield ["agents", "frequency", "F1", "precision", "recall", "unlisted only: precision", "recall"]
    train, test = (data_set("zh-peoples-daily") / f"{split}.pos.txt.gz" for split in ("train", fit.split))
    runs = {name: fit(f"new-words/{name}", train) for name in ("frequency", "confirm", "learned")}
    runs |= {
        f"confirm, {checks}": fit("new-words/confirm", train, checks=checks) for checks in ("no-patterns", "filters")
    }
    runs["confirm, then frequency"] = fit("new-words/confirm", train, agents="[confirm,frequency]")
    runs["learned, probability 0.95"] = fit("new-words/learned", train, min_probability=0.95)
    for name, run in runs.items():
        for least in (3, 4):
            model = hanlex.load(run, min_frequency=least)
            corpus = model.read(test)
            unlisted = [row for row in model.predict([one.text for one in corpus]) if row["code"] != "K0"]
            _, *own = TASKS["new-words"].judge(corpus, unlisted).metrics.values()
            yield [name, least, *scores(run, test, min_frequency=least), *percent(*own)]


def reliable_tagging(fit: Runs) -> Table:
    names = ["accuracy", "5% read", "10%", "20%", "30%", "to read for 99%"]
    yield ["zh-peoples-daily", *names, *(f"ambiguous: {name}" for name in ("accuracy", "20% read", "to read for 99%"))]
    train, test = (data_set("zh-peoples-daily") / f"{split}.pos.txt.gz" for split in ("train", fit.split))
    runs = {name: fit(f"tag/{name}", train) for name in ("bigram", "bayes", "context-rules", "crf")}
    runs["bigram, not by word"] = fit("tag/bigram", train, word_dependent="false")
    counted: Any = hanlex.load(runs["bigram"]).module
    sentences = TASKS["tag"].read(test, ReadOptions())
    tags_seen = counted.first_pass.word_counts(Attributes(counted.tokenizer(sentences), {})).count_nonzero(1)
    for name, run in runs.items():
        results = cast(list[hanlex.Marking], hanlex.load(run).predict(sentences))
        pairs = [tagging.judged(*pair) for pair in zip(sentences, results, strict=True)]
        sure, wrong = (np.concatenate(part)[tags_seen.numpy() > 1].tolist() for part in zip(*pairs, strict=True))
        read = tagging.plan_proofreading(sure, wrong, budget=0.2), tagging.plan_proofreading(sure, wrong, target=0.99)
        yield [name, *scores(run, test), *percent(1 - np.mean(wrong), read[0].accuracy, read[1].share)]


def mencius(fit: Runs) -> Table:
    yield ["zh-ner-gsdsimp", "F1", "precision", "recall", "PER", "LOC", "ORG"]
    train, test = (data_set("zh-ner-gsdsimp") / f"{split}.conll.gz" for split in ("train", fit.split))
    for system in ("lists", "pure", "hybrid"):
        run = fit("ner/maxent", train, system=system)
        yield [system, *scores(run, test), *(_f1_of(hanlex.load(run), test, label) for label in ("PER", "LOC", "ORG"))]


def co_training(fit: Runs) -> Table:
    yield ["ko-ner-klp2016, F1", "forward", "backward", "both"]
    train, dev, test, pool = (
        data_set("ko-ner-klp2016") / f"{one}.conll.gz" for one in ("train", "dev", fit.split, "unlabelled")
    )
    plain = fit("ner/hmm", train)
    trained = fit("ner/hmm", train, f"--data.unlabelled={pool}", f"--data.dev={dev}", feature_weight=0)
    for name, run, weight in (
        ("morphemes", plain, 0),
        ("with features", plain, 0.07),
        ("morphemes, co-trained", trained, 0),
    ):
        yield [
            name,
            *(scores(run, test, view=view, feature_weight=weight)[0] for view in ("forward", "backward", "both")),
        ]
    with next(trained.glob("logs/co-training/*/metrics.csv")).open() as log:
        rounds = list(csv.DictReader(log))
    for number in (1, 29, 57, 85, 113, len(rounds)):
        yield [
            f"dev, round {number}",
            *percent(*(float(rounds[number - 1][f"dev_{view}"]) for view in ("forward", "backward"))),
            "",
        ]


def typed_names(split: str) -> list[Sentence]:
    sentences = TASKS["ner"].read(data_set("ko-ner-klp2016") / f"{split}.conll.gz", ReadOptions())
    return [_only(sentence, _NAME_TYPES) for sentence in sentences]


def listed_names() -> list[str]:
    marked = ((one.text, zip(*one.spans or (), strict=True)) for one in typed_names("train"))
    return [f"{text[start:end]}\t{label}" for text, spans in marked for start, end, label in spans]


def tagged_columns(sentence: Sentence) -> str:
    return "".join(f"{word}\t{pos}\n" for word, pos in zip(sentence.words, sentence.pos or (), strict=True))


def entity_types(fit: Runs) -> Table:
    """As in the paper there are three types, and the loop runs on the text to be labelled, without its labels."""
    yield ["ko-ner-klp2016", "F1", "precision", "recall", "F1 with the test text as one discourse"]
    folder, test = data_set("ko-ner-klp2016"), typed_names(fit.split)
    seeds, documents = fit.written("seeds.tsv", listed_names()), fit.written("text.conll", map(tagged_columns, test))
    variants: dict[str, dict[str, str]] = {
        voting: {"voting": voting} for voting in ("dictionary", "refined", "majority", "probability", "mixed")
    }
    variants |= {"mixed, two words on each side": {"context": "window"}}
    variants |= {f"{name} alone": {"learners": f"[{name}]"} for name in ("maxent", "winnow", "memory")}
    variants |= {"mixed, looping on the corpus": {"documents": "null"}, "spelling": {"documents": "null"}}
    for name, settings in variants.items():
        run = fit(
            "entity-type/spelling" if name == "spelling" else "entity-type/ensemble",
            seeds,
            f"--data.unlabelled={folder / 'unlabelled.conll.gz'}",
            **{"documents": documents} | settings,
        )
        yield [name, *scores(run, test), scores(run, [as_document(test)])[0]]


def rules_and_memory(fit: Runs) -> Table:
    yield ["ko-chunk-kmou", "F1", "precision", "recall", "threshold"]
    train, dev, test = (data_set("ko-chunk-kmou") / f"{split}.conll.gz" for split in ("train", "dev", fit.split))
    variants = {
        "rules": {"system": "rules"},
        **{one: {"system": "learner", "learner": one} for one in ("memory", "tree", "svm")},
    }
    for name, settings in (variants | {"hybrid": {}}).items():
        run = fit("chunk/rules-memory", train, f"--data.dev={dev}", **settings)
        yield [name, *scores(run, test), f"{hanlex.load(run).module.threshold:.2f}" if name == "hybrid" else ""]


def _only(sentence: Sentence, labels: Sequence[str]) -> Sentence:
    kept = [span for span in zip(*sentence.spans or (), strict=True) if span[2] in labels]
    return sentence._replace(spans=Spans(*([span[index] for span in kept] for index in range(3))))


def _f1_of(model: hanlex.Model, test: Path, label: str) -> str:
    def predict(items: Sequence[Any], top_k: int) -> list[Any]:
        return [{"spans": [span for span in one["spans"] if span["label"] == label]} for one in model.predict(items)]

    return percent(TASKS["ner"].score(predict, [_only(one, [label]) for one in model.read(test)]).metrics["f1"])[0]


if __name__ == "__main__":
    print_tables(__doc__, word_units, new_words, reliable_tagging, mencius, co_training, entity_types, rules_and_memory)
