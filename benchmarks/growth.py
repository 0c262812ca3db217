"""What ten times the input costs each task: as more items, as one long item, and as a larger file to count.

python benchmarks/growth.py [TABLE...]
"""

import json
import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from measure import data_set, run, use_one_thread
from runs import Runs, Table, print_tables

import hanlex
from hanlex.data.formats.reading import read_whole
from hanlex.eval.tasks import TASKS
from hanlex.text.sentences import text_of

_ROOT = Path(__file__).resolve().parent.parent
_EXAMPLES = _ROOT / "tests" / "examples"
_SHARED = {"new-words": "tag", "entity-type": "ner", "senses": "wsd", "collocations": "align", "split": "parse"}
_TAKE_TEXT = ("parse", "ellipsis")  # beside the items that they are scored on
_CHARACTERS = 5000


def predicting(fit: Runs) -> Table:
    """For the tasks that take texts, with models of the tests' examples. Memory is Python's and NumPy's."""
    yield ["task", *(f"{what}: {cost}" for what in ("items", "one text", "ㅠ") for cost in ("time", "memory"))]
    for name, task in TASKS.items():
        folder = _EXAMPLES / _SHARED.get(name, name)
        train = _ROOT / "examples" / "clinic" / "services.yaml" if name == "dialog" else next(folder.glob("train*"))
        model = hanlex.load(fit(name, train, "--trainer.max_epochs=1"))
        items = [task.item(record) for record in model.read(next(folder.glob("test*")))]
        items = list(map(_text, items)) if task.shape == "spans" or name in _TAKE_TEXT else items
        if not (isinstance(items[0], str) or name == "mine-names"):
            continue
        row = [name]
        for make in (_many, _long, _run_of_one):
            small, large = (_cost(partial(model.predict, make(items, size * _CHARACTERS))) for size in (1, 10))
            row += [f"{after / before:.1f}x" for before, after in zip(small, large, strict=True)]
        yield row


def streaming(fit: Runs) -> Table:
    """The file is a training set repeated. Memory is the whole process's."""
    yield ["command", "MB of file", "s", "peak MB", "ten times the file: s", "peak MB"]
    file, out, command = fit.folder / "file", fit.folder / "run", [sys.executable, "-m", "hanlex"]
    fitting = [*command, "fit", f"--data.train={file}", f"--out={out}", "--overwrite", "--config"]
    for name, source, args in (
        ("fit segment/longest-match", "zh-gsd/train.seg.txt.gz", [*fitting, "segment/longest-match"]),
        ("fit tag/bigram", "zh-peoples-daily/dev.pos.txt.gz", [*fitting, "tag/bigram", "--model.analyzer=whitespace"]),
        ("predict tag/bigram", "zh-gsd/train.seg.txt.gz", [*command, "predict", out, file]),
        (
            "fit classify/naive-bayes",
            "zh-hotel-reviews/dev.tsv.gz",
            [*fitting, "classify/naive-bayes", "--model.analyzer=plain"],
        ),
    ):
        folder, own = source.split("/")
        text = "".join(f"{line}\n" for line in read_whole(data_set(folder) / own))
        copies = 2**20 // len(text.encode()) + 1
        costs: list[float] = []
        for times in (1, 10):
            file.write_text(text * copies * times, encoding="utf-8")
            costs += run(args, 1)[1:]
        yield [name, f"{len(text.encode()) * copies / 2**20:.1f}", *(f"{cost:.0f}" for cost in costs)]


def _text(item: Any) -> str:
    return item.get("text") or " ".join(item["words"]) if isinstance(item, dict) else text_of(item)


def _many(items: list[Any], characters: int) -> list[Any]:
    return items * (characters // len(json.dumps(items, ensure_ascii=False)) + 1)


def _long(items: list[Any], characters: int) -> list[Any]:
    texts = " ".join(item if isinstance(item, str) else item["translation"] for item in items)
    return _as_item(items, (texts * (characters // len(texts) + 1))[:characters])


def _run_of_one(items: list[Any], characters: int) -> list[Any]:
    return _as_item(items, "ㅠ" * characters)


def _as_item(items: list[Any], text: str) -> list[Any]:
    return [text if isinstance(items[0], str) else items[0] | {"translation": text}]


def _cost(work: Callable[[], object]) -> tuple[float, int]:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    start = time.perf_counter()
    work()
    return time.perf_counter() - start, peak


if __name__ == "__main__":
    use_one_thread()
    print_tables(__doc__, predicting, streaming)
