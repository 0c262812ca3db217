"""`search` against bm25s: scores, queries a second on one thread, and the cost of a large index.

python benchmarks/search.py [TABLE...]    # HANLEX_DATA names the folder of data sets
"""

import json
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from measure import data_set, fastest, run, use_one_thread
from runs import Runs, Table, print_tables

import hanlex
from hanlex.core.results import Hits
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.collection import read_collection
from hanlex.data.resources.cmudict import plain_words
from hanlex.eval.tasks import TASKS

SIZES = (25_000, 250_000)
_WORDS_A_DOCUMENT = 375  # about 3 KB, as in the AP news that Lee, Kageura and Choi searched


def judgements(name: str, split: str) -> Path:
    return data_set(name) / "qrels" / f"{split}.tsv.gz"


def main_scores(metrics: dict[str, float]) -> list[str]:
    return [f"{metrics[name]:.3f}" for name in ("map", "ndcg@10", "mrr")]


def peer(fit: Runs) -> Table:
    """Both sides start from strings. bm25s gives arrays, as `retrieve` does; `predict` adds snippets."""
    yield ["set", "system", "MAP", "nDCG@10", "MRR", "queries/s, top 1,000", "ratio", "top 10 with snippets", "ratio"]
    for name in ("ir-cranfield", "ir-cisi", "qa-medquad"):
        yield from _against_bm25s(fit, name)


def other_languages(fit: Runs) -> Table:
    yield ["set", "system", "MAP", "nDCG@10", "MRR"]
    dictionary = data_set("dict-ko-en") / "pairs.tsv.gz"
    for name, queries in (
        ("ir-cisi", "queries.ko-mt"),
        ("ir-sib200-ko-en", "queries.ko"),
        ("zh-medical-faq", "queries"),
    ):
        for method in ("bm25", "hybrid"):
            model = hanlex.load(
                fit(f"search/{method}", data_set(name), dictionary=dictionary if "ko" in queries else "null")
            )
            report = model.evaluate(judgements(name, fit.split), queries=data_set(name) / f"{queries}.jsonl.gz")
            yield [f"{name}, {queries}", method, *main_scores(report["metrics"])]


def scale(fit: Runs) -> Table:
    yield ["documents", "method", "text MB", "indexing s", "peak MB", "index MB", "peak MB searching", "queries/s"]
    words = np.array(sorted(plain_words("cmudict")), dtype=object)
    generator = np.random.default_rng(0)
    generator.shuffle(words)
    zipf = (1 / np.arange(3, len(words) + 3)).cumsum()

    def text(size: int) -> str:
        drawn = words[zipf.searchsorted(generator.random(size) * zipf[-1])].tolist()
        return " ".join(" ".join(drawn[at : at + 25]) + "." for at in range(0, size, 25))

    corpus, command = fit.folder / "documents.jsonl", [sys.executable, "-m", "hanlex"]
    for name, count in (("one", 1), ("many", 501)):
        (fit.folder / name).write_text("".join(f"{text(6)}\n" for _ in range(count)))
    for size in SIZES:
        with corpus.open("w") as file:
            file.writelines(
                json.dumps({"id": number, "text": text(_WORDS_A_DOCUMENT)}) + "\n" for number in range(size)
            )
        out = fit.folder / "index"
        built = run([*command, "fit", "--config=search", f"--data.train={corpus}", f"--out={out}", "--overwrite"], 1)
        one, many = (run([*command, "predict", out, fit.folder / name], 1) for name in ("one", "many"))
        sizes = [path.stat().st_size / 2**20 for path in (corpus, out / "model.ckpt")]
        figures = (
            sizes[0],
            built.seconds,
            built.peak_megabytes,
            sizes[1],
            many.peak_megabytes,
            500 / (many.seconds - one.seconds),
        )
        yield [f"{size:,}", "hybrid", *(f"{figure:,.0f}" for figure in figures)]


def _against_bm25s(fit: Runs, name: str) -> Table:
    models = {method: hanlex.load(fit(f"search/{method}", data_set(name))) for method in ("bm25", "hybrid")}
    queries, search = models["bm25"].read(judgements(name, fit.split)), bm25s_search(data_set(name))
    texts = [query.text for query in queries[:500]]
    works: dict[str, Callable[[], object]] = {
        "bm25s": lambda: search(texts, 1000),
        "bm25s 10": lambda: search(texts, 10),
    }
    for method, model in models.items():
        works[method] = partial(model.retrieve, texts, 1000)
        works[f"{method} 10"] = partial(model.predict, texts, 10)
    seconds = fastest(works, 5)
    judged = {"bm25s": TASKS["search"].score(lambda items, top_k: list(map(Hits, *search(items, top_k))), queries)}
    for system, own in (judged | {method: model.score(queries) for method, model in models.items()}).items():
        speeds = [
            (len(texts) / seconds[system + top], seconds[f"bm25s{top}"] / seconds[system + top]) for top in ("", " 10")
        ]
        yield [
            name,
            system,
            *main_scores(own.metrics),
            *(cell for rate, ratio in speeds for cell in (f"{rate:,.0f}", f"{ratio:.2f}x")),
        ]


def bm25s_search(folder: Path) -> Callable[[Sequence[str], int], Any]:
    import bm25s
    import Stemmer

    documents, index = read_collection(folder, ReadOptions()), bm25s.BM25()
    ids = np.array([document.id for document in documents], dtype=object)
    options = {"stopwords": "en", "stemmer": Stemmer.Stemmer("english"), "show_progress": False}
    index.index(bm25s.tokenize([document.text for document in documents], **options), show_progress=False)

    def search(texts: Sequence[str], top_k: int) -> tuple[np.ndarray, np.ndarray]:
        found, scores = index.retrieve(
            bm25s.tokenize(list(texts), return_ids=False, **options), k=top_k, show_progress=False
        )
        return ids[found], scores

    return search


if __name__ == "__main__":
    use_one_thread()
    print_tables(__doc__, peer, other_languages, scale)
