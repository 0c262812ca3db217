"""Every task, by name. Each has a module here with its readers and metrics, imported only when it is asked for."""

import importlib
from collections.abc import Iterator, Mapping
from functools import cache

from hanlex.core.errors import HanlexError
from hanlex.eval.task import Task

_NAMES = (
    "transliterate",
    "hanja",
    "mine-names",
    "segment",
    "new-words",
    "tag",
    "ner",
    "entity-type",
    "chunk",
    "analyze",
    "classify",
    "search",
    "wsd",
    "senses",
    "frames",
    "metaphor",
    "align",
    "glossary",
    "collocations",
    "translate-term",
    "select-translation",
    "terms",
    "specificity",
    "taxonomy",
    "isa",
    "topics",
    "parse",
    "split",
    "answer",
    "anaphora",
    "ellipsis",
    "dialog",
)


class _Tasks(Mapping[str, Task]):
    def __getitem__(self, name: str) -> Task:
        if name not in _NAMES:
            raise KeyError(name)
        return importlib.import_module(f"hanlex.eval.tasks.{name.replace('-', '_')}").TASK

    def __iter__(self) -> Iterator[str]:
        return iter(_NAMES)

    def __len__(self) -> int:
        return len(_NAMES)


TASKS = _Tasks()


@cache
def task_named(name: str) -> Task:
    if name not in TASKS:
        raise HanlexError(f"{name}: no such task. The tasks are: {', '.join(TASKS)}.")
    return TASKS[name]
