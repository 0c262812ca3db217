"""The documents of a domain, perhaps with its terms."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.formats.fields import Fields
from hanlex.data.formats.file_lists import data_files, listed_files, parts_of, short_name
from hanlex.data.formats.folders import is_folder
from hanlex.data.formats.reading import ReadOptions, Source, source_name
from hanlex.data.records.collection import document_of, document_records
from hanlex.data.records.corpus import all_sentences, describe_texts, read_texts
from hanlex.data.records.term_links import read_links
from hanlex.text.sentences import Words
from hanlex.text.unicode import comparable, main_script

_EXPECTED = 'a "text", or "sentences" that are lists of tokens'
_TERM_LIST = re.compile(r"\.terms\.\w+(\.gz)?$")
_PROSE = re.compile(r"[^\W\d]+ [^\W\d]+ [^\W\d]|[\u3400-\u9fff]{6}")  # as no id is
_SAMPLE = 200


class Paper(NamedTuple):
    content: str | dict[str, Any]  # a text, or its tokens under "sentences"
    domain: str = ""
    terms: Sequence[str] = ()  # of the whole domain, or its own keywords
    title: str = ""
    year: int | None = None


def paper_of(record: object, line: int, name: str, options: ReadOptions) -> Paper:
    if not isinstance(record, Mapping):
        return Paper(document_of(record, line, name, options).text)
    fields = Fields(record, f"{name}, line {line}" if name else f"item {line}", _EXPECTED)
    year = re.search(r"\b[12][0-9]{3}", fields.text("year", "date", "published"))
    metadata = (
        "",
        fields.texts("keywords", "terms", separator=";"),
        fields.text("title"),
        int(year[0]) if year else None,
    )
    if "sentences" not in record:
        if not (
            name or any(isinstance(value, str) for key, value in record.items() if key in ("text", "title", "abstract"))
        ):
            raise fields.refusal("it has no text")
        return Paper(document_of(record, line, name, options).text, *metadata)
    sentences = [
        Fields({"sentences": sentence}, fields.place, _EXPECTED).texts("sentences")
        for sentence in fields.values("sentences")
    ]
    return Paper({"sentences": sentences}, *metadata)


def papers_of(items: Sequence[object]) -> list[Paper]:
    return [
        Paper(item)
        if isinstance(item, str)
        else paper_of(item if isinstance(item, Mapping) else {}, number, "", ReadOptions())
        for number, item in enumerate(items, 1)
    ]


def text_of_paper(paper: Paper) -> str:
    return paper.content if isinstance(paper.content, str) else "\n".join(map(" ".join, paper.content["sentences"]))


def sentences_of_paper(paper: Paper) -> Sequence[str | Words]:
    if isinstance(paper.content, str):
        return all_sentences([paper.content])
    return [Words(text, text.split()) for text in map(" ".join, paper.content["sentences"])]


def read_papers(source: Source, options: ReadOptions) -> list[Paper]:
    """NAME.terms.tsv beside a file, or beside a folder, lists its terms. Several such files are several domains."""
    if not isinstance(source, str | os.PathLike):
        papers = [paper_of(record, line, source_name(source), options) for line, record in enumerate(source, 1)]
    else:
        inside = data_files(Path(source)) if is_folder(source) else []
        listed = [path for path in inside if not _TERM_LIST.search(path.name) and _term_list(path)]
        papers = list(chain.from_iterable(_read_domain(path, options) for path in listed or parts_of(source)))
    if not (papers := [paper for paper in papers if text_of_paper(paper).strip()]):
        raise HanlexError(f"{source_name(source)}: holds no document with any text.")
    return papers


def _term_list(path: Path) -> Path | None:
    return next(
        (sibling for sibling in sorted(path.parent.iterdir()) if sibling.name.startswith(f"{short_name(path)}.terms.")),
        None,
    )


def _read_domain(path: PathLike, options: ReadOptions) -> Iterator[Paper]:
    if is_folder(path):
        papers = list(map(Paper, read_texts(path, options)))
    else:
        papers = [paper_of(record, line, source_name(path), options) for line, record in _records(path, options)]
    listed = _term_list(Path(path)) if Path(path).exists() else None
    terms = tuple(link.child for link in read_links(listed, ReadOptions())) if listed else ()
    for number, paper in enumerate(papers):
        yield paper._replace(domain=os.fspath(path), terms=(*paper.terms, *(terms if number == 0 else ())))


def _records(path: PathLike, options: ReadOptions, keeps_blanks: bool = False) -> list[tuple[int, Any]]:
    """A table with no known heading has ids in its first column, unless that is the other side of a translation."""
    records = list(document_records(path, options, keeps_blanks))
    rows = [record for _, record in records[:_SAMPLE] if isinstance(record, tuple)]
    if 2 * sum(bool(_PROSE.search(first)) for first, _ in rows) > len(rows):
        scripts = [main_script(column) for column in zip(*rows, strict=True)]
        if scripts[0] != scripts[1]:
            raise HanlexError(
                f"{source_name(path)}: its columns are in two languages. Choose one with --columns 1 or --columns 2, "
                "or pair their terms with `hanlex run glossary`."
            )
    return records


def read_paper_items(path: PathLike, options: ReadOptions) -> Iterator[list[Any]]:
    """Blank lines stay, as empty texts."""
    if is_folder(path) or listed_files(path):
        yield [paper.content for paper in read_papers(path, options)]
    else:
        records = _records(path, options, keeps_blanks=True)
        yield [
            record
            if isinstance(record, str | Mapping) and not options.columns
            else paper_of(record, line, source_name(path), options).content
            for line, record in records
        ]


def by_domain(papers: Sequence[Paper]) -> list[tuple[list[Paper], set[str]]]:
    groups = defaultdict(list)
    for paper in papers:
        groups[paper.domain].append(paper)
    return [(domain, {comparable(term) for paper in domain for term in paper.terms}) for domain in groups.values()]


def describe_papers(papers: Sequence[Paper]) -> dict[str, object]:
    domains = by_domain(papers)
    counts = {
        "domains": len(domains),
        "terms": sum(len(terms) for _, terms in domains),
        "dated": sum(bool(paper.year) for paper in papers),
    }
    return counts | describe_texts(list(map(text_of_paper, papers)))
