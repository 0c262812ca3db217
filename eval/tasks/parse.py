"""Metrics of `parse`: PARSEVAL's labelled brackets, which leave out parts of speech and Penn's punctuation.

A parser of transformed trees is scored against the test trees transformed alike.
"""

from collections import Counter
from itertools import accumulate

from hanlex.core.results import Ranking
from hanlex.data.formats.brackets import Parsed, parse_brackets, written
from hanlex.data.records import constituency_treebanks
from hanlex.data.records.tree_transforms import transformed
from hanlex.eval.scores import Counts, f1_scores, f_measure, item_by_item, share
from hanlex.eval.task import Task
from hanlex.text.trees import Tree, brackets_of, cleaned

_PUNCTUATION = frozenset([",", ":", "``", "''", "."])
_LEVELS = (25, 50, 75)  # in hundredths of a tree's height
_BETA = 0.4

Phrase = tuple[int, int, str]


def phrases_by_level(root: Tree, tags: list[str]) -> list[Counter[Phrase]]:
    """All phrases, and then those at each level or above."""
    places = list(accumulate((tag not in _PUNCTUATION for tag in tags), initial=0))
    brackets = [bracket for bracket in brackets_of(root) if places[bracket.start] < places[bracket.end]]
    top = max((bracket.height - 1 for bracket in brackets), default=0)
    return [
        Counter(
            (places[bracket.start], places[bracket.end], bracket.label)
            for bracket in brackets
            if 100 * (bracket.height - 1) >= level * top
        )
        for level in (0, *_LEVELS)
    ]


def count(parsed: Parsed, result: Ranking) -> list[float]:
    form = result["trees"]
    gold = cleaned(transformed(parsed.tree, form["transform"], form["entities"]), form["function_tags"])
    (parse,) = parse_brackets([result["output"] or ""], "the parse", form["notation"])
    tags = [leaf.label for leaf in gold.leaves()]
    wanted = phrases_by_level(gold, tags)
    predicted = phrases_by_level(parse.tree, tags)
    # A phrase is right even if the other tree has it at another level.
    levels = [
        ((phrases & wanted[0]).total(), phrases.total(), (other & predicted[0]).total(), other.total())
        for phrases, other in zip(predicted, wanted, strict=True)
    ]
    return [
        predicted[0] == wanted[0],
        len(parse.tree.children) == 1,
        1,
        *(value for level in levels for value in level),
    ]


def summarize(sums: Counts) -> dict[str, float]:
    (precision, recall), *levels = [(share(*row[:2]), share(*row[2:])) for row in sums[3:].reshape(-1, 4)]
    return {
        **f1_scores(precision, recall),
        f"f_{_BETA}": f_measure(precision, recall, _BETA),
        "exact": share(sums[0], sums[2]),
        "one_tree": share(sums[1], sums[2]),
    } | {f"f1_from_level_{level}": f_measure(*pair) for level, pair in zip(_LEVELS, levels, strict=True)}


TASK = Task(
    read=constituency_treebanks.read_treebank,
    describe=constituency_treebanks.describe_treebank,
    item=constituency_treebanks.tagged_item,
    expected=lambda parsed: written(parsed.tree, parsed.notation),
    judge=item_by_item(count, summarize),
    read_items=constituency_treebanks.read_parser_items,
    has_fields=True,
)
