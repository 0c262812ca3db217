"""Senseval's XML and key files, and CoNLL-U with senses, as the records of JSON Lines."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from hanlex.core.errors import HanlexError
from hanlex.data.formats.reading import read_items
from hanlex.data.formats.rows import Skipped
from hanlex.data.formats.token_blocks import conllu_blocks
from hanlex.data.formats.xml import parse_xml

_KEY_SUFFIXES = (".key", ".gold.key.txt", ".key.txt")


def senseval_records(lines: Sequence[str], name: str, path: Path | None) -> Iterator[dict[str, Any]]:
    """Of a lexical sample, or of all words as Raganato and others unified them. The key file may lie beside it."""
    root, keys = parse_xml(lines, name), _keys_beside(path) if path else {}
    if root.find(".//instance") is None:
        raise HanlexError(f"{name}: has no <instance>. Expected the XML of a Senseval task.")
    for word in root.iter("lexelt"):
        lemma, pos = re.fullmatch(r"(?s)(.*?)(?:[.-]([nvar]))?", word.get("item", "")).groups("")  # type: ignore[union-attr]
        for instance in word.iter("instance"):
            instance_id = instance.get("id", "")
            senses = [answer.get("senseid", "") for answer in instance.iter("answer")] or keys.get(instance_id, [])
            yield {
                "id": instance_id,
                "lemma": lemma,
                "pos": word.get("pos", pos),
                "text": _marked(instance),
                "senses": senses,
            }
    for sentence in root.iter("sentence"):
        tokens = [(token.text or "").strip() for token in sentence]
        for index, token in enumerate(sentence):
            if token.tag == "instance":
                named = {key: token.get(key, "") for key in ("id", "lemma", "pos")}
                yield named | {"tokens": tokens, "index": index, "senses": keys.get(named["id"], [])}


def _marked(instance: Element) -> str:
    if (head := instance.find(".//head")) is not None:
        head.text, head.tail = f"<head>{head.text or ''}", f"</head>{head.tail or ''}"
    return " ".join("".join(text for context in instance.iter("context") for text in context.itertext()).split())


def _keys_beside(path: Path) -> dict[str, list[str]]:
    """A line is an id and its senses, perhaps after the word or the document. A sense may end in /weight."""
    stem, keys = re.sub(r"(\.data)?(\.xml)?(\.gz)?$", "", path.name), dict[str, Any]()
    names = (path.with_name(f"{stem}{suffix}{packed}") for suffix in _KEY_SUFFIXES for packed in ("", ".gz"))
    if key_file := next(filter(Path.is_file, names), None):
        for cells in (line.partition("!!")[0].split() for lines in read_items(key_file) for line in lines):
            keys |= {
                cells[column]: [re.sub(r"/[\d.]+$", "", sense) for sense in cells[column + 1 :]]
                for column in range(len(cells[:2]))
            }
    return keys


def conllu_records(lines: Sequence[str], name: str) -> Iterator[dict[str, Any]]:
    """A word is marked by Sense=KEY in its last column. A sentence with no such word is a text."""
    skipped = Skipped()
    for block in conllu_blocks(lines, skipped):
        _, words, lemmas, universal, specific, _, heads, relations, _, misc = map(list, block.columns[:10])
        record = {"tokens": words, "tags": specific if "_" in universal else universal}
        record |= {} if "_" in heads else {"heads": heads, "relations": relations}
        senses = [re.search(r"(?:^|\|)Sense=([^|]*)", cell) for cell in misc]
        for index, match in enumerate(senses):
            if match:
                yield record | {"index": index, "lemma": lemmas[index].strip("_"), "senses": match[1].strip("_")}
        yield from [] if any(senses) else [{"text": block.text or " ".join(words)}]
    skipped.report(name, "sentence")
