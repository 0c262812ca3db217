"""Hanja conversion metrics: the five of Huang, Bae and Choi, and an F over converted characters for running text."""

from collections import Counter

from hanlex.core.results import Ranking
from hanlex.data.records.hanja_entries import HAN_RUN, Entry, read_entries
from hanlex.data.records.pairs import describe_pairs
from hanlex.data.records.text_items import read_sources
from hanlex.eval.scores import Counts, item_by_item, share
from hanlex.eval.task import Task
from hanlex.text.unicode import usual_spelling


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
        2 * (Counter(output) & Counter(target)).total() / (len(output) + len(target)),
        *(2 * len(runs[0] & runs[1]), len(runs[0]) + len(runs[1])),
        *(2 * sum(map(bool.__and__, right, wanted)), sum(changed) + sum(wanted)),
    ]


def summarize(sums: Counts) -> dict[str, float]:
    return {
        "accuracy": share(sums[0], sums[1]),
        "character_accuracy": share(sums[2], sums[3]),
        "word_accuracy": share(sums[4], sums[5]),
        "similarity": share(sums[6], sums[1]),
        "word_f1": share(sums[7], sums[8]),
        "character_f": share(sums[9], sums[10]),
    }


TASK = Task(
    read=read_entries,
    describe=describe_pairs,
    item=lambda entry: entry.source,
    judge=item_by_item(count, summarize),
    read_items=read_sources,
)
