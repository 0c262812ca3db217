"""Exported transliterators beside Phonetisaurus on one core: the whole command, the first answer, and accuracy.

The first answer is the whole command for one word, beside a Python that only imports torch. All take turns.
Each model is exported as it was trained, and again with a narrower search.
"""

import argparse
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from measure import Measured, data_set, percent, run, write_lines
from transliterate import Hanlex, Phonetisaurus, System, score, speed_words

import hanlex
from hanlex.commands.printing import print_table
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.pairs import read_pairs

_TORCH = "import torch"
# Chosen on the dev set of translit-en-ko.
_NARROW: dict[str, dict[str, Any]] = {
    "hybrid": {"beam": 8, "margin": 10.0, "rescoring_margin": 2.0},
    "joint-ngram": {"margin": 8.0},
}


def exported(runs: Sequence[Path], folder: Path) -> Iterator[Hanlex]:
    for number, path in enumerate(runs):
        method = hanlex.load(path).method
        for settings in [{}, _NARROW[method]] if method in _NARROW else [{}]:
            system = Hanlex(f"bundle-{number}-{len(settings)}", folder)
            system.name = " ".join([method, *(f"{name}={value:g}" for name, value in settings.items())])
            hanlex.load(path, **settings).export(system.folder, overwrite=True)
            yield system


def benchmark(runs: Sequence[Path], data: Path, split: str, repeats: int, folder: Path) -> None:
    test = read_pairs(data / f"{split}.tsv.gz", ReadOptions())
    words = speed_words(data, test)
    many, one = write_lines(folder / "many.txt", words), write_lines(folder / "one.txt", words[:1])
    peer = Phonetisaurus(folder)
    if not (folder / "train" / "model.fst").exists():
        peer.train(data)
    peer.learn_format(data)
    systems: list[System] = [peer, *exported(runs, folder)]

    commands: dict[object, Callable[[], Measured]] = {_TORCH: partial(run, [sys.executable, "-c", _TORCH], 1)}
    commands |= {(system, path): partial(system.apply, path, 1, 1) for system in systems for path in (many, one)}
    rounds = [{key: command().seconds for key, command in commands.items()} for _ in range(repeats)]
    best = {key: min(seconds[key] for seconds in rounds) for key in commands}

    rows: list[Any] = [("system", "top-1", "all words s", "speed to Phonetisaurus", "first answer s", "time to torch")]
    for system in systems:
        accuracy = percent(score(system, test, folder)["accuracy"])
        whole, first = best[system, many], best[system, one]
        figures = whole, best[peer, many] / whole, first, first / best[_TORCH]
        rows.append((system.name, *accuracy, *(f"{figure:.2f}" for figure in figures)))
    print(f"{data.name}: top-1 on {len(test):,} {split} words, and {len(words):,} words timed, fastest of {repeats}")
    print(f"Importing torch takes {best[_TORCH]:.2f} s.")
    print_table(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", nargs="+", type=Path, help="folders that `hanlex fit` wrote")
    parser.add_argument("--data", default="translit-en-ko", help="the folder in $HANLEX_DATA that they were trained on")
    parser.add_argument("--split", default="test", choices=["dev", "test"], help="tune on dev only")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--keep", type=Path, help="a folder in which to keep Phonetisaurus's model for the next run")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(given.keep or scratch, given.data).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        benchmark(given.runs, data_set(given.data), given.split, given.repeats, folder)


if __name__ == "__main__":
    main()
