"""The Hanja methods on hanja-ko: scores and speed, the ready model on running text, and the paper's comparisons."""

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
from hanlex.data.public.recipes import recipe_named
from hanlex.data.records.hanja_entries import HAN_RUN
from hanlex.data.records.pairs import read_pairs

QUIET = {"enable_progress_bar": False}
NEWS = Path(__file__).resolve().parents[1] / "tests" / "examples" / "hanja" / "news.tsv"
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


def running_text(data: Path, folder: Path) -> None:
    """The news converts every Sino-Korean word, so what is converted beyond it is a native word, a loan or a name."""
    recipe = recipe_named("hanja")
    start = time.perf_counter()
    training = recipe.prepare({name: data_set(name) for name in recipe.data_sets}, folder)
    ready = hanlex.fit(recipe.config, training.train, training.dev, model=dict(training.settings), trainer=QUIET)
    print(f"The ready model took {time.perf_counter() - start:.0f} s to build.")
    models = {"ready": ready}
    for name, context in (("dictionary only", True), ("dictionary only, no context", False)):
        settings = {"context": context}
        models[name] = hanlex.fit("hanja", data / "train.tsv.gz", data / "dev.tsv.gz", model=settings, trainer=QUIET)
    legal = data_set("hanja-ko-text") / "test.tsv.gz"
    rows = [["model", "terms", "legal Hanja", "news Hanja", "news sentences", "news Hangul converted", "characters/s"]]
    for name, model in models.items():
        terms = model.evaluate(data / "test.tsv.gz")["metrics"]
        news = model.evaluate(NEWS)["metrics"]
        start = time.perf_counter()
        law = model.evaluate(legal)["metrics"]
        seconds = time.perf_counter() - start
        speed = sum(len(entry.source) for entry in model.read(legal)) / seconds
        shares = terms["accuracy"], law["hanja_accuracy"], news["hanja_accuracy"], news["accuracy"]
        rows.append([name, *percent(*shares), wrongly_converted(model), f"{speed:,.0f}"])
    print_table(rows)


def wrongly_converted(model: hanlex.Model) -> str:
    """Of the syllables that the news leaves in Hangul, those that got Hanja."""
    entries = model.read(NEWS)
    outputs = "".join(result["output"] or "" for result in model.predict([entry.source for entry in entries], top_k=1))
    targets = "".join(entry.targets[0] for entry in entries)
    written = [output for output, target in zip(outputs, targets, strict=True) if "가" <= target <= "힣"]
    return f"{sum(bool(HAN_RUN.match(output)) for output in written)} of {len(written)}"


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
    tables = {"methods": methods, "text": running_text, "lattice": lattice}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", nargs="+", default=list(tables), choices=list(tables))
    for name in parser.parse_args().tables:
        with tempfile.TemporaryDirectory() as folder:
            tables[name](data_set("hanja-ko"), Path(folder))


if __name__ == "__main__":
    main()
