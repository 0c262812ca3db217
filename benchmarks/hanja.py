"""The Hanja methods on hanja-ko: scores, the paper's comparisons, and terms a second on one thread."""

import argparse
import tempfile
import time
from pathlib import Path
from typing import Any

import torch
from measure import data_set, percent

import hanlex
from hanlex.commands.printing import print_table
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.pairs import read_pairs

QUIET = {"enable_progress_bar": False}
TERM_METRICS = ("accuracy", "character_accuracy", "similarity")
LATTICE_VARIANTS: dict[str, list[dict[str, Any]]] = {
    "D": [{}, {"pos": "nouns"}, {"pos": "none"}, {"level": "word"}, {"transfer_weight": 0.5}],
    "U": [{}],
    "C": [{}],
    "DU": [{"transfer_weight": weight} for weight in (0, 0.2, 0.5, 0.8, 1)],
    "DUC": [{}, {"level": "word"}],
}


def methods(data: Path, folder: Path) -> None:
    rows = [["method", "terms", "characters", "similarity", "medical", "text F", "text word F1", "back", "terms/s"]]
    for method in ("dictionary", "lattice", "hybrid"):
        hanlex.fit(f"hanja/{method}", data / "train.tsv.gz", data / "dev.tsv.gz", folder / method, trainer=QUIET)
        model = hanlex.load(folder / method)
        terms, medical, text = (
            model.evaluate(data / f"{name}.tsv.gz")["metrics"] for name in ("test", "test-medical", "test-text")
        )
        back = model.evaluate(data / "test.tsv.gz", columns="target,source")["metrics"]
        words = [entry.source for name in ("dev", "test") for entry in model.read(data / f"{name}.tsv.gz")]
        threads = torch.get_num_threads()
        torch.set_num_threads(1)
        start = time.perf_counter()
        model.predict(words, top_k=1)
        speed = len(words) / (time.perf_counter() - start)
        torch.set_num_threads(threads)
        shares = (
            *(terms[name] for name in TERM_METRICS),
            medical["accuracy"],
            text["character_f"],
            text["word_f1"],
            back["accuracy"],
        )
        rows.append([method, *percent(*shares), f"{speed:,.0f}"])
    print_table(rows)


def lattice(data: Path, folder: Path) -> None:
    """The user data are the dev terms, and the Chinese is the parallel corpus's."""
    parts = data_set("parallel-en-zh").glob("*.tsv.gz")
    chinese = (pair.targets[0] for part in sorted(parts) for pair in read_pairs(part, ReadOptions()))
    (folder / "chinese.txt").write_text("\n".join(chinese), encoding="utf-8")
    files = {"user_data": data / "dev.tsv.gz", "chinese": folder / "chinese.txt"}
    rows = [["sources", "settings", "terms", "characters", "similarity"]]
    for sources, variants in LATTICE_VARIANTS.items():
        hanlex.fit(
            "hanja/lattice",
            data / "train.tsv.gz",
            out=folder / sources,
            model=files | {"sources": sources},
            trainer=QUIET,
        )
        for settings in variants:
            metrics = hanlex.load(folder / sources, **settings).evaluate(data / "test.tsv.gz")["metrics"]
            rows.append([sources, str(settings), *percent(*(metrics[name] for name in TERM_METRICS))])
    print_table(rows)


def main() -> None:
    tables = {"methods": methods, "lattice": lattice}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", nargs="+", default=list(tables), choices=list(tables))
    for name in parser.parse_args().tables:
        with tempfile.TemporaryDirectory() as folder:
            tables[name](data_set("hanja-ko"), Path(folder))


if __name__ == "__main__":
    main()
