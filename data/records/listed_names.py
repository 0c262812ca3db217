"""Names to be looked up: a glossary, or a list of known names."""

import math
from typing import NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.formats.reading import ReadOptions, source_name
from hanlex.data.records.pairs import ORIGIN_HEADINGS, plain_origin, read_pair_rows

ANY_ORIGIN = "*"  # of a name that is written the same whatever its language is said to be
INSIDE = "inside"  # the position of a word's spelling within a longer name, as Jordan's in Michael Jordan

_OPTIONAL = {"origin": ORIGIN_HEADINGS, "list": ("list",), "score": ("probability",), "position": ("position",)}


class ListedName(NamedTuple):
    source: str
    target: str
    origin: str
    list_name: str
    score: float  # how likely the spelling is to be the one wanted
    position: str = ""  # or INSIDE


def read_listed_names(path: PathLike, list_name: str, score: float) -> list[ListedName]:
    """Pairs, perhaps with the columns origin, list, probability and position. The arguments are defaults."""
    names = []
    for line, (source, target, origin, named, probability, position) in read_pair_rows(path, ReadOptions(), _OPTIONAL):
        try:
            given = float(probability or score)
        except ValueError:
            given = math.nan
        if not 0 < given <= 1:
            raise HanlexError(f"{source_name(path)}, line {line}: {probability} is no probability above 0.")
        if position not in ("", INSIDE):
            raise HanlexError(f"{source_name(path)}, line {line}: a position is {INSIDE} or empty, not {position}.")
        names.append(ListedName(source, target, plain_origin(origin), named or list_name, given, position))
    return names
