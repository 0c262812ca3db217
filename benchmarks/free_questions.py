"""Questions in people's own words, with the documents that answer them.

Those for qa-medquad are model-written, each for the subject and type of one of the set's own template questions.
"""

import csv
import gzip
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from measure import data_set, json_lines
from runs import Runs

from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.judgements import read_judged
from hanlex.data.splits import stable_hash

_KORQUAD_STEP = 4  # one question in so many is asked


class FreeQuestions(NamedTuple):
    name: str
    documents: Path
    questions: list[dict[str, Any]]  # each with its "query" and the "relevant" ids; perhaps with its "spans" of answer


def free_question_sets(fit: Runs) -> Iterator[FreeQuestions]:
    yield medical(fit.split)
    yield korquad(fit)
    yield from (xquad(fit.split, language) for language in ("en", "zh"))


def medical(split: str) -> FreeQuestions:
    folder = data_set("qa-medquad")
    files = (folder / "qrels" / f"{name}.tsv.gz" for name in ("dev", "test"))
    grades = {query.id: query.grades for file in files for query in read_judged(file, ReadOptions())}
    lines = Path(__file__).with_name("free_medical_questions.tsv").read_text(encoding="utf-8").splitlines()
    rows = (row for row in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE) if row["split"] == split)
    questions = [{"query": row["question"], "relevant": list(grades[row["query"]])} for row in rows]
    return FreeQuestions("qa-medquad", folder, questions)


def korquad(fit: Runs) -> FreeQuestions:
    """Each paragraph is a document. The questions about a third of the articles are dev."""
    articles = json.loads(gzip.decompress((data_set("ko-korquad") / "dev.json.gz").read_bytes()))["data"]
    documents, questions = [], []
    for article in articles:
        split = "test" if stable_hash(article["title"]) % 3 else "dev"
        for number, paragraph in enumerate(article["paragraphs"]):
            name = f"{article['title']}-{number}"
            documents.append(json.dumps({"id": name, "text": paragraph["context"]}))
            questions += [
                {"query": asked["question"], "relevant": [name], "spans": [span["text"] for span in asked["answers"]]}
                for asked in paragraph["qas"]
                if split == fit.split
            ]
    return FreeQuestions("ko-korquad", fit.written("korquad.jsonl", documents), questions[::_KORQUAD_STEP])


def xquad(split: str, language: str) -> FreeQuestions:
    folder, suffix = data_set("ir-xquad-zh-en"), "" if language == "en" else f".{language}"
    texts = {row["_id"]: row["text"] for row in json_lines(folder / f"queries{suffix}.jsonl.gz")}
    judged = read_judged(folder / "qrels" / f"{split}.tsv.gz", ReadOptions())
    questions = [{"query": texts[query.id], "relevant": list(query.grades)} for query in judged]
    return FreeQuestions(f"XQuAD, {language}", folder / f"corpus{suffix}.jsonl.gz", questions)
