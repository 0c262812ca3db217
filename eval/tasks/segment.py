"""Metrics of `segment`: precision, recall and F1 of words."""

from dataclasses import replace

from hanlex.eval.spans import span_task
from hanlex.eval.task import read_lines

TASK = replace(span_task("segment"), item=lambda sentence: sentence.text, read_items=read_lines, has_fields=False)
