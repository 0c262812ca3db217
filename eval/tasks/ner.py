"""Metrics of `ner`: precision, recall and F1 of labelled spans."""

from hanlex.eval.spans import span_task

TASK = span_task("ner")
