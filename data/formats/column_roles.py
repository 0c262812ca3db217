"""Which of a file's columns hold the word, its part of speech, the space after it, and the label."""

import re
from collections import Counter
from collections.abc import Sequence, Set
from functools import lru_cache
from typing import NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.data.formats.headers import plain_heading
from hanlex.data.formats.token_blocks import CONLLU_COLUMNS, HEADINGS, Block
from hanlex.text.sentences import is_position_tag

Column = int | str  # an index, or a key in CoNLL-U's MISC

_SAMPLE_BLOCKS = 2000
_MISC = CONLLU_COLUMNS.index("misc")
_MISC_LABELS = ("NER", "NE", "name", "Entity", "Chunk")
_BY_POSITION = {1: ("label",), 2: ("word", "label"), 3: ("word", "pos", "label")}


class Roles(NamedTuple):
    word: Column = 0
    pos: Column | None = None
    space: Column | None = None
    label: Column | None = None


def values_of(block: Block, column: Column) -> Sequence[str]:
    if isinstance(column, int):
        return block.columns[column]
    if column == "SpaceAfter":
        return ["0" if "SpaceAfter=No" in cell else "1" for cell in block.columns[_MISC]]
    return [f"|{cell}".partition(f"|{column}=")[2].partition("|")[0] or "O" for cell in block.columns[_MISC]]


def guess_roles(blocks: Sequence[Block], headings: Sequence[str], task: str, is_labelled: bool) -> Roles:
    """A column of B and I tags is never taken for the parts of speech: it is another annotation, or the answer."""
    width = len(blocks[0].columns)
    values = [{cell for block in blocks[:_SAMPLE_BLOCKS] for cell in block.columns[index]} for index in range(width)]
    if tuple(headings) == CONLLU_COLUMNS:
        tags = [index for index in (3, 4) if values[index] != {"_"}]
        keys = {pair.partition("=")[0] for cell in values[_MISC] for pair in cell.split("|")}
        label: Column | None = next((key for key in _MISC_LABELS if key in keys), None)
        if task in ("segment", "tag"):
            label = tags[0] if tags and task == "tag" else None
        has_spaces = any("SpaceAfter=No" in cell for cell in values[_MISC])
        return Roles(1, tags[-1] if tags and task != "tag" else None, "SpaceAfter" if has_spaces else None, label)

    named = {
        role: next((headings.index(name) for name in names if name in headings[:width]), None)
        for role, names in HEADINGS.items()
    }
    firsts = [block.columns[0] for block in blocks[:_SAMPLE_BLOCKS]]
    is_numbered = width > 1 and all(cell.isdecimal() for cell in values[0]) and any(len(first) > 1 for first in firsts)
    word = int(is_numbered) if named["word"] is None else named["word"]
    others = list(range(word + 1, width))
    space = next((index for index in others if _is_space_column(blocks[:_SAMPLE_BLOCKS], index)), named["space"])
    others = [index for index in others if index != space]
    positions = [index for index in others if are_position_tags(values[index])]
    label = None
    if task == "segment":
        label = next((index for index in positions if all(len(tag) == 1 and tag != "O" for tag in values[index])), None)
    elif others and (is_labelled or "O" in values[others[-1]]):
        label = _label_column(task, others, positions, values, headings, named)
    candidates = [index for index in others if index != label and index not in positions and len(values[index]) > 1]
    # What follows the labels is other notes, such as who annotated the sentence, unless it changes from word to word.
    candidates = [
        index
        for index in candidates
        if label is None
        or index < label
        or any(len(set(block.columns[index])) > 2 for block in blocks[:_SAMPLE_BLOCKS])
    ]
    pos = min(candidates, key=lambda index: len(values[index]), default=None) if named["pos"] is None else named["pos"]
    return Roles(word, None if task == "tag" else pos, space, label)


def are_position_tags(tags: Set[str]) -> bool:
    """Some corpora write a hyphen for O."""
    return tags != {"-"} and all(map(is_position_tag, tags - {"-"}))


def are_chunk_tags(tags: Set[str]) -> bool:
    return any(re.fullmatch(r"([BIES][-_])?[NV]P([-_][BIES])?", tag) for tag in tags)


def _label_column(
    task: str,
    others: list[int],
    positions: list[int],
    values: list[set[str]],
    headings: Sequence[str],
    named: dict[str, int | None],
) -> int:
    """The one that suits the task where there are several, as in CoNLL-2003. Otherwise the named one, or the last."""
    usual = others[-1] if named["label"] is None else named["label"]
    if task == "tag":
        plain = [index for index in others if index not in positions and len(values[index]) > 1]
        if usual not in positions or not plain:
            return usual
        return min(plain, key=lambda index: len(values[index])) if named["pos"] is None else named["pos"]
    marked = [index for index in positions if values[index] - {"O", "-"}]
    is_chunks = {
        index: "chunk" in "".join(headings[index : index + 1]) or are_chunk_tags(values[index]) for index in marked
    }
    suited = [index for index in marked if is_chunks[index] == (task == "chunk")] or marked
    has_own_spans = usual not in positions and "O" in values[usual]  # as bare IO labels
    return usual if usual in suited or not suited or (has_own_spans and task != "chunk") else suited[0]


@lru_cache(maxsize=256)
def says_space(cell: str) -> bool | None:
    """None if the cell says neither."""
    try:
        return {0.0: False, 1.0: True}.get(float(cell))
    except ValueError:
        return {"no": False, "false": False, "yes": True, "true": True}.get(cell.lower())


def _is_space_column(blocks: Sequence[Block], index: int) -> bool:
    answers = Counter(says_space(cell) for block in blocks[:100] for cell in block.columns[index])
    return answers[None] < 0.05 * answers.total()


def named_roles(wanted: str) -> dict[str, str]:
    """`wanted` is LABEL, WORD,LABEL or WORD,POS,LABEL; or any of word=, pos=, space= and label=, where - is none."""
    parts = [part.strip().rpartition("=") for part in wanted.split(",")]
    roles, columns = [role for role, _, _ in parts], [column for _, _, column in parts]
    if not any(roles) and len(parts) in _BY_POSITION:
        return ({"pos": "-"} if len(parts) == 2 else {}) | dict(zip(_BY_POSITION[len(parts)], columns, strict=True))
    if not set(roles) <= set(Roles._fields):
        raise HanlexError(f"--columns {wanted}: write WORD,LABEL or WORD,POS,LABEL, or such as word=1,pos=2,label=4.")
    return dict(zip(roles, columns, strict=True))


def choose_roles(guessed: Roles, wanted: str, blocks: Sequence[Block], headings: Sequence[str], name: str) -> Roles:
    chosen = guessed._asdict()
    for role, column in named_roles(wanted).items():
        chosen[role] = None if column == "-" and role != "word" else _find(column, blocks, headings, name)
    return Roles(**chosen | ({"pos": None} if chosen["pos"] == chosen["label"] else {}))


def _find(column: str, blocks: Sequence[Block], headings: Sequence[str], name: str) -> Column:
    width = len(blocks[0].columns)
    if column.isdecimal() and 1 <= int(column) <= width:
        return int(column) - 1
    if plain_heading(column) in headings[:width]:
        return headings.index(plain_heading(column))
    if tuple(headings) == CONLLU_COLUMNS and any(
        f"|{column}=" in f"|{cell}" for block in blocks for cell in block.columns[_MISC]
    ):
        return column
    names = f", or one of {', '.join(headings)}" if headings else ""
    raise HanlexError(
        f"{name}, line {blocks[0].line}: has no column {column}. Give --columns a number from 1 to {width}{names}."
    )
