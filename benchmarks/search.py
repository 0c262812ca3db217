"""`search` against bm25s and Tantivy: scores, queries a second on one thread, and the cost of a large index.

python benchmarks/search.py [TABLE...]    # HANLEX_DATA names the folder of data sets
"""

import json
import re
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
from hanlex.data.records.text_items import texts_of
from hanlex.data.resources.cmudict import plain_words
from hanlex.eval.tasks import TASKS

Search = Callable[[Sequence[str], int], Any]  # gives the ids and the scores of each query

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
        yield from _against_peers(fit, name)


def unspaced(fit: Runs) -> Table:
    """bm25s has the words of jieba or the morphemes of Kiwi, without marks."""
    import jieba
    import kiwipiepy

    kiwi = kiwipiepy.Kiwi()
    cutters: dict[str, Callable[[str], list[str]]] = {
        "ir-capretrieval-zh": jieba.lcut,
        "ir-autorag-ko": lambda text: [token.form for token in kiwi.tokenize(text)],
    }
    yield ["set", "system", "MAP", "nDCG@10", "MRR"]
    for name, cut in cutters.items():
        if judgements(name, fit.split).exists():
            for method in ("bm25", "hybrid"):
                model = hanlex.load(fit(f"search/{method}", data_set(name)))
                queries = model.read(judgements(name, fit.split))
                yield [name, method, *main_scores(model.score(queries).metrics)]
            yield [name, "bm25s", *main_scores(_scores_of(bm25s_search(data_set(name), cut), queries))]


def _scores_of(search: Search, queries: Sequence[Any]) -> dict[str, float]:
    def hits(items: Sequence[Any], top_k: int) -> list[Hits]:
        found = zip(*search(texts_of(items), top_k), strict=True)
        return [Hits(ids[scores > 0], scores[scores > 0]) for ids, scores in found]

    return TASKS["search"].score(hits, queries).metrics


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
    """Each figure is of a whole command, with its start."""
    yield [
        "documents",
        "method",
        "text MB",
        "build s",
        "peak MB",
        "index MB",
        "100 queries s",
        "peak MB",
        "add 100 s",
        "of a build",
    ]
    words = np.array(sorted(plain_words("cmudict")), dtype=object)
    generator = np.random.default_rng(0)
    generator.shuffle(words)
    zipf = (1 / np.arange(3, len(words) + 3)).cumsum()

    def text(size: int) -> str:
        drawn = words[zipf.searchsorted(generator.random(size) * zipf[-1])].tolist()
        return " ".join(" ".join(drawn[at : at + 25]) + "." for at in range(0, size, 25))

    command = [sys.executable, "-m", "hanlex"]
    queries = fit.written("queries.txt", (text(6) for _ in range(100)))

    def written(name: str, numbers: range) -> Path:
        with (path := fit.folder / name).open("w") as file:
            file.writelines(json.dumps({"id": number, "text": text(_WORDS_A_DOCUMENT)}) + "\n" for number in numbers)
        return path

    for size in SIZES:
        corpus, more, out = (
            written("documents.jsonl", range(size)),
            written("more.jsonl", range(size, size + 100)),
            fit.folder / "index",
        )
        built = run([*command, "fit", "--config=search", f"--data.train={corpus}", f"--out={out}", "--overwrite"], 1)
        searched, added = run([*command, "predict", out, queries], 1), run([*command, "index", "add", out, more], 1)
        megabytes = [path.stat().st_size / 2**20 for path in (corpus, out / "model.ckpt")]
        figures = megabytes[0], built.seconds, built.peak_megabytes, megabytes[1]
        yield [
            *(f"{size:,}", "hybrid", *(f"{figure:,.0f}" for figure in figures)),
            *(f"{searched.seconds:.1f}", f"{searched.peak_megabytes:,.0f}"),
            *(f"{added.seconds:.2f}", f"{added.seconds / built.seconds:.2%}"),
        ]


def _against_peers(fit: Runs, name: str) -> Table:
    models = {method: hanlex.load(fit(f"search/{method}", data_set(name))) for method in ("bm25", "hybrid")}
    if not (path := judgements(name, fit.split)).exists():
        return
    queries = models["bm25"].read(path)
    peers = {"bm25s": bm25s_search(data_set(name)), "Tantivy": tantivy_search(data_set(name))}
    texts = [query.text for query in queries[:500]]
    works: dict[str, Callable[[], object]] = {}
    for system, search in peers.items():
        works |= {system: partial(search, texts, 1000), f"{system} 10": partial(search, texts, 10)}
    for method, model in models.items():
        works |= {method: partial(model.retrieve, texts, 1000), f"{method} 10": partial(model.predict, texts, 10)}
    seconds = fastest(works, 5)
    judged = {system: _scores_of(search, queries) for system, search in peers.items()}
    for system, metrics in (
        judged | {method: model.score(queries).metrics for method, model in models.items()}
    ).items():
        speeds = [
            (len(texts) / seconds[system + top], seconds[f"bm25s{top}"] / seconds[system + top]) for top in ("", " 10")
        ]
        yield [
            name,
            system,
            *main_scores(metrics),
            *(cell for rate, ratio in speeds for cell in (f"{rate:,.0f}", f"{ratio:.2f}x")),
        ]


def bm25s_search(folder: Path, cut: Callable[[str], list[str]] | None = None) -> Search:
    import bm25s
    import Stemmer

    documents, index = read_collection(folder, ReadOptions()), bm25s.BM25()
    ids = np.array([document.id for document in documents], dtype=object)
    options = {"stopwords": "en", "stemmer": Stemmer.Stemmer("english"), "show_progress": False}

    def terms(texts: Sequence[str]) -> Any:
        if cut:
            return [[word.lower() for word in cut(text) if any(map(str.isalnum, word))] for text in texts]
        return bm25s.tokenize(list(texts), return_ids=False, **options)

    index.index(terms([document.text for document in documents]), show_progress=False)

    def search(texts: Sequence[str], top_k: int) -> tuple[np.ndarray, np.ndarray]:
        found, scores = index.retrieve(terms(texts), k=min(top_k, len(ids)), show_progress=False)
        return ids[found], scores

    return search


def tantivy_search(folder: Path) -> Search:
    """With its English stop words and stems. It gives ids and scores, as bm25s does."""
    import tantivy

    documents = read_collection(folder, ReadOptions())
    ids = np.array([document.id for document in documents], dtype=object)
    index = tantivy.Index(tantivy.SchemaBuilder().add_text_field("text", tokenizer_name="english").build())
    builder = tantivy.TextAnalyzerBuilder(tantivy.Tokenizer.simple())
    for step in (tantivy.Filter.lowercase(), tantivy.Filter.stopword("english"), tantivy.Filter.stemmer("english")):
        builder = builder.filter(step)
    index.register_tokenizer("english", builder.build())
    writer = index.writer(heap_size=2**29, num_threads=1)  # so that one segment has the documents in their order
    for document in documents:
        writer.add_document(tantivy.Document(text=document.text))
    writer.commit()
    index.reload()
    searcher = index.searcher()

    def search(texts: Sequence[str], top_k: int) -> tuple[list[np.ndarray], list[np.ndarray]]:
        queries = (index.parse_query(re.sub(r"\W+", " ", text.lower()), ["text"]) for text in texts)
        found = [searcher.search(query, top_k, count=False).hits for query in queries]
        return [ids[[place.doc for _, place in hits]] for hits in found], [
            np.array([score for score, _ in hits]) for hits in found
        ]

    return search


if __name__ == "__main__":
    use_one_thread()
    print_tables(__doc__, peer, unspaced, other_languages, scale)
