"""Metrics of `chunk`: precision, recall and F1 of labelled spans."""

from hanlex.eval.spans import span_task

TASK = span_task("chunk")
