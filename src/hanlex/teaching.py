"""A teacher's labels for raw text, kept in a file so that labelling can stop and go on."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice, pairwise
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.core.progress import Progress
from hanlex.data.records.dependency_trees import DependencyTree, trees_of
from hanlex.data.records.labelled_texts import AnyLabelled, Labelled, MultiLabelled
from hanlex.model import Model
from hanlex.models.encoding.text_encoder import PretrainedEncoder
from hanlex.models.labelling.span_marker import SpanMarker
from hanlex.text.sentences import Sentence, Spans, as_items, sentences_with, text_of

TASKS = ("segment", "tag", "ner", "chunk", "analyze", "classify")

_TEXTS_AT_ONCE = 256  # between two writes


class Taught(NamedTuple):
    record: Sentence | AnyLabelled | DependencyTree
    score: float  # of its label, of its least sure span, or the mean of its arcs


def check_teacher(teacher: Model, student: str) -> None:
    if teacher.task not in TASKS:
        raise HanlexError(f"A model for {teacher.task} cannot teach. Those for {', '.join(TASKS)} can.")
    if student.partition("/")[0] != teacher.task:
        raise HanlexError(
            f"The teacher is for {teacher.task}, so it cannot teach {student}. Choose a method of its task."
        )


def label(teacher: Model, items: Iterable[Any], path: Path) -> None:
    """Adds to the file what it lacks. Its first line names the teacher, and each other holds one item."""
    heading, items = {"teacher": teacher.card.to_json()}, iter(items)
    done = _skip_labelled(path, heading, items) if path.exists() else 0
    progress = Progress("labelling", "texts", done=done)
    with path.open("ab") as file, progress, _hastened(teacher):
        if not file.tell():
            file.write(_line(heading))
        while batch := list(islice(items, _TEXTS_AT_ONCE)):
            file.writelines(map(_line, _rows(teacher, batch)))
            file.flush()
            progress.update(len(batch))


@contextmanager
def _hastened(teacher: Model) -> Iterator[None]:
    """An encoder that was trained in bfloat16 labels in it too, which is several times as fast."""
    modules = teacher.module.modules() if teacher.runtime == "torch" else ()
    encoders = [module for module in modules if isinstance(module, PretrainedEncoder)]
    try:
        for encoder in encoders:
            encoder.predicts_in_bf16 = True
        yield
    finally:
        for encoder in encoders:
            encoder.predicts_in_bf16 = False


def read_taught(path: Path) -> Iterator[Taught]:
    with path.open("rb") as file:
        for row in map(json.loads, islice(file, 1, None)):
            if "label" in row:
                yield Taught(Labelled(row["text"], row["label"]), row["score"])
            elif "labels" in row:
                yield Taught(MultiLabelled(row["text"], tuple(row["labels"])), row["score"])
            elif "sentences" in row:
                yield from (Taught(DependencyTree(*tree), score) for tree, score in row["sentences"])
            else:
                fields = (row[name] for name in ("text", "words", "starts", "ends", "pos"))
                yield Taught(Sentence(*fields)._replace(spans=Spans(*row["spans"])), row["score"])


def _rows(teacher: Model, items: Sequence[Any]) -> Iterator[dict[str, Any]]:
    if teacher.task == "classify":
        results: Any = teacher.predict(items, 1)
        for item, result in zip(items, results, strict=True):
            answer = {"labels": result["labels"]} if "labels" in result else {"label": result["output"]}
            yield {"text": raw_text(item), **answer, "score": result["candidates"][0]["score"]}
        return
    if teacher.task == "analyze":
        documents: Any = teacher.predict(items)
        for item, document in zip(items, documents, strict=True):
            scores = [fmean(word["score"] for word in sentence["words"]) for sentence in document["sentences"]]
            yield {"text": raw_text(item), "sentences": list(zip(trees_of(document), scores, strict=True))}
        return
    sentences = None if teacher.task == "segment" else _tokenized(teacher, items)
    results = teacher.predict(sentences or items)
    for sentence, result in zip(sentences or sentences_with(results), results, strict=True):
        row = {name: getattr(sentence, name) for name in ("text", "words", "starts", "ends", "pos")}
        spans = [[span[name] for span in result["spans"]] for name in ("start", "end", "label")]
        yield row | {"spans": spans, "score": min((span["score"] for span in result["spans"]), default=1.0)}


def _tokenized(teacher: Model, items: Sequence[Any]) -> list[Sentence]:
    """With the tokens and parts of speech of the teacher's training data, which the student must learn from too."""
    marker: SpanMarker = teacher.module
    with teacher.module.inference():
        tokens = marker.tokenizer(as_items(items))
    starts, ends = tokens.starts.tolist(), tokens.ends.tolist()
    pos = tokens.pos if marker.tokenizer.tags else None
    parts = (slice(*bounds) for bounds in pairwise(tokens.firsts.tolist()))
    return [
        Sentence(text, tokens.forms[part], starts[part], ends[part], pos[part] if pos else None)
        for text, part in zip(tokens.texts, parts, strict=True)
    ]


def _skip_labelled(path: Path, heading: dict[str, Any], items: Iterator[Any]) -> int:
    """Takes the items that the file has, and drops a line that was cut short."""
    count = size = 0
    with path.open("r+b") as file:
        for count, line in enumerate(line for line in file if line.endswith(b"\n")):
            is_same = json.loads(line)["text"] == raw_text(next(items, "")) if count else line == _line(heading)
            if not is_same:
                what = "raw text" if count else "teacher"
                raise HanlexError(
                    f"{path}: was made with another {what}. Give the same, or start again with --overwrite."
                )
            size += len(line)
        file.truncate(size)
    return count


def raw_text(item: Any) -> str:
    return item["text"] if isinstance(item, dict) else text_of(item)


def _line(row: dict[str, Any]) -> bytes:
    return json.dumps(row, ensure_ascii=False).encode(errors="backslashreplace") + b"\n"
