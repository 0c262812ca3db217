"""Name mining metrics: Lin, Wu and Chang's exact and character-level matches, and names unseen in training apart."""

from collections import Counter
from typing import Any

from hanlex.data.records.name_contexts import NameInContext, describe_records, query_for, read_queries, read_records
from hanlex.eval.scores import Counts, item_by_item, share
from hanlex.eval.task import Task
from hanlex.text.unicode import comparable


def count(record: NameInContext, result: dict[str, Any]) -> list[float]:
    found, target, unseen = comparable(result["output"] or ""), comparable(record.target), not result["seen"]
    shared = (Counter(found) & Counter(target)).total()
    return [1, found == target, shared, len(found), len(target), unseen, unseen and found == target]


def summarize(sums: Counts) -> dict[str, float]:
    items, right, shared, found, wanted, unseen, unseen_right = sums
    return {
        "accuracy": share(right, items),
        "character_precision": share(shared, found),
        "character_recall": share(shared, wanted),
        "accuracy_seen": share(right - unseen_right, items - unseen),
        "accuracy_unseen": share(unseen_right, unseen),
        "share_unseen": share(unseen, items),
    }


TASK = Task(
    read=read_records,
    describe=describe_records,
    item=query_for,
    judge=item_by_item(count, summarize),
    read_items=read_queries,
    weighs_items_together=True,
    has_fields=True,
    needs_no_labels=True,
)
