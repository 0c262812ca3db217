"""The `transformer` methods beside the fast ones, and fast ones distilled from them. It downloads the default encoders.

python benchmarks/encoders.py [spans] [classifiers] [distilled] [--keep DIR] [--split dev]    # hours on a CPU
"""

import argparse
import gzip
import json
import random
import shutil
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from measure import data_set, percent, write_lines
from runs import Table, train

import hanlex
from hanlex.cli import main as command_line
from hanlex.commands.printing import print_table
from hanlex.data.formats.reading import ReadOptions
from hanlex.eval.tasks import task_named
from hanlex.text.han import simplified
from hanlex.text.sentence_splitting import sentences_of

# Each set's task, and the ending of its files' names.
_SPAN_SETS = {
    "zh-ner-gsdsimp": ("ner", "conll.gz"),
    "ko-ner-klp2016": ("ner", "conll.gz"),
    "zh-gsd": ("segment", "seg.txt.gz"),
}
_CLASS_SETS = dict.fromkeys(("zh-pchome-webdes", "ko-ynat", "zh-hotel-reviews"), ("classify", "tsv.gz"))
_SETS = _SPAN_SETS | _CLASS_SETS
_MOST_ROWS = 20_000  # of a classifier's training file
# For a set, its students, the sets that give raw text, and what puts that into its script.
_TEACHING: dict[str, tuple[tuple[str, ...], tuple[str, ...], Callable[[str], str]]] = {
    "zh-ner-gsdsimp": (("ner/crf", "ner/neural"), ("zh-cmrc2018", "zh-drcd"), simplified),
    "zh-gsd": (("segment/crf",), ("zh-drcd",), str),
}
# Runs with fewer epochs than their configs have, to save time.
_EPOCHS = {"zh-ner-gsdsimp.transformer": 2, "zh-hotel-reviews.transformer": 2, "zh-ner-gsdsimp.distilled.neural": 7}
_MOST_RAW = {"zh-ner-gsdsimp": 24_000, "zh-gsd": 12_000}  # sentences
_SHARED_CHARACTERS = 12  # in a row, with a dev or test sentence, leave a raw one out


class Models:
    """Each is trained once into the folder."""

    def __init__(self, folder: Path, split: str) -> None:
        self.folder, self.split = folder, split

    def data_flags(self, name: str) -> list[str]:
        source, dev = _file(name, "train"), _file(name, "dev")
        if name in _CLASS_SETS:
            header, *rows = gzip.decompress(source.read_bytes()).decode().removesuffix("\n").split("\n")
            kept = random.Random(0).sample(rows, _MOST_ROWS) if len(rows) > _MOST_ROWS else rows
            source = write_lines(self.folder / f"{name}.tsv", [header, *kept])
        return [str(source), *([f"--data.dev={dev}"] if dev.exists() else [])]

    def trained(self, name: str, method: str) -> Path:
        if not ((run := self.folder / f"{name}.{method}") / "model.ckpt").exists():
            source, *flags = self.data_flags(name)
            train(f"{_SETS[name][0]}/{method}", source, run, "--resume", *flags, *_epochs(run))
        return run

    def score(self, name: str, run: Path) -> float:
        return next(iter(hanlex.load(run).evaluate(_file(name, self.split))["metrics"].values()))


def _file(name: str, split: str) -> Path:
    return data_set(name) / f"{split}.{_SETS[name][1]}"


def _epochs(run: Path) -> list[str]:
    return [f"--model.epochs={_EPOCHS[run.name]}"] if run.name in _EPOCHS else []


def spans(models: Models) -> Table:
    yield "set", "crf", "transformer"
    for name in _SPAN_SETS:
        yield name, *percent(*(models.score(name, models.trained(name, one)) for one in ("crf", "transformer")))


def classifiers(models: Models) -> Table:
    yield "set", "linear", "transformer", "gain"
    for name in _CLASS_SETS:
        if _file(name, models.split).exists():
            fast, slow = (models.score(name, models.trained(name, one)) for one in ("linear", "transformer"))
            yield name, *percent(fast, slow, slow - fast)


def distilled(models: Models) -> Table:
    yield "set", "student", "undistilled", "distilled"
    for name, (students, _, _) in _TEACHING.items():
        for student in students:
            run = distil(models, name, student)
            yield name, student, *percent(models.score(name, run / "undistilled"), models.score(name, run))


def distil(models: Models, name: str, student: str) -> Path:
    run = models.folder / f"{name}.distilled.{student.partition('/')[2]}"
    if not (run / "model.ckpt").exists():
        (run / "logs").mkdir(parents=True, exist_ok=True)
        (run / "config.yaml").touch()
        for labels in models.folder.glob(f"{name}.distilled.*/teacher-labels.jsonl"):  # another student's will do
            if not (run / labels.name).exists():
                shutil.copy(labels, run)
        raw = write_lines(models.folder / f"{name}.raw.txt", raw_sentences(name))
        source, *flags = models.data_flags(name)
        flags += [f"--config={student}", f"--data.train={source}", f"--data.unlabelled={raw}", f"--out={run}"]
        if command_line(["distill", str(models.trained(name, "transformer")), *flags, *_epochs(run), "--resume"]):
            raise SystemExit(1)
    return run


def raw_sentences(name: str) -> list[str]:
    _, sources, in_script = _TEACHING[name]
    task = task_named(_SETS[name][0])
    scored = (record.text for split in ("dev", "test") for record in task.read(_file(name, split), ReadOptions()))
    withheld = {run for text in scored for run in _runs(text)}
    paragraphs = (
        in_script(" ".join(paragraph["context"].split()))
        for source in sources
        for path in sorted(data_set(source).glob("*.json.gz"))
        for article in json.loads(gzip.decompress(path.read_bytes()))["data"]
        for paragraph in article["paragraphs"]
    )
    sentences = dict.fromkeys(sentence for text in paragraphs for sentence in sentences_of(text, 200))
    return [text for text in sentences if len(text) >= 5 and withheld.isdisjoint(_runs(text))][: _MOST_RAW[name]]


def _runs(text: str) -> Iterator[str]:
    text = simplified("".join(text.split()))
    return (text[at : at + _SHARED_CHARACTERS] for at in range(max(len(text) - _SHARED_CHARACTERS, 0) + 1))


def main() -> None:
    tables = {table.__name__: table for table in (spans, classifiers, distilled)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"any of {', '.join(tables)} (default: all)")
    parser.add_argument("--keep", type=Path, help="a folder for the models; those in it are not trained again")
    parser.add_argument("--split", choices=["dev", "test"], default="test", help="what to score (default: test)")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        (folder := given.keep or Path(scratch)).mkdir(parents=True, exist_ok=True)
        for name in given.tables or tables:
            print_table(list(tables[name](Models(folder, given.split))))


if __name__ == "__main__":
    main()
