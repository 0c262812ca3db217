"""Questions with their right answers, and the documents or the knowledge base that they are put to."""

import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.formats.fields import Fields, field_of, read_record_items, read_records
from hanlex.data.formats.file_lists import of_each_file, parts_of
from hanlex.data.formats.folders import is_folder
from hanlex.data.formats.reading import ReadOptions, Source, source_name
from hanlex.data.formats.rows import Skipped
from hanlex.data.records.collection import Document, distinct_documents, document_of, document_records, read_collection
from hanlex.data.records.judgements import read_judged
from hanlex.data.resources.locations import file_in
from hanlex.text.sentence_splitting import sentences_of

_QUESTION, _DOCUMENT = ("question", "text", "query"), ("document", "story")
_EXPECTED = '"question" with "answers", "relevant" documents, or a "document" and its "answer_sentences"'


class Asked(NamedTuple):
    text: str
    document: str = ""  # the only one to look in


class Question(NamedTuple):
    """An answer is right by the first of the three that is given."""

    asked: Asked
    sentences: tuple[int, ...] = ()  # of its document, from 0
    relevant: tuple[str, ...] = ()  # documents
    answers: tuple[str, ...] = ()  # texts that the evidence holds

    @property
    def item(self) -> str | dict[str, str]:
        text, document = self.asked
        return {"question": text, "document": document} if document else text

    def is_answered_by(self, candidate: Mapping[str, Any]) -> bool:
        document, _, number = candidate.get("id", "").rpartition("#")
        if self.sentences:
            return number in map(str, self.sentences) and self.asked.document in ("", document)
        if self.relevant:
            return document in self.relevant
        shown = f"{candidate['text']}\n{candidate['evidence']}".casefold()
        return any(answer.casefold().strip(" .") in shown for answer in self.answers)


class Entry(NamedTuple):
    id: str
    title: str
    sentences: list[str]


class KnowledgeBase(NamedTuple):
    """A folder with HowNet, which stands as the one record of training."""

    folder: str


def read_sources(source: Source, options: ReadOptions) -> list[Any]:
    """A record that has "sentences" keeps them. Other documents are cut here."""
    if (
        is_folder(source)
        and file_in(Path(str(source)), "glossary.*")
        and file_in(Path(str(source)), "sememes.*", "*.[dD][aA][tT]")
    ):
        return [KnowledgeBase(str(source))]
    entries = [entry for part in parts_of(source) for entry in _entries(part, options)]
    if len(ids := {entry.id for entry in entries}) < len(entries):
        raise HanlexError(
            f"{source_name(source)}: {len(entries) - len(ids)} ids stand twice. Give each document its own."
        )
    return entries


def _entries(source: PathLike, options: ReadOptions) -> list[Entry]:
    if is_folder(source):
        return list(map(_of_document, read_collection(source, options)))
    name = source_name(source)
    records = list(document_records(source, options) if isinstance(source, str | os.PathLike) else enumerate(source, 1))
    if not (records and all(isinstance(record, Mapping) and "sentences" in record for _, record in records)):
        documents = ((line, document_of(record, line, name, options)) for line, record in records)
        return list(map(_of_document, distinct_documents(documents, name)))
    fields = [
        (line, Fields(record, f"{name}, line {line}", '"id" and a list of "sentences"')) for line, record in records
    ]
    return [
        Entry(
            record.text("id", *_DOCUMENT) or str(line),
            record.text("title"),
            [*record.texts("sentences", separator="\n")],
        )
        for line, record in fields
    ]


def _of_document(document: Document) -> Entry:
    title, _, text = document.text.partition("\n") if document.has_title else ("", "", document.text)
    return Entry(document.id, title, sentences_of(text or title))


@of_each_file
def read_questions(source: Source, options: ReadOptions) -> list[Question]:
    """Or relevance judgements, as for search."""
    if isinstance(source, str | os.PathLike) and (is_folder(source) or Path(source).parent.name == "qrels"):
        return [
            Question(Asked(query.text), relevant=tuple(name for name, grade in query.grades.items() if grade > 0))
            for query in read_judged(source, options)
        ]
    questions, skipped = [], Skipped()
    for place, record in read_records(source, options, _QUESTION):
        fields = Fields(record, place, _EXPECTED)
        numbers = fields.texts("answer_sentences")
        if not all(number.isdecimal() and len(number) < 10 for number in numbers):
            raise fields.refusal('"answer_sentences" is no list of numbers')
        # Where sentences are marked, a question without any has its answer in none of them.
        answers = () if "answer_sentences" in fields.record else fields.texts("answers", "answer", separator="|")
        question = Question(
            asked_of(record, place), tuple(map(int, numbers)), tuple(fields.texts("relevant")), tuple(answers)
        )
        if question.asked.text and any(question[1:]):
            questions.append(question)
        else:
            skipped.add("no answer to score against", question.asked.text)
    skipped.report(source_name(source), "question")
    if not questions:
        raise HanlexError(f"{source_name(source)}: holds no question with an answer. Expected {_EXPECTED}.")
    return questions


def asked_of(item: object, place: str) -> Asked:
    if isinstance(item, str):
        return Asked(item[: limits.QUERY_CHARACTERS])
    fields = Fields(item, place, 'a question, or {"question": ..., "document": ID}')
    if field_of(fields.record, _QUESTION) is None:
        raise fields.refusal('found no "question"')
    return Asked(fields.text(*_QUESTION)[: limits.QUERY_CHARACTERS], fields.text(*_DOCUMENT))


def all_asked(items: Sequence[object]) -> list[Asked]:
    return [asked_of(item, f"item {number}") for number, item in enumerate(items, 1)]


def read_question_items(path: PathLike, options: ReadOptions) -> Iterator[list[Any]]:
    return read_record_items(path, options, _QUESTION)


def describe_sources(sources: Sequence[Any]) -> dict[str, object]:
    if isinstance(sources[0], KnowledgeBase):
        return {"knowledge_base": "HowNet"}
    return {
        "sentences": sum(len(entry.sentences) for entry in sources),
        "titles": sum(bool(entry.title) for entry in sources),
    }
