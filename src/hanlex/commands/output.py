"""Results of each shape as lines of text."""

import json
import logging
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, cast

from hanlex.commands.document_output import document_output
from hanlex.commands.tables import TABLE_FORMATS, as_json, formatted_table, one_cell, table_cell
from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.core.results import Candidate, Document, Marking, Result, Rows
from hanlex.data.formats.conllu_writer import conllu_lines
from hanlex.data.formats.fields import field_of
from hanlex.data.records.judgements import as_trec_id
from hanlex.data.records.text_items import ID_HEADINGS, texts_of
from hanlex.eval.tasks import task_named
from hanlex.model import Model
from hanlex.text.index_terms import folded
from hanlex.text.sentences import sentences_with

logger = logging.getLogger(__name__)

FORMATS = (*TABLE_FORMATS, "conllu", "trec", "pharaoh")

_ENDS_OF_LINKS = ("PRONOUN", "ANTECEDENT")


def result_lines(model: Model, items: Sequence[object], top_k: int, format_name: str, done: int = 0) -> Iterable[str]:
    """`done` items came before these."""
    if task_named(model.task).shape == "document":
        return document_output(items, cast(list[Document], model.predict(items, top_k)), format_name, done)
    if format_name == "trec":
        return _as_trec_run(model, items, top_k, done)
    if format_name == "conllu":
        if not hasattr(model.module, "sentences"):
            raise HanlexError(f"--format conllu is for the tasks that label tokens, and {model.task} does not.")
        return _as_conllu(model, items)
    lists_labels = format_name == "tsv" and model.card.settings.get("multi_label")
    results = model.predict(items, limits.TOP_K if lists_labels else top_k)
    if lists_labels:
        for result in results:
            result["candidates"] = [own for own in result["candidates"] if own["text"] in result["labels"]]
    if isinstance(results, Rows):
        if items and not results:
            logger.warning("Found nothing: the table has no rows.")
        return formatted_table(results, format_name)
    if format_name == "pharaoh" and model.task == "align":
        return (result["output"] or "" for result in results)
    if format_name not in ("text", "tsv", "jsonl"):
        raise HanlexError(f"The results of {model.task} cannot be written as {format_name}. Choose text, tsv or jsonl.")
    if format_name == "jsonl":
        return map(as_json, results)
    if format_name == "tsv":
        return (
            _spans_as_tsv(result) if "spans" in result else _ranking_as_tsv(result, model.task) for result in results
        )
    if task_named(model.task).retrieves:
        return map(_hits_as_text, results)
    return (spans_as_text(result, model.task) if "spans" in result else _ranking_as_text(result) for result in results)


def spans_as_text(result: Result, task: str) -> str:
    return _links_as_text(result) if "links" in result else _SPANS_AS_TEXT.get(task, _bracketed)(result)


def _as_conllu(model: Model, items: Sequence[object]) -> Iterator[str]:
    method: Any = model.module
    results = model.predict(items)
    sentences = sentences_with(cast(list[Marking], results)) if model.task == "segment" else method.sentences(items)
    labels = method.scheme.labels if model.task == "tag" else ()
    for sentence, result in zip(sentences, results, strict=True):
        yield from conllu_lines(sentence, result["spans"], model.task, labels)


def _as_trec_run(model: Model, items: Sequence[object], top_k: int, done: int) -> Iterator[str]:
    """A query's id is its own, or what stands before a tab, or its number."""
    queries = [_with_id(item, number) for number, item in enumerate(items, done + 1)]
    for (query, _), hits in zip(queries, model.retrieve([item for _, item in queries], top_k), strict=True):
        for rank, (document, score) in enumerate(zip(hits.ids, hits.scores.tolist(), strict=True), 1):
            yield f"{as_trec_id(query)} Q0 {as_trec_id(document)} {rank} {score:.9g} hanlex-{model.method}"


def _with_id(item: object, number: int) -> tuple[str, object]:
    if isinstance(item, str) and "\t" in item.strip():
        name, _, text = item.partition("\t")
        return name, text
    given_id = field_of(item, ID_HEADINGS) if isinstance(item, Mapping) else None
    return str(number if given_id in (None, "") else given_id), item


def _hits_as_text(result: Result) -> str:
    """A line for each document, and then an empty one."""
    return "".join(f"{one_cell(hit['id'])}\t{one_cell(_with_title(hit))}\n" for hit in result["candidates"])


def _with_title(hit: Candidate) -> str:
    return f"{title} — {hit['text']}" if (title := hit.get("title", hit["text"])) != hit["text"] else hit["text"]


def _ranking_as_text(result: Result) -> str:
    if "reply" in result:
        return one_cell(result["reply"])
    if "labels" in result:
        return "\t".join(map(one_cell, result["labels"]))
    texts = (
        f"{candidate['text']} ({gloss})" if (gloss := candidate.get("gloss")) else candidate["text"]
        for candidate in result["candidates"]
    )
    return "\t".join(map(one_cell, texts))


def _links_as_text(result: Result) -> str:
    """A label is left out where the arrow says the same, or where it only repeats the word."""
    named = [
        span["text"]
        if span["label"] in (*_ENDS_OF_LINKS, folded(span["text"]))
        else f"{span['text']} [{span['label']}]"
        for span in result["spans"]
    ]
    return "\t".join(
        one_cell(f"{named[link['from']]} → {named[link.get('referent', link['to'])]}") for link in result["links"]
    )


def _ranking_as_tsv(result: Result, task: str) -> str:
    scored = (
        f"{table_cell(candidate.get('id', candidate['text']))}\t{candidate['score']:g}"
        for candidate in result["candidates"]
    )
    item = texts_of([result["input"]])[0] if task == "transliterate" else result["input"]
    if not isinstance(item, str):
        item = json.dumps(item, ensure_ascii=False)
    return "\t".join([table_cell(item), *scored])


def _spans_as_tsv(result: Result) -> str:
    spans = (f"{table_cell(span['text'])}\t{table_cell(span['label'])}\t{span['score']:g}" for span in result["spans"])
    return "\t".join([table_cell(result["input"]), *spans])


def _bracketed(result: Result) -> str:
    parts, done = [], 0
    for span in result["spans"]:
        parts += [result["input"][done : span["start"]], f"[{span['label']} {span['text']}]"]
        done = span["end"]
    return one_cell("".join(parts) + result["input"][done:])


_SPANS_AS_TEXT: dict[str, Callable[[Result], str]] = {
    # A unit that has spaces inside it is written with underscores.
    "segment": lambda result: " ".join("_".join(span["text"].split()) for span in result["spans"]),
    "tag": lambda result: one_cell(" ".join(f"{span['text']}/{span['label']}" for span in result["spans"])),
}
