"""Metrics of `entity-type`: those of `ner`, with the places of the names given."""

from dataclasses import replace

from hanlex.data.records.typed_names import read_entities, without_types
from hanlex.eval.spans import span_task

TASK = replace(span_task("ner"), read=read_entities, stream=None, item=without_types)
