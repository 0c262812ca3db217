"""Search through answer sets of concepts and attributes (Oh, Jang and Chang)."""

from hanlex.models.tasks.search.answer_set.anyq import AnswerSets

__all__ = ["AnswerSets"]
