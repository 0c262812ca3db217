"""Choosing a word's translation, with guessed links and with the parser's.

python benchmarks/select_translation.py [TABLE...]    # HANLEX_DATA names the folder of data sets; needs the model en
"""

import json
from typing import Any

from measure import data_set, json_lines, percent
from runs import Runs, Table, print_tables, scores

import hanlex
from hanlex.eval.bootstrap import paired_bootstrap

_STOPS = (".", "!", "?")
_DEV_STRIDE = 4


def senses_as_translations(split: str) -> list[dict[str, Any]]:
    """Of the verbs and adjectives of both Senseval samples, each in its own sentence."""
    return [
        row | {"lemma": f"{row['lemma']}{index}"} | _own_sentence(row["tokens"], row["index"])
        for index, number in enumerate((2, 3))
        for row in json_lines(data_set(f"wsd-senseval{number}-lexical-sample") / f"{split}.jsonl.gz")
        if row["pos"] in "va"
    ]


def _own_sentence(tokens: list[str], index: int) -> dict[str, Any]:
    starts = [0, *(place + 1 for place, token in enumerate(tokens) if token in _STOPS), len(tokens)]
    first, stop = max(start for start in starts if start <= index), min(start for start in starts if start > index)
    return {"tokens": tokens[first:stop], "index": index - first}


def _corpus() -> str:
    return f"--data.unlabelled={data_set('raw-english-oanc') / 'corpus.jsonl.gz'}"


def senseval(fit: Runs) -> Table:
    """The samples have no dev set, so a quarter of the training rows stands for one."""
    rows, held_out = map(senses_as_translations, ("train", "test"))
    if fit.split == "dev":
        rows, held_out = [row for number, row in enumerate(rows) if number % _DEV_STRIDE], rows[::_DEV_STRIDE]
    train, test = (
        fit.written("train.jsonl", map(json.dumps, rows)),
        fit.written("test.jsonl", map(json.dumps, held_out)),
    )
    yield ["analyzer", "system", "accuracy", "verb-object", "subject-verb", "adjective-noun", "gain", "words"]
    for analyzer in ("auto", "en"):
        lsa = fit("select-translation/lsa", train, _corpus(), analyzer=analyzer)
        models = {
            "dictionary": hanlex.load(fit("select-translation/dictionary", train, analyzer=analyzer)),
            "lsa with context": hanlex.load(lsa),
            "lsa": hanlex.load(lsa, context=False),
            "plsa": hanlex.load(fit("select-translation/plsa", train, _corpus(), analyzer=analyzer)),
        }
        scored = [model.score(model.read(test)) for model in models.values()]
        for name, own, gain in zip(models, scored, paired_bootstrap(scored)["accuracy"], strict=True):
            interval = percent(gain.difference, *gain.difference_interval)
            yield [analyzer, name, *percent(*own.metrics.values()), "{} [{}, {}]".format(*interval), len(own.counts)]


def korean(fit: Runs) -> Table:
    """Bare pairs of a verb and its object, too few to rank the methods."""
    train, test = (data_set("verb-translation-en-ko") / f"{split}.tsv.gz" for split in ("train", "test"))
    yield ["system", "accuracy"]
    for method in ("dictionary", "lsa"):
        yield [method, scores(fit(f"select-translation/{method}", train, _corpus()), test)[0]]


if __name__ == "__main__":
    print_tables(__doc__, senseval, korean)
