"""Metrics of `split`, over the sentences of more than twelve words."""

from hanlex.core.results import Marking
from hanlex.data.records.constituency_treebanks import read_parser_items
from hanlex.data.records.split_points import Splittable, describe_splittable, read_splittable
from hanlex.eval.scores import Counts, item_by_item, share
from hanlex.eval.task import Task
from hanlex.text.sentences import text_of

_SHORT = 12


def count(sentence: Splittable, result: Marking) -> list[float]:
    points = {span["start"] for span in result["spans"][1:]}
    is_long = sentence.words > _SHORT
    return [is_long and bool(points) and points <= set(sentence.points), is_long and bool(points), is_long]


def summarize(sums: Counts) -> dict[str, float]:
    safe, split, long = sums
    return {"sc": share(safe, long), "coverage": share(split, long), "accuracy": share(safe, split)}


TASK = Task(
    read=read_splittable,
    describe=describe_splittable,
    item=lambda sentence: sentence.item,
    expected=lambda sentence: [text_of(sentence.item)[point:] for point in sentence.points],
    judge=item_by_item(count, summarize),
    shape="spans",
    read_items=read_parser_items,
    has_fields=True,
)
