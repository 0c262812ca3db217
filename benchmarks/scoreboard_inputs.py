"""The scoreboard's rows, and the files that they name: data sets, and what is made from them.

`scoreboard_rows/` has a row for each paper. `ours`, `baseline`, `recommended` and `transformer` each train the `config`
on the row's `train`, unless they name their own; `fit` has flags of `hanlex fit`, and `set` the settings changed
afterwards. A baseline with no config is `ours` with other settings. `items` says what the test set's items are.
$NAME is a data set, or a file that is made here. A row's `benchmark` names a line of the table of fine-tuned encoders
instead of a `transformer`, since those train for up to an hour each.
"""

import json
import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import yaml
from bilingual import term_vocabulary
from document_papers import part_of_each_class
from measure import data_set, write_lines
from select_translation import senses_as_translations
from senses import labelled_share
from sequence_papers import listed_names, tagged_columns, typed_names
from syntax import craft_sample
from terminology import DERIVED_LINES, write_dictionaries
from transliteration_papers import pronounced_pairs

from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.labelled_texts import read_labelled
from hanlex.models.registry import full_name
from hanlex.text.sentences import Sentence

Row = Mapping[str, Any]

_FAMILIES = (
    *("names", "words", "documents", "senses", "bilingual", "translations"),
    *("terminology", "syntax", "answers", "discourse"),
)


def read_rows() -> list[Row]:
    folder = Path(__file__).with_name("scoreboard_rows")
    return [row for family in _FAMILIES for row in yaml.safe_load((folder / f"{family}.yaml").read_bytes())]


def system_of(row: Row, column: str) -> dict[str, Any]:
    """With what it takes over from the row."""
    own = row[column] if "config" in row[column] else row["ours"] | row[column]
    return {"train": row["train"], "fit": {}, "set": {}} | own | {"config": full_name(own["config"])}


def _few_news() -> Iterable[str]:
    records = part_of_each_class(read_labelled(data_set("zh-pchome-news") / "train.tsv.gz", ReadOptions()), 0.1)
    return (json.dumps(one._asdict()) for one in records)


def _columns(sentence: Sentence) -> str:
    """With whether a space follows each word, and its label."""
    labels = ["O"] * len(sentence.words)
    for start, end, label in zip(*sentence.spans or (), strict=True):
        inside = [at for at, first in enumerate(sentence.starts) if start <= first < end]
        labels[inside[0] : inside[-1] + 1] = [f"{'I' if at else 'B'}-{label}" for at in range(len(inside))]
    spaces = [int(end < start) for end, start in zip(sentence.ends, [*sentence.starts[1:], 0], strict=True)]
    return json.dumps({"words": sentence.words, "pos": sentence.pos, "space": spaces, "labels": labels})


_LINES: dict[str, Callable[[], Iterable[object]]] = {
    "listed-names": listed_names,
    "typed-names": lambda: map(_columns, typed_names("test")),
    "untyped-names": lambda: map(tagged_columns, typed_names("test")),
    "few-news": _few_news,
    "few-senses": lambda: labelled_share(5)[0],
    "other-senses": lambda: labelled_share(5)[1],
    "translated-words": lambda: map(json.dumps, senses_as_translations("train")),
    "words-to-translate": lambda: map(json.dumps, senses_as_translations("test")),
    "term-vocabulary": term_vocabulary,
    "pronounced-words": pronounced_pairs,
    **DERIVED_LINES,
    "craft-sample": partial(craft_sample, "train", 4000),
}


def located(value: object, folder: Path) -> str:
    """With a path for each $NAME. What has to be made goes into `folder`."""
    return re.sub(r"\$([\w-]+)", lambda match: str(_path(match[1], folder)), str(value))


def _path(name: str, folder: Path) -> Path:
    path = folder / name
    if name == "dictionaries":
        return path if path.exists() else write_dictionaries(path)
    if name in _LINES:
        return path if path.exists() else write_lines(path, list(_LINES[name]()))
    return data_set(name)
