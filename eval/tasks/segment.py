"""Metrics of `segment`: precision, recall and F1 of words."""

from dataclasses import replace

from hanlex.data.records.sentence_items import read_plain_texts
from hanlex.eval.spans import span_task

TASK = replace(span_task("segment"), item=lambda sentence: sentence.text, read_items=read_plain_texts, has_fields=False)
