"""Every task, by name. Its readers and metrics are imported only when it is asked for."""

import importlib
from collections.abc import Iterator, Mapping
from functools import cache

from hanlex.data.errors import HanlexError
from hanlex.eval.task import Task

_PLACES = {
    "transliterate": "transliteration:TASK",
    "hanja": "hanja:TASK",
    "mine-names": "name_mining:TASK",
    "segment": "span_tasks:SEGMENT",
    "new-words": "new_words:TASK",
    "tag": "span_tasks:TAG",
    "ner": "span_tasks:NER",
    "entity-type": "span_tasks:ENTITY_TYPE",
    "chunk": "span_tasks:CHUNK",
    "classify": "classification:TASK",
    "search": "retrieval:TASK",
    "wsd": "wsd:TASK",
    "senses": "sense_induction:TASK",
    "frames": "frames:TASK",
    "metaphor": "metaphor:TASK",
    "align": "alignment:ALIGN",
    "collocations": "alignment:COLLOCATIONS",
    "translate-term": "term_translation:TASK",
    "select-translation": "translation_selection:TASK",
    "terms": "terms:TASK",
    "specificity": "specificity:TASK",
    "taxonomy": "taxonomy:TASK",
    "isa": "isa:TASK",
    "topics": "topics:TASK",
    "parse": "parseval:TASK",
    "split": "splitting:TASK",
    "answer": "answers:TASK",
    "anaphora": "anaphora:TASK",
    "ellipsis": "ellipsis:TASK",
    "dialog": "dialog:TASK",
}


class _Tasks(Mapping[str, Task]):
    def __getitem__(self, name: str) -> Task:
        module, _, attribute = _PLACES[name].partition(":")
        return getattr(importlib.import_module(f"hanlex.eval.{module}"), attribute)

    def __iter__(self) -> Iterator[str]:
        return iter(_PLACES)

    def __len__(self) -> int:
        return len(_PLACES)


TASKS = _Tasks()


@cache
def task_named(name: str) -> Task:
    if name not in TASKS:
        raise HanlexError(f"{name}: no such task. The tasks are: {', '.join(TASKS)}.")
    return TASKS[name]
