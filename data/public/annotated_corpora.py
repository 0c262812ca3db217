"""Preparing annotated sentences: entities, dependencies, trees and senses."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any
from xml.etree import ElementTree

from hanlex.data.formats.brackets import parse_brackets
from hanlex.data.formats.rows import Skipped
from hanlex.data.public.upstream import SPLITS, Prepared, Upstream, as_json_lines, by_split, lines_of
from hanlex.text.trees import Tree, cleaned

_WORDNET_POS = {"1": "n", "2": "v", "3": "a", "4": "r", "5": "a"}  # by a sense key's first digit


def universal_entities(upstream: Upstream) -> Prepared:
    """The words' labels are spread over their characters, and the words are also given apart."""
    prepared = {}
    for name, content in zip(SPLITS, upstream.values(), strict=True):
        rows = [[line.split("\t")[1:3] for line in block if not line.startswith("#")] for block in _blocks(content)]
        prepared[f"{name}.conll"] = "".join("".join(_characters(sentence)) + "\n" for sentence in rows)
        prepared[f"{name}.seg.txt"] = "".join(" ".join(word for word, _ in sentence) + "\n" for sentence in rows)
    return prepared


def _blocks(content: bytes) -> list[list[str]]:
    return [list(block) for is_filled, block in groupby(lines_of(content), bool) if is_filled]


def _characters(rows: list[list[str]]) -> Iterator[str]:
    for word, label in rows:
        for position, character in enumerate("".join(word.split())):
            yield f"{character}\t{label.replace('B-', 'I-') if position else label}\n"


def dependencies(upstream: Upstream) -> Prepared:
    """One CoNLL-U file, split by document."""
    keyed, document = [], ""
    for block in _blocks(*upstream.values()):
        document = next((line for line in block if line.startswith("# newdoc")), document)
        keyed.append((document, "\n".join(block) + "\n\n"))
    return {f"{name}.conllu": "".join(split) for name, split in by_split(keyed).items()}


def craft_articles(indexes: Upstream) -> list[str]:
    return [_craft_path(name) for content in indexes.values() for name in content.decode().split()]


def _craft_path(article: str) -> str:
    return f"structural-annotation/treebank/penn/{article}.tree"


def craft_trees(upstream: Upstream) -> Prepared:
    """The first three files list each split's articles. A chunk is a phrase that holds only words."""
    prepared, skipped = {}, Skipped()
    for name, index in zip(SPLITS, upstream.values(), strict=False):
        lines = [
            line
            for article in index.decode().split()
            for line in lines_of(upstream[_craft_path(article)])
            if line.strip()
        ]
        prepared[f"{name}.mrg"] = "".join(f"{line}\n" for line in lines)
        chunked = (
            "".join(_chunks(cleaned(parsed.tree, False))) for parsed in parse_brackets(lines, name, "penn", skipped)
        )
        prepared[f"{name}.conll"] = "".join(f"{rows}\n" for rows in chunked if rows)
    skipped.report("the chunks", "tree")
    return prepared


def _chunks(tree: Tree) -> Iterator[str]:
    is_chunk = tree.label.endswith("P") and all(child.word for child in tree.children)
    for position, child in enumerate(tree.children):
        label = f"{'I' if position else 'B'}-{tree.label}" if is_chunk else "O"
        yield from [f"{child.word}\t{child.label}\t{label}\n"] if child.word else _chunks(child)


def semcor(upstream: Upstream) -> Prepared:
    """Split by document."""
    keyed = ((path, example) for path, content in upstream.items() for example in _sense_examples(content))
    return {f"{name}.jsonl": as_json_lines(split) for name, split in by_split(keyed, 8).items()}


def _sense_examples(content: bytes) -> Iterator[dict[str, Any]]:
    """From NAF. A proper name stands there as "person", "group" or "location", and is left out."""
    document, places = ElementTree.fromstring(content), dict[str | None, tuple[list[str], int]]()
    for _, group in groupby(document.iter("wf"), lambda word: word.get("sent")):
        words = list(group)
        tokens = [word.text or "_" for word in words]
        places |= {word.get("id"): (tokens, position) for position, word in enumerate(words)}
    for term in document.iter("term"):
        keys = [reference.attrib["reference"] for reference in term.iterfind(".//externalRef[@reftype='lexical_key']")]
        keys = [key for key in keys if re.match("[1-5]:", key)]
        if keys and term.get("pos") != "NNP":
            tokens, index = places[next(term.iter("target")).get("id")]
            lemma, pos = term.attrib["lemma"], _WORDNET_POS[keys[0][0]]
            yield {
                "tokens": tokens,
                "index": index,
                "lemma": lemma,
                "pos": pos,
                "senses": [f"{lemma}%{key}" for key in keys],
            }
