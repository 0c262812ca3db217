"""What the tasks on links between terms share: how they are read, and that a result is one table."""

from functools import partial

from hanlex.data.records import term_links
from hanlex.eval.task import Task

link_task = partial(
    Task,
    read=term_links.read_edges,
    item=lambda link: link.item,
    shape="table",
    read_items=term_links.read_link_items,
    has_fields=True,
    needs_no_labels=True,
)
