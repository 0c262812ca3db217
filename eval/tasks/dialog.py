"""Metrics of `dialog`: those of `classify`, for the intent of each utterance by itself."""

from dataclasses import replace

from hanlex.data.records.dialog_services import describe_designs, read_designs
from hanlex.data.records.labelled_texts import read_labelled
from hanlex.eval.tasks import classify as classification

TASK = replace(
    classification.TASK, read=read_labelled, read_training=read_designs, describe=describe_designs, stream=None
)
