"""Metrics of `answer`, from the rank of the first right answer."""

from hanlex.core import limits
from hanlex.core.results import Ranking
from hanlex.data.records import questions
from hanlex.data.records.questions import Question
from hanlex.eval.scores import means, share
from hanlex.eval.task import Task


def count(question: Question, result: Ranking) -> list[float]:
    rank = next(
        (rank for rank, candidate in enumerate(result["candidates"], 1) if question.is_answered_by(candidate)), 0
    )
    return [share(1, rank), rank == 1, 0 < rank <= 5, bool(result["candidates"])]


TASK = Task(
    read=questions.read_questions,
    read_training=questions.read_sources,
    describe=questions.describe_sources,
    item=lambda question: question.item,
    expected=lambda question: list(question.sentences or question.relevant or question.answers),
    judge=means(count, "mrr", "top1", "top5", "answered"),
    top_k=limits.TOP_K,
    read_items=questions.read_question_items,
    has_fields=True,
)
