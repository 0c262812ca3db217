"""Preparing dependency treebanks."""

import re

from hanlex.data.public.upstream import SPLITS, Prepared, Upstream, lines_of

_OPEN_GENRES = "academic|bio|court|interview|news|voyage"  # the others have texts for non-commercial use only
_KEPT_COMMENTS = re.compile(r"# (newdoc id|global\.Entity|meta::(author|sourceURL|title)|sent_id|speaker) =")
_KEPT_NOTES = ("Entity=", "SpaceAfter=")


def unchanged_splits(upstream: Upstream) -> Prepared:
    return {f"{name}.conllu": content.decode() for name, content in zip(SPLITS, upstream.values(), strict=True)}


def gum_documents(upstream: Upstream) -> list[str]:
    return [path for paths in _gum_splits(upstream).values() for path in paths]


def gum(upstream: Upstream) -> Prepared:
    """With its trees and its mentions, and no other layer."""
    return {
        f"{name}.conllu": "".join(_trees_and_mentions(upstream[path]) for path in paths)
        for name, paths in _gum_splits(upstream).items()
    }


def _gum_splits(upstream: Upstream) -> dict[str, list[str]]:
    sections = dict(re.findall(r"(?ms)^## (\w+)$(.*?)(?=^## |\Z)", upstream["splits.md"].decode().replace("\r", "")))
    documents = {name: re.findall(rf"GUM_(?:{_OPEN_GENRES})_\w+", sections[name]) for name in SPLITS}
    return {name: [f"dep/{document}.conllu" for document in sorted(names)] for name, names in documents.items()}


def _trees_and_mentions(content: bytes) -> str:
    lines = []
    for line in lines_of(content):
        cells = line.split("\t")
        if line.startswith("#"):
            lines += [line] if _KEPT_COMMENTS.match(line) else []
        elif len(cells) == 1:
            lines.append("")
        elif "." not in cells[0]:
            notes = [note for note in cells[9].split("|") if note.startswith(_KEPT_NOTES)]
            lines.append("\t".join([*cells[:8], "_", "|".join(notes) or "_"]))
    return "\n".join(lines).strip("\n") + "\n\n"
