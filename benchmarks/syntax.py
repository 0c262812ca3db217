"""The parsers and the splitter. The last three tables are timed, so run them on an idle machine.

python benchmarks/syntax.py [TABLE...]    # HANLEX_DATA names the folder of data sets
"""

import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import torch
from measure import data_set, fastest, percent, use_one_thread
from runs import Runs, Table, print_tables, scores

import hanlex
from hanlex.data.formats.reading import all_items
from hanlex.data.records.constituency_treebanks import tagged_item
from hanlex.data.records.tree_transforms import STEPS

_KOREAN, _SINICA, _CRAFT = "ko-klue-dp", "zh-sinica-treebank", "en-craft-treebank"
_PARTIAL_TREES = 4000  # of CRAFT
_THETAS = (6, 11, 16, 21, 26)


def _trees(name: str, split: str) -> Path:
    return data_set(name) / f"{split}.{'derived-trees.txt' if name == _KOREAN else 'mrg'}.gz"


def craft_sample(split: str, count: int) -> Sequence[object]:
    """So many of CRAFT's trees, evenly spread."""
    lines = all_items(_trees(_CRAFT, split))
    return lines[:: len(lines) // count][:count]


def _sample(fit: Runs, split: str, count: int) -> Path:
    return fit.written(f"{split}{count}.mrg", craft_sample(split, count))


def _test(fit: Runs, name: str) -> Path:
    return _sample(fit, fit.split, 600) if name == _CRAFT else _trees(name, fit.split)


def _parseval(model: hanlex.Model, records: Sequence[Any], **settings: Any) -> list[str]:
    model.module.adjust(settings)
    metrics = model.score(records).metrics
    return percent(*(metrics[name] for name in ("precision", "recall", "f_0.4", "f1", "one_tree")))


def partial_parsing(fit: Runs) -> Table:
    yield ["treebank", "grammar", "θ", "rules", "precision", "recall", "F 0.4", "F1", "one tree"]
    for name in (_KOREAN, _SINICA, _CRAFT):
        train = _sample(fit, "train", _PARTIAL_TREES) if name == _CRAFT else _trees(name, "train")
        model = hanlex.load(fit("parse/partial", train))
        records = model.read(_test(fit, name))
        for verify in ("groups", "rules"):
            for theta in _THETAS if name == _KOREAN else (6, 11, 26):
                row = _parseval(model, records, verify=verify, theta=theta)
                yield [name, verify, theta, sum(rule["builds"] != "nothing" for rule in model.table()), *row]
        yield [name, "baseline", "", "", *_parseval(model, records, verify="nothing")]
        plain = _parseval(model, records, verify="groups", theta=11, underspecify=False)
        yield [name, "groups, not underspecified", 11, "", *plain]
        if name == _KOREAN:
            shallow = hanlex.load(fit("parse/partial", train, deep=False, verify="groups"))
            yield [name, "groups, depth 1", 11, "", *_parseval(shallow, records)]


def full_parsing(fit: Runs) -> Table:
    yield ["treebank", "vertical", "horizontal", "precision", "recall", "F 0.4", "F1", "one tree"]
    for name in (_KOREAN, _SINICA, _CRAFT):
        for vertical, horizontal in ((1, 1), (2, 1)):
            model = hanlex.load(fit("parse/pcfg", _trees(name, "train"), vertical=vertical, horizontal=horizontal))
            yield [name, vertical, horizontal, *_parseval(model, model.read(_test(fit, name)))]


def transformations(fit: Runs) -> Table:
    """As the paper's parsers, this one does not see the spaces."""
    yield ["steps", "F1", "from level .25", "from .5", "from .75", "F1 with function tags"]
    for steps in range(STEPS + 1):
        plain, tagged = (
            scores(
                fit("parse/pcfg", _trees(_KOREAN, "train"), transform=steps, function_tags=kept, spaces=False),
                _test(fit, _KOREAN),
            )
            for kept in (False, True)
        )
        yield [steps, plain[0], *plain[-3:], tagged[0]]


def splitting(fit: Runs) -> Table:
    """The paper leaves out sentences with commas."""
    lines = all_items(_trees(_CRAFT, fit.split))
    tests = _trees(_CRAFT, fit.split), fit.written("plain.mrg", [line for line in lines if "(, ,)" not in line])
    yield ["scheme", "SC", "coverage", "accuracy", "without commas: SC", "coverage", "accuracy"]
    for scheme in ("baseline", "constraints", "word-sets", "wide"):
        model = fit("split", _trees(_CRAFT, "train"), scheme=scheme, **({} if scheme == "wide" else {"threshold": 0}))
        yield [scheme, *(figure for test in tests for figure in scores(model, test))]


def _seconds(work: Callable[[], object]) -> float:
    return fastest({"": work}, 1)[""]


def nltk_speed(fit: Runs) -> Table:
    """The same binary rules and the same tags, on sentences of 10 to 15 words."""
    from nltk import PCFG, Nonterminal, ProbabilisticProduction, ViterbiParser

    model = hanlex.load(fit("parse/pcfg", _sample(fit, "train", 2000), smoothing=1e12))
    pcfg, start = model.module, Nonterminal("start")
    rules = zip(pcfg.grammar.rules.tolist(), pcfg.grammar.weights.double().exp().tolist(), strict=True)
    tops = enumerate(pcfg.as_top.double().softmax(0).tolist())
    productions = [
        *(ProbabilisticProduction(Nonterminal(a), [Nonterminal(b), Nonterminal(c)], prob=p) for (a, b, c), p in rules),
        *(
            ProbabilisticProduction(Nonterminal(number), [symbol.tag], prob=1.0)
            for number, symbol in enumerate(pcfg.symbols)
            if symbol.tag
        ),
        *(ProbabilisticProduction(start, [Nonterminal(symbol)], prob=p) for symbol, p in tops if p),
    ]
    peer = ViterbiParser(PCFG(start, productions), max_time=None)
    items = map(tagged_item, model.read(_test(fit, _CRAFT)))
    tags = set(pcfg.tags.entries)
    short = [item for item in items if 10 <= len(item["words"]) <= 15 and set(item["pos"]) <= tags][:10]
    model.predict(short)
    ours = _seconds(lambda: model.predict(short))
    theirs = _seconds(lambda: [list(peer.parse(sentence["pos"])) for sentence in short])
    yield ["rules", "sentences", "NLTK: s", "hanlex: s", "ratio"]
    yield [len(pcfg.grammar.rules), len(short), f"{theirs:.1f}", f"{ours:.3f}", f"{theirs / ours:.0f}x"]


def partial_speed(fit: Runs) -> Table:
    model = hanlex.load(fit("parse/partial", _trees(_KOREAN, "train"), theta=26))
    items = list(map(tagged_item, model.read(_test(fit, _KOREAN))))
    flat = {key: [value for item in items for value in item[key]] for key in items[0]}
    model.predict(items)
    yield ["morphemes in a sentence", "µs for each"]
    for size in (10, 40, 160, 640, 2560):
        cut = [{key: group[first : first + size] for key, group in flat.items()} for first in range(0, 5120, size)]
        yield [size, f"{1e6 * _seconds(partial(model.predict, cut)) / 5120:.0f}"]


def split_savings(fit: Runs) -> Table:
    """Sentences of 16 to 40 words. Time includes the splitter's; memory is that of the charts, summed."""
    train = _sample(fit, "train", 6000)
    model, splitter = hanlex.load(fit("parse/pcfg", train)), fit("split", train)
    records = [parsed for parsed in model.read(_test(fit, _CRAFT)) if 15 < len(parsed.tree.leaves()) <= 40]
    cells: list[int] = []
    model.module.grammar.register_forward_hook(lambda _, given, chart: cells.append(chart.cells.numel()))
    yield ["parser", "sentences", "s", "chart MB", "F1"]
    for name, path in (("whole", None), ("split", str(splitter))):
        model.module.adjust({"splitter": path})
        model.score(records[:3])
        cells.clear()
        start, f1 = time.perf_counter(), model.score(records).metrics["f1"]
        yield [
            name,
            len(records),
            f"{time.perf_counter() - start:.1f}",
            f"{sum(cells) * torch.float32.itemsize / 2**20:.0f}",
            *percent(f1),
        ]


if __name__ == "__main__":
    use_one_thread()
    print_tables(
        __doc__, partial_parsing, full_parsing, transformations, splitting, nltk_speed, partial_speed, split_savings
    )
