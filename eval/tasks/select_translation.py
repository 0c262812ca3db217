"""Metrics of `select-translation`: accuracy, over all examples and within each relation."""

from hanlex.core.results import Ranking
from hanlex.data.records import translation_examples
from hanlex.data.records.corpus import read_texts
from hanlex.eval.scores import item_by_item, ratios
from hanlex.eval.task import Task


def count(example: translation_examples.Example, result: Ranking) -> list[float]:
    groups = [True, *(result["relation"] == kind for kind in translation_examples.RELATIONS)]
    return [value for is_in in groups for value in (is_in and result["output"] in example.translations, is_in)]


TASK = Task(
    read=translation_examples.read_examples,
    read_unlabelled=read_texts,
    describe=lambda examples: {
        "translations": len({translation for example in examples for translation in example.translations})
    },
    item=lambda example: example.given,
    expected=lambda example: example.translations,
    judge=item_by_item(count, ratios("accuracy", *translation_examples.RELATIONS)),
    read_items=translation_examples.read_cases,
    has_fields=True,
)
