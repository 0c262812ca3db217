"""Analysed documents as lines of text."""

from collections.abc import Iterator, Sequence
from typing import Any

from hanlex.commands.printing import table_rows
from hanlex.commands.tables import as_json, one_cell, table_lines
from hanlex.core.errors import HanlexError
from hanlex.core.results import AnalyzedSentence, Document, Word
from hanlex.data.formats.conllu_documents import document_lines, entity_tags, feats_cell

DOCUMENT_FORMATS = ("text", "tsv", "jsonl", "conllu")

_COLUMNS = (
    "item",
    "sentence",
    "id",
    "start",
    "end",
    "text",
    "lemma",
    "upos",
    "xpos",
    "feats",
    "head",
    "deprel",
    "score",
    "entity",
)


def document_output(
    items: Sequence[object], documents: Sequence[Document], format_name: str, done: int
) -> Iterator[str]:
    """`done` items came before these."""
    if format_name not in DOCUMENT_FORMATS:
        raise HanlexError(f"Sentences cannot be written as {format_name}. Choose {', '.join(DOCUMENT_FORMATS)}.")
    if format_name == "tsv" and documents and not done:
        yield "\t".join(_COLUMNS)
    for number, (item, document) in enumerate(zip(items, documents, strict=True), done + 1):
        if format_name == "jsonl":
            yield as_json(document)
        elif format_name == "conllu":
            yield from document_lines(document, number, getattr(item, "conllu", ()))
        elif format_name == "tsv":
            yield from list(table_lines(list(_rows(document, number))))[1:]
        else:
            for sentence, tags in zip(document["sentences"], entity_tags(document), strict=True):
                yield from _as_text(sentence, tags)


def as_tagged_text(sentence: AnalyzedSentence) -> str:
    return " ".join(map(_tagged, sentence["words"]))


def _tagged(word: Word) -> str:
    if morphemes := word.get("morphemes"):
        return "+".join(f"{part['form']}/{part['tag']}" for part in morphemes)
    return "/".join(filter(None, ["_".join(word["text"].split()), word["xpos"] or word["upos"]]))


def _as_text(sentence: AnalyzedSentence, entities: Sequence[str]) -> Iterator[str]:
    """One line, or with a tree, a line for each word and then an empty one."""
    words = sentence["words"]
    if words[0]["head"] is None:
        yield as_tagged_text(sentence)
        return
    rows = []
    for word, entity in zip(words, entities or [""] * len(words), strict=True):
        analysis = _tagged(word) if "morphemes" in word else word["lemma"] or ""
        head = f"→ {word['head']} {words[word['head'] - 1]['text']}" if word["head"] else ""
        cells = [
            str(word["id"]),
            word["text"],
            analysis,
            word["upos"] or word["xpos"] or "",
            word["deprel"] or "",
            head,
        ]
        rows.append([*map(one_cell, cells), "" if entity == "O" else entity])
    yield from table_rows(rows)
    yield ""


def _rows(document: Document, number: int) -> Iterator[dict[str, Any]]:
    for position, (sentence, tags) in enumerate(zip(document["sentences"], entity_tags(document), strict=True), 1):
        for word, entity in zip(sentence["words"], tags or [""] * len(sentence["words"]), strict=True):
            cells = {**word, "item": number, "sentence": position, "feats": feats_cell(word["feats"]), "entity": entity}
            yield {name: cells[name] for name in _COLUMNS}
