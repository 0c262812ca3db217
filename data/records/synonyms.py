"""Synonyms for search: a group on each line, as Solr and Elasticsearch write them."""

import re
from typing import NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.formats.reading import Tables, read_whole, source_name

_SEPARATOR = re.compile(r"\t|(?<!\\)(?:,(?!(?<=\d,)\d{3}\b)|[，、;])")


class SynonymRule(NamedTuple):
    sources: list[str]  # a query that has one of these
    targets: list[str]  # looks for all of these


def read_synonyms(path: PathLike) -> list[SynonymRule]:
    """`a, b, c` holds both ways. `a, b => c` replaces the left side with the right."""
    content, rules = read_whole(path), []
    lines = ["\t".join(row.cells) for row in content[0].rows] if isinstance(content, Tables) else content
    for number, line in enumerate(lines, 1):
        sides = [_words(side) for side in line.split("=>")]
        if line.startswith("#") or not any(sides):
            continue
        if len(sides) > 2 or not all(sides) or sum(map(len, sides)) < 2:
            raise HanlexError(
                f"{source_name(path)}, line {number}: expected words with commas or tabs between them, "
                "such as `laptop, notebook`; or `a => b` for one way only."
            )
        rules.append(SynonymRule(sides[0], sides[-1]))
    return rules


def _words(side: str) -> list[str]:
    return [word for part in _SEPARATOR.split(side) if (word := part.replace("\\", "").strip(' "'))]
