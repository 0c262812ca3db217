"""Dependency trees as JSON records, from Modu or Hugging Face, written out as CoNLL-U."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from hanlex.core.errors import HanlexError
from hanlex.data.formats.folders import is_folder
from hanlex.data.formats.json_rows import json_records, looks_like_json
from hanlex.data.formats.korean_corpora import modu_words
from hanlex.data.formats.reading import ReadOptions, Source, source_name
from hanlex.data.records.annotated_sentences import load

_PAIR = re.compile(r"[{ ]'([\w\[\]]+)': '([^']*)'")
# For each column from FORM to MISC.
_KEYS = (
    *(("tokens", "words", "word_form"), ("lemmas", "lemma"), ("upos",), ("xpos", "pos"), ("feats",)),
    *(("head", "heads"), ("deprel", "deprels"), (), ("misc",)),
)


def load_treebank(source: Source, options: ReadOptions) -> list[Any]:
    """Lines of CoNLL-U where the source has trees as records. Otherwise whatever it holds."""
    content: list[Any] = [] if is_folder(source) else load(source, options.encoding)
    name, records = source_name(source), content
    if content and all(isinstance(line, str) for line in content) and looks_like_json(content):
        records = [record for _, record in json_records(content, name)]
    if not (records and all(isinstance(record, Mapping) for record in records) and any(map(_is_tree, records))):
        return content
    lines: list[str] = []
    for number, record in enumerate(records, 1):
        try:
            lines += _conllu(_from_modu(record) if "DP" in record else record)
        except (KeyError, IndexError, TypeError, ValueError):
            raise HanlexError(
                f'{name}, record {number}: needs "tokens", "head" and "deprel", each with a value for every word. '
                "Tags and relations must be names, not numbers."
            ) from None
    return lines


def _is_tree(record: Mapping[str, Any]) -> bool:
    return not record.keys().isdisjoint(("DP", "head", "heads"))


def _from_modu(record: Mapping[str, Any]) -> dict[str, Any]:
    arcs, words = record["DP"], modu_words(record)
    columns = {
        "text": record["form"],
        "tokens": [arc["word_form"] for arc in arcs],
        "head": [max(arc["head"], 0) for arc in arcs],  # its root is -1
        "deprel": [arc["label"] for arc in arcs],
    }
    if len(words) == len(arcs):
        columns |= {"lemma": ["+".join(word[1]) for word in words], "xpos": ["+".join(word[2]) for word in words]}
    return columns


def _conllu(record: Mapping[str, Any]) -> Iterator[str]:
    columns: list[Any] = [next((record[key] for key in keys if key in record), None) for keys in _KEYS]
    if None in (columns[0], columns[5], columns[6]) or any(
        type(tag) is int for tag in [*(columns[2] or ()), *columns[6]]
    ):
        raise TypeError
    rows = zip(*(column or [None] * len(columns[0]) for column in columns), strict=True)
    # Hugging Face keeps multiword tokens among the words, with no head.
    words = [list(map(_cell, row)) for row in rows if _cell(row[5]) != "_"]
    if text := record.get("text", record.get("sentence")):
        yield f"# text = {' '.join(text.split())}"
    for number, cells in enumerate(words, 1):
        cells[1] = cells[1].replace(" ", "+") if "+" in cells[3] else cells[1]
        yield "\t".join([str(number), *cells])
    yield ""


def _cell(value: object) -> str:
    if isinstance(value, str) and (pairs := _PAIR.findall(value)):  # some exports have features as a dictionary's text
        value = dict(pairs)
    if isinstance(value, Mapping):
        return "|".join(f"{key}={inner}" for key, inner in value.items() if inner is not None) or "_"
    return "_" if value in (None, "None", "") else " ".join(str(value).split())
