"""The tasks that mark spans in sentences."""

from dataclasses import replace
from functools import partial

from hanlex.data.sequence import mentions
from hanlex.data.sequence.annotated import read_sentences, stream_sentences
from hanlex.data.sequence.items import read_sentence_items
from hanlex.data.sequence.sentences import describe_sentences
from hanlex.eval import spans, tagging
from hanlex.eval.scores import item_by_item
from hanlex.eval.task import Task, read_lines


def _span_task(name: str) -> Task:
    metrics = tagging if name == "tag" else spans
    return Task(
        read=partial(read_sentences, task=name),
        stream=partial(stream_sentences, task=name),
        describe=describe_sentences,
        item=lambda sentence: sentence._replace(spans=None),
        judge=item_by_item(metrics.count, metrics.summarize),
        shape="spans",
        read_items=partial(read_sentence_items, task=name),
        has_fields=True,
    )


TAG, NER, CHUNK = map(_span_task, ("tag", "ner", "chunk"))
SEGMENT = replace(_span_task("segment"), item=lambda sentence: sentence.text, read_items=read_lines, has_fields=False)
ENTITY_TYPE = replace(NER, read=mentions.read_entities, stream=None, item=mentions.without_types)
