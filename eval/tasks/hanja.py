"""Hanja conversion metrics: the five of Huang, Bae and Choi, and two over converted characters for running text."""

from collections import Counter

from hanlex.core.results import Ranking
from hanlex.data.records.hanja_entries import HAN_RUN, Entry, read_entries
from hanlex.data.records.pairs import describe_pairs
from hanlex.data.records.text_items import read_sources
from hanlex.eval.scores import item_by_item, ratios
from hanlex.eval.task import Task
from hanlex.text.unicode import usual_spelling

_METRICS = ("accuracy", "character_accuracy", "word_accuracy", "similarity", "word_f1", "character_f", "hanja_accuracy")


def count(entry: Entry, result: Ranking) -> list[float]:
    """Against the reference that agrees with the output in the most places."""
    source, output = usual_spelling(entry.source), usual_spelling(result["output"] or "")
    target = max(map(usual_spelling, entry.targets), key=lambda text: sum(map(str.__eq__, text, output)))
    right = [a == b for a, b in zip(output, target, strict=False)]
    changed, wanted = ([a != b for a, b in zip(source, text, strict=False)] for text in (output, target))
    # Words are converted runs; going back to Hangul, those are the runs of the source.
    runs = [
        {
            (run.start(), text[run.start() : run.end()])
            for run in HAN_RUN.finditer(source if HAN_RUN.search(source) else text)
        }
        for text in (output, target)
    ]
    return [
        *(output == target, 1),
        *(
            sum(ok for ok, character in zip(right, target, strict=False) if not character.isspace()),
            len("".join(target.split())),
        ),
        *(sum(map(str.__eq__, output.split(), target.split())), len(target.split())),
        *(2 * (Counter(output) & Counter(target)).total() / (len(output) + len(target)), 1),
        *(2 * len(runs[0] & runs[1]), len(runs[0]) + len(runs[1])),
        *(2 * sum(map(bool.__and__, right, wanted)), sum(changed) + sum(wanted)),
        *(sum(map(bool.__and__, right, wanted)), sum(map(str.__ne__, source, target))),
    ]


TASK = Task(
    read=read_entries,
    describe=describe_pairs,
    item=lambda entry: entry.source,
    judge=item_by_item(count, ratios(*_METRICS)),
    read_items=read_sources,
)
