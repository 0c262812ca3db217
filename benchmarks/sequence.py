"""The `crf` methods against CRFsuite and jieba: score, training time, tagging speed and memory, on one thread.

python benchmarks/sequence.py [--sets NAME...]    # HANLEX_DATA names the folder of data sets
"""

import argparse
import json
import logging
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from measure import data_set, fastest, run

from hanlex.commands.printing import print_table
from hanlex.data.formats.reading import ReadOptions
from hanlex.eval.tasks import TASKS
from hanlex.text.sentences import Sentence


class Benchmark(NamedTuple):
    task: str
    folder: str
    suffix: str
    template: str  # the peer's

    def file(self, split: str) -> Path:
        return data_set(self.folder) / f"{split}.{self.suffix}.gz"

    def read(self, split: str) -> list[Sentence]:
        return TASKS[self.task].read(self.file(split), ReadOptions())


SETS = {
    f"{one.task}/{one.folder}": one
    for one in (
        Benchmark("segment", "zh-gsd", "seg.txt", "C"),
        Benchmark("segment", "zh-peoples-daily", "seg.txt", "C"),
        Benchmark("segment", "ja-gsd", "seg.txt", "C"),
        Benchmark("segment", "ko-kaist", "seg.txt", "C"),
        Benchmark("tag", "zh-gsd", "conllu", "W"),
        Benchmark("chunk", "en-conll2000", "conll", "WP"),
        Benchmark("chunk", "ko-chunk-kmou", "conll", "WP"),
        Benchmark("ner", "zh-ner-gsdsimp", "conll", "C"),
        Benchmark("ner", "ko-ner-klp2016", "conll", "WP"),
        Benchmark("ner", "ko-ner-kmou", "conll", "WP"),
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sets", nargs="+", choices=list(SETS), default=list(SETS))
    parser.add_argument("--worker", nargs=2, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.worker:
        step, folder = given.worker
        print(json.dumps(_STEPS[step](SETS[given.sets[0]], Path(folder))))
        return
    header = ["set", "hanlex", "CRFsuite", "fewer errors", "training s", "faster", "with start-up", "MB"]
    rows = [[*header, "thousand tokens/s", "faster", "than jieba"]]
    for name in given.sets:
        with tempfile.TemporaryDirectory() as folder:
            ran = {
                step: run([sys.executable, __file__, "--sets", name, "--worker", step, folder], 1) for step in _STEPS
            }
        ours, theirs, tagging = (json.loads(one.output) for one in ran.values())
        scores, speeds = tagging["scores"], tagging["speeds"]
        rows.append(
            [
                name,
                f"{100 * scores['hanlex']:.2f}",
                f"{100 * scores['crfsuite']:.2f}",
                f"{1 - (1 - scores['hanlex']) / (1 - scores['crfsuite']):.0%}",
                f"{ours:.1f}",
                f"{theirs / ours:.1f}x",
                f"{ran['crfsuite'].seconds / ran['hanlex'].seconds:.1f}x",
                f"{ran['hanlex'].peak_megabytes:.0f}",
                f"{speeds['hanlex'] / 1000:.0f}",
                f"{speeds['hanlex'] / speeds['crfsuite']:.1f}x",
                f"{speeds['hanlex'] / speeds['jieba']:.1f}x" if "jieba" in speeds else "",
            ]
        )
        print(*rows[-1], file=sys.stderr)
    print_table(rows)


def _train_hanlex(benchmark: Benchmark, folder: Path) -> float:
    """From the file to a saved model, as for the peer."""
    from hanlex.train.cli import fit

    start = time.perf_counter()
    fit([f"--config={benchmark.task}", f"--data.train={benchmark.file('train')}", f"--out={folder / 'run'}"])
    return time.perf_counter() - start


def _train_crfsuite(benchmark: Benchmark, folder: Path) -> float:
    import crfsuite_peer

    start = time.perf_counter()
    crfsuite_peer.train(benchmark.task, benchmark.template, benchmark.read("train"), folder / "model.crfsuite")
    return time.perf_counter() - start


def _tag(benchmark: Benchmark, folder: Path) -> dict[str, dict[str, float]]:
    """hanlex gives spans with offsets and confidences. The peers give only tags or words."""
    import crfsuite_peer

    import hanlex

    task, test, model = TASKS[benchmark.task], benchmark.read("test"), hanlex.load(folder / "run")
    peer = crfsuite_peer.open_tagger(benchmark.template, folder / "model.crfsuite")
    if benchmark.template == "W":
        model = hanlex.load(folder / "run", analyzer="whitespace")
    items = [_as_strings(one, benchmark.template) for one in test]
    taggers: dict[str, Callable[[], Any]] = {"hanlex": lambda: model.predict(items), "crfsuite": lambda: peer(test)}
    if benchmark.task == "segment" and benchmark.folder.startswith("zh"):
        import jieba

        jieba.setLogLevel(logging.WARNING)
        taggers["jieba"] = lambda: [jieba.lcut(text) for text in items]
    seconds = fastest(taggers)
    tags = peer(test)
    results = [crfsuite_peer.as_result(benchmark.task, *pair) for pair in zip(test, tags, strict=True)]
    scores = {"hanlex": model.score(test), "crfsuite": task.score(lambda *_: results, test)}
    return {
        "scores": {name: next(iter(one.metrics.values())) for name, one in scores.items()},
        "speeds": {name: sum(map(len, tags)) / taken for name, taken in seconds.items()},
    }


def _as_strings(sentence: Sentence, template: str) -> str | dict[str, Any]:
    if template != "WP":
        return sentence.text if template == "C" else " ".join(sentence.words)
    spaces = [end < start for end, start in zip(sentence.ends, [*sentence.starts[1:], 0], strict=True)]
    return {"words": sentence.words, "pos": sentence.pos, "space": spaces}


_STEPS: dict[str, Callable[[Benchmark, Path], object]] = {
    "hanlex": _train_hanlex,
    "crfsuite": _train_crfsuite,
    "tag": _tag,
}

if __name__ == "__main__":
    main()
