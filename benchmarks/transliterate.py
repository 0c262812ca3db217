"""hanlex and Phonetisaurus in turn on the same files: scores, training cost, speed and peak memory.

Each system runs as its own command. Speed is the number of words over the time for all of them less the time for
one, so that start-up is reported apart.
"""

import argparse
import gzip
import json
import os
import random
import re
import sys
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import phonetisaurus
from measure import Measured, data_set, percent, run, write_lines

from hanlex.commands.printing import print_table
from hanlex.core.results import Ranking, ranking
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.public.upstream import as_table, by_split
from hanlex.data.records.pairs import Pair, read_name_pairs, read_pairs
from hanlex.data.resources.cmudict import cmudict
from hanlex.eval.tasks import TASKS
from hanlex.text import hangul

SPEED_WORDS = 20_000
REPEATS = 3


class Hanlex:
    threads = (1, 2)

    def __init__(self, method: str, folder: Path) -> None:
        self.name, self.folder = method, folder / method
        self.command = [sys.executable, "-m", "hanlex"]

    def train(self, data: Path) -> Measured:
        files = ["--data.train", data / "train.tsv.gz", "--data.dev", data / "dev.tsv.gz"]
        options = ["--config", f"transliterate/{self.name}", "--out", self.folder, "--overwrite"]
        return run([*self.command, "fit", *options, *files], threads=2)

    def apply(self, words: Path, top_k: int, threads: int) -> Measured:
        return run([*self.command, "predict", self.folder, words, "--top-k", top_k, "--format", "jsonl"], threads)

    def parse(self, output: str, words: Sequence[str]) -> list[Ranking]:
        return [json.loads(line) for line in output.splitlines()]


class Phonetisaurus:
    """An 8-gram with deletions, over jamo without the silent initial, which is its best setting for Korean."""

    name = "Phonetisaurus"
    threads = (1,)

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.environment = phonetisaurus.guess_environment()
        self.environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{self.environment['PATH']}"

    def learn_format(self, data: Path) -> list[Pair]:
        pairs = read_pairs(data / "train.tsv.gz", ReadOptions())
        self.is_spaced = sum(" " in pair.targets[0] for pair in pairs) > len(pairs) / 2  # as phonemes are
        return pairs

    def train(self, data: Path) -> Measured:
        pairs = self.learn_format(data)
        symbols = str.split if self.is_spaced else hangul.to_jamo
        lines = (f"{pair.source}\t{' '.join(symbols(target))}" for pair in pairs for target in pair.targets)
        lexicon = write_lines(self.folder / "lexicon.txt", list(lines))
        return run(["phonetisaurus-train", "--lexicon", lexicon, "--seq2_del"], 1, self.environment, self.folder)

    def apply(self, words: Path, top_k: int, threads: int) -> Measured:
        options = [f"--model={self.folder / 'train' / 'model.fst'}", f"--nbest={top_k}", f"--wordlist={words}"]
        return run(["phonetisaurus-g2pfst", *options], threads, self.environment)

    def parse(self, output: str, words: Sequence[str]) -> list[Ranking]:
        candidates = defaultdict(list)
        for line in output.splitlines():
            word, cost, symbols = line.split("\t")
            text = symbols if self.is_spaced else hangul.from_jamo(symbols.replace(" ", ""))
            candidates[word].append((text, -float(cost)))
        return [ranking(word, candidates[word]) for word in words]


System = Hanlex | Phonetisaurus


def score(system: System, test: Sequence[Pair], folder: Path) -> dict[str, float]:
    def predict(words: Sequence[str], top_k: int) -> list[Ranking]:
        return system.parse(system.apply(write_lines(folder / "test.txt", words), top_k, 2).output, words)

    return TASKS["transliterate"].score(predict, test).metrics


def cmudict_splits(data: Path, folder: Path) -> Path:
    """Its words of plain letters with all their pronunciations, less stress. A twentieth is test, and as much dev."""
    pairs = read_name_pairs(data / "cmudict.dict.gz", ReadOptions())
    rows = (
        (pair.source, re.sub(r"\d", "", target)) for pair in pairs if pair.source.isalpha() for target in pair.targets
    )
    for split, split_rows in by_split(((row[0], row) for row in rows), 20).items():
        (folder / f"{split}.tsv.gz").write_bytes(gzip.compress(as_table(("source", "target"), split_rows).encode()))
    return folder


def speed_words(data: Path, test: Sequence[Pair]) -> list[str]:
    """Distinct and unseen in training: the test words, filled up from CMUdict."""
    trained = {pair.source for pair in read_pairs(data / "train.tsv.gz", ReadOptions())}
    others = [word for word in cmudict() if word.isalpha() and word not in trained]
    random.Random(0).shuffle(others)
    return list(dict.fromkeys([pair.source for pair in test] + others))[:SPEED_WORDS]


def benchmark(data: Path, methods: Sequence[str], split: str, folder: Path, timed: bool) -> None:
    test = read_pairs(data / f"{split}.tsv.gz", ReadOptions())
    words = speed_words(data, test)
    many, one = write_lines(folder / "many.txt", words), write_lines(folder / "one.txt", words[:1])
    systems: list[System] = [Phonetisaurus(folder), *(Hanlex(method, folder) for method in methods)]
    training = [system.train(data) for system in systems]

    scores: list[Any] = [("system", "top-1", "top-5", "char", "mean F", "MRR", "train s", "train MB")]
    for system, trained in zip(systems, training, strict=True):
        metrics = percent(*list(score(system, test, folder).values())[:5])
        scores.append((system.name, *metrics, f"{trained.seconds:.0f}", f"{trained.peak_megabytes:.0f}"))
    print(f"\n{data.name}, {len(test):,} {split} words")
    print_table(scores)
    if not timed:
        return

    speeds: list[Any] = [("system", "threads", "words/s", "ratio", "start-up s", "ratio with start-up", "MB")]
    peer = None
    for system in systems:
        start_up = min(system.apply(one, 1, 1).seconds for _ in range(REPEATS))
        for threads in system.threads:
            best = min((system.apply(many, 1, threads) for _ in range(REPEATS)), key=lambda each: each.seconds)
            working = best.seconds - start_up
            peer = peer or (working, best.seconds)
            rates = f"{len(words) / working:,.0f}", f"{peer[0] / working:.2f}"
            whole = f"{start_up:.1f}", f"{peer[1] / best.seconds:.2f}"
            speeds.append((system.name, threads, *rates, *whole, f"{best.peak_megabytes:.0f}"))
    print(f"\n{len(words):,} words, best candidate only, fastest of {REPEATS} runs")
    print_table(speeds)
    sys.stdout.flush()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=["translit-en-ko"], help="folders in $HANLEX_DATA")
    parser.add_argument("--methods", nargs="*", default=["joint-ngram", "neural", "hybrid"])
    parser.add_argument("--split", default="test", choices=["dev", "test"], help="tune on dev only")
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the trained models")
    parser.add_argument("--scores-only", action="store_true", help="leave out the speeds")
    given = parser.parse_args()
    for name in given.sets:
        data = data_set(name)
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(given.keep or scratch, name).resolve()
            folder.mkdir(parents=True, exist_ok=True)
            data = cmudict_splits(data, folder) if name == "cmudict" else data
            benchmark(data, given.methods, given.split, folder, not given.scores_only)


if __name__ == "__main__":
    main()
