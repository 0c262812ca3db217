"""A treebank's sentences as rows of cells, for the recipes that change them before training."""

import gzip
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from hanlex.data.formats.rows import Skipped
from hanlex.data.formats.token_blocks import conllu_blocks

ID, FORM, LEMMA, UPOS, XPOS, FEATS, HEAD, DEPREL, DEPS, MISC = range(10)

Rows = list[list[str]]  # a comment is a row of one cell


def read_rows(folder: Path, split: str) -> Iterator[Rows]:
    lines = gzip.decompress((folder / f"{split}.conllu.gz").read_bytes()).decode().split("\n")
    return ([line.split("\t") for line in block.conllu] for block in conllu_blocks(lines, Skipped()))


def words_of(rows: Rows) -> Rows:
    return [row for row in rows if row[ID].isdecimal()]


def write_rows(path: Path, sentences: Iterable[Rows]) -> Path:
    """An empty line follows each sentence."""
    lines = ("\t".join(row) + "\n" for rows in sentences for row in (*rows, []))
    path.write_text("".join(lines), encoding="utf-8", newline="\n")
    return path


def write_splits(
    folder: Path, sentences_of: Callable[[str], Iterable[Rows]], suffix: str = "conllu"
) -> tuple[Path, Path]:
    """Train and dev. No test sentence is trained on."""
    return write_rows(folder / f"train.{suffix}", sentences_of("train")), write_rows(
        folder / f"dev.{suffix}", sentences_of("dev")
    )
