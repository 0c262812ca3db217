"""Answers to "why" questions (Shen, Lin and Chen)."""

from hanlex.models.tasks.answer.why.why_answerer import WhyAnswerer

__all__ = ["WhyAnswerer"]
