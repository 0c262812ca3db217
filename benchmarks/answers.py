"""Question answering beside sentence retrieval.

python benchmarks/answers.py [TABLE...]    # HANLEX_DATA names the folder of data sets
"""

import json
from pathlib import Path
from statistics import fmean

from free_questions import free_question_sets, korquad
from measure import data_set, json_lines, percent
from runs import Runs, Table, print_tables, scores

import hanlex
from hanlex.core import limits
from hanlex.data.formats.reading import ReadOptions, read_whole
from hanlex.data.records.labelled_texts import read_labelled
from hanlex.eval.scores import f_measure, share

_PAPERS = {"by_document": False, "min_relevance": 0}
_QUESTIONS = (
    "Why do doctors cure patients?",
    "Why do doctors earn money?",
    "Why do patients pay money to doctors?",
    "Why does researcher read textbook?",
    "病人为什么付钱？",
)


def _stories(split: str) -> tuple[Path, Path]:
    folder = data_set("why-fairytaleqa")
    return folder / f"{split}.stories.jsonl.gz", folder / f"{split}.questions.jsonl.gz"


def bm25s_by_story(split: str) -> dict[str, float]:
    import bm25s
    import Stemmer

    stories, test = _stories(split)
    questions, ranks = [row for row in json_lines(test) if row["answer_sentences"]], []
    for story in json_lines(stories):
        index, cut = bm25s.BM25(), {"stopwords": "en", "stemmer": Stemmer.Stemmer("english"), "show_progress": False}
        index.index(bm25s.tokenize(story["sentences"], **cut), show_progress=False)
        for question in (question for question in questions if question["story"] == story["story"]):
            count = min(len(story["sentences"]), limits.TOP_K)
            retrieved = index.retrieve(bm25s.tokenize(question["question"], **cut), k=count, show_progress=False)[0][0]
            ranks.append(
                next((rank for rank, hit in enumerate(retrieved, 1) if hit in question["answer_sentences"]), 0)
            )
    totals = sum(share(1, rank) for rank in ranks), ranks.count(1), sum(0 < rank <= 5 for rank in ranks)
    return {name: total / len(ranks) for name, total in zip(("mrr", "top1", "top5"), totals, strict=True)}


def why(fit: Runs) -> Table:
    """Each question is put to the sentences of its own story."""
    (stories, test), (more, answered) = _stories(fit.split), _stories("train")
    yield ["system", "MRR", "top-1", "top-5"]
    yield ["bm25s", *percent(*bm25s_by_story(fit.split).values())]
    papers = fit("answer/why", stories, **_PAPERS)
    yield ["the paper's scores", *scores(papers, test, own=0, before=0.5, after=0.5, context=0)[:3]]
    yield ["why", *scores(fit("answer/why", stories), test)[:3]]
    taught = fit("answer/why", f"{more},{stories}", f"--data.dev={answered}")
    yield ["why, taught by the training questions", *scores(taught, test)[:3]]
    yield ["transformer", *scores(fit("answer/transformer", stories), test)[:3]]


def free_wording(fit: Runs) -> Table:
    """MRR of the right document, with each method's defaults."""
    methods = "search/bm25", "answer/why", "answer/descriptive", "search/answer-set"
    yield ["set", "questions", *methods]
    for name, documents, questions in free_question_sets(fit):
        metrics = [hanlex.load(fit(method, documents)).evaluate(questions)["metrics"] for method in methods]
        yield [name, len(questions), *percent(*(own["mrr"] for own in metrics))]


def korean_sentences(fit: Runs) -> Table:
    """A sentence is right if it holds the answer."""
    _, documents, questions = korquad(fit)
    asked = [{"question": question["query"], "answers": question["spans"]} for question in questions[::6]]
    yield [f"{len(asked)} questions", "MRR", "top-1", "top-5"]
    for method in ("why", "transformer"):
        yield [method, *scores(fit(f"answer/{method}", documents), asked)[:3]]


def no_answer(fit: Runs) -> Table:
    """The share of questions that get an answer, from an index of every other article that they are about."""
    yield ["set", "min_relevance", "article indexed", "article left out"]
    for name, documents, questions in list(free_question_sets(fit))[1:]:
        articles = [question["relevant"][0].rpartition("-")[0] for question in questions]
        kept = sorted(set(articles))[::2]
        rows = (row for row in json_lines(documents) if row.get("id", row.get("_id")).rpartition("-")[0] in kept)
        run = fit("answer/why", fit.written("kept.jsonl", map(json.dumps, rows)))
        for least in (0, 0.2, 0.4):
            results = hanlex.load(run, min_relevance=least).predict([question["query"] for question in questions], 1)
            answered = [(article in kept, bool(own["output"])) for article, own in zip(articles, results, strict=True)]
            shares = (fmean(has for is_kept, has in answered if is_kept == side) for side in (True, False))
            yield [name, least, *percent(*shares)]


def descriptive(fit: Runs) -> Table:
    """An answer is right if its sentence is from a relevant document."""
    folder = data_set("qa-medquad")
    model, test = fit("answer/descriptive", folder, **_PAPERS), folder / "qrels" / f"{fit.split}.tsv.gz"
    yield ["system", "MRR", "top-1", "top-5", "answered"]
    yield ["sentence retrieval", *scores(model, test, least_match=2)]
    yield ["units alone", *scores(model, test, fallback=False)]
    yield ["units, then sentences", *scores(model, test)]
    yield ["default", *scores(fit("answer/descriptive", folder), test)]


def definitions(fit: Runs) -> Table:
    """A sentence is found if it gives a unit of the type DEFINITION. Test sentences are kept out of training."""
    folder = data_set("definitions-deft")
    test = read_labelled(folder / f"{fit.split}.tsv.gz", ReadOptions())
    texts = {example.text for example in test}
    wanted = {f"{number}#0" for number, example in enumerate(test) if example.label == "1"}
    blocks = "\n".join(map(str, read_whole(folder / "train.conll.gz"))).split("\n\n")
    words = (" ".join(line.partition("\t")[0] for line in block.splitlines() if "\t" in line) for block in blocks)
    kept = [
        f"{block}\n"
        for block, block_words in zip(blocks, words, strict=True)
        if block_words not in texts and block_words.partition(" . ")[2] not in texts
    ]
    examples = fit.written("train.conll", kept)
    documents = fit.written(
        "test.jsonl",
        [json.dumps({"id": str(number), "sentences": [example.text]}) for number, example in enumerate(test)],
    )
    yield ["patterns", "F1", "precision", "recall"]
    for name, settings in (
        ("packaged", {}),
        ("packaged, no is-a filter", {"is_a": False}),
        ("learned too", {"examples": examples}),
    ):
        units = hanlex.load(fit("answer/descriptive", documents, **settings)).table()
        defined = {unit["id"] for unit in units if unit["type"] == "DEFINITION"}
        precision, recall = share(len(defined & wanted), len(defined)), share(len(defined & wanted), len(wanted))
        yield [name, *percent(f_measure(precision, recall), precision, recall)]


def causal_paths(fit: Runs) -> Table:
    model = fit("answer/causal-paths", data_set("lexicon-hownet"), dictionary=data_set("dict-zh-en") / "pairs.tsv.gz")
    yield ["question", "best path", "walks past 1, 2 and 3 sememes"]
    yield from (
        [result["input"], result["output"], result["paths"]] for result in hanlex.load(model).predict(_QUESTIONS)
    )


if __name__ == "__main__":
    print_tables(__doc__, why, free_wording, korean_sentences, no_answer, descriptive, definitions, causal_paths)
