"""Preparing running text: translations, abstracts, stories, pages and dialogues."""

import csv
import io
import json
import re
import zipfile
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any

from hanlex.data.public.upstream import SPLITS, Prepared, Upstream, as_json_lines, as_table, by_split, lines_of

_STORY_SPLITS = {"val": "dev", "test": "test"}
_MARKUP = re.compile(r"(?s)```.*?```|\$\$.*?\$\$|\$[^$\n]*\$|:\w+:`[^`]*`|!?\[[^\]\n]*\]\([^)\n]*\)|[*`#]")


def unchanged_tables(upstream: Upstream) -> Prepared:
    return {f"{name}.tsv": content.decode() for name, content in zip(SPLITS, upstream.values(), strict=True)}


def news_translations(upstream: Upstream) -> Prepared:
    """Line by line: the document's name, the English, the Korean and the Chinese."""
    names, english, *others = ([" ".join(line.split()) for line in lines_of(content)] for content in upstream.values())
    prepared = {
        f"en-{language}.tsv": as_table(("source", "target"), zip(english, lines, strict=True))
        for language, lines in zip(("ko", "zh"), others, strict=True)
    }
    documents = groupby(zip(names, english, strict=True), itemgetter(0))
    records = ({"id": name, "text": "\n".join(line for _, line in sentences)} for name, sentences in documents)
    return prepared | {"english.jsonl": as_json_lines(records)}


def abstracts(upstream: Upstream) -> Prepared:
    """Two files of abstracts with keywords, and then three of titles with their field."""
    tables = [[line.split("\t")[1:] for line in lines_of(content)] for content in upstream.values()]
    papers = by_split(
        (text, {"text": text, "keywords": keywords.split("_")}) for text, keywords in tables[0] + tables[1]
    )
    titles = {f"{name}.tsv": as_table(("text", "label"), rows) for name, rows in zip(SPLITS, tables[2:], strict=True)}
    return titles | {f"{name}.jsonl": as_json_lines(split) for name, split in papers.items()}


def story_files(indexes: Upstream) -> list[str]:
    return [path for _, _, *paths in _stories(*indexes.values()) for path in paths]


def _stories(index: bytes) -> Iterator[tuple[str, str, str, str]]:
    """Of dev and test: the name, the split, and the paths of the sections and of the questions."""
    for row in _csv_rows(index):
        if (split := row["split"]) in _STORY_SPLITS:
            name, folder = row["filename"], "data-by-train-split"
            paths = (
                f"{folder}/section-stories/{split}/{name}-story.csv",
                f"{folder}/questions/{split}/{name}-questions.csv",
            )
            yield name, _STORY_SPLITS[split], *paths


def _csv_rows(content: bytes) -> list[dict[str, str]]:
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def stories(upstream: Upstream) -> Prepared:
    """A document is a story's section. A question's relevant ones are those where its writer placed the answer."""
    sections, questions = [], {split: list[dict[str, Any]]() for split in _STORY_SPLITS.values()}
    for name, split, story, asked in _stories(next(iter(upstream.values()))):
        sections += [
            {"id": f"{name}/{row['section']}", "text": " ".join(row["text"].split())}
            for row in _csv_rows(upstream[story])
        ]
        for row in _csv_rows(upstream[asked]):
            relevant = [f"{name}/{number}" for number in re.findall("[0-9]+", row["cor_section"])]
            questions[split].append({"question": row["question"].strip(), "relevant": relevant})
    prepared = {"corpus.jsonl": as_json_lines(sections)}
    for split, records in questions.items():
        prepared[f"{split}.jsonl"] = as_json_lines(records)
        prepared[f"{split}.why.jsonl"] = as_json_lines(
            record for record in records if record["question"].lower().startswith("why")
        )
    return prepared


def book_sections(indexes: Upstream) -> list[str]:
    """Those in each chapter's table of contents."""
    return [
        path.replace("index.md", f"{name}.md")
        for path, content in indexes.items()
        for name in re.findall(r"(?m)^[\w-]+$", content.decode().partition("```toc")[2])
    ]


def book_paragraphs(upstream: Upstream) -> Prepared:
    """Without code, formulas and links."""
    records = (
        {"id": f"{path}/{number}", "text": text}
        for path, content in upstream.items()
        for number, paragraph in enumerate(_MARKUP.sub("", content.decode()).split("\n\n"))
        if re.search("[\u4e00-\u9fff]", text := " ".join(paragraph.split()))
    )
    return {"corpus.jsonl": as_json_lines(records)}


def service_requests(upstream: Upstream) -> Prepared:
    """Each turn of a user, with the services that it touches. The first archive is split into train and dev."""
    first, second = (list(_user_turns(content)) for content in upstream.values())
    splits = by_split(first)
    splits["train"], splits["test"] = splits["train"] + splits["test"], [turn for _, turn in second]
    return {f"{name}.tsv": as_table(("text", "label"), split) for name, split in splits.items()}


def _user_turns(content: bytes) -> Iterator[tuple[str, tuple[str, str]]]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        dialogues = json.loads(archive.read(archive.namelist()[0]))
    for name, dialogue in dialogues.items():
        for turn in dialogue["messages"]:
            if turn["role"] == "usr" and turn["dialog_act"]:
                services = sorted({service for intent, service, *_ in turn["dialog_act"] if intent != "General"})
                yield name, (" ".join(turn["content"].split()), "+".join(services) or "General")
