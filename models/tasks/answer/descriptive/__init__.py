"""Descriptive answers (Oh, Lee, Kim and Jang)."""

from hanlex.models.tasks.answer.descriptive.descriptive_answerer import DescriptiveAnswerer

__all__ = ["DescriptiveAnswerer"]
