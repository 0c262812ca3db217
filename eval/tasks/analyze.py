"""Metrics of `analyze`: those of the CoNLL 2018 shared task (Zeman and others), from raw text.

The model is given whole paragraphs. Each thing that it finds counts for the true sentence in which it starts.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from hanlex.core.results import Document
from hanlex.data.records.dependency_trees import (
    NONE,
    DependencyTree,
    describe_trees,
    paragraphs_of,
    read_trees,
    trees_of,
)
from hanlex.data.records.document_items import read_document_items
from hanlex.eval.scores import Counts, Scores, share
from hanlex.eval.task import Task

METRICS = (
    "las",
    "uas",
    "clas",
    "mlas",
    "blex",
    "upos",
    "xpos",
    "ufeats",
    "all_tags",
    "lemmas",
    "words",
    "tokens",
    "sentences",
)
WITH_GOLD_WORDS = ("las", "uas")

_OF_CONTENT = (
    "nsubj obj iobj csubj ccomp xcomp obl vocative expl dislocated advcl advmod discourse nmod appos nummod acl amod "
    "conj fixed flat compound list parataxis orphan goeswith reparandum root dep"
)
_FEATURES = (
    "PronType NumType Poss Reflex Foreign Abbr Gender Animacy Number Case Definite Degree VerbForm Mood Tense Aspect "
    "Voice Evident Polarity Person Polite"
)
_CONTENT, _UNIVERSAL_FEATURES = frozenset(_OF_CONTENT.split()), frozenset(_FEATURES.split())
_FUNCTIONAL = frozenset(["aux", "cop", "mark", "det", "clf", "case", "cc"])
_OF_CONTENT_WORDS = ("clas", "mlas", "blex")
_ROOT, _UNALIGNED = -1, -2


class _Word(NamedTuple):
    start: int  # of its token, in the paragraph
    end: int
    is_multiword: bool
    form: str
    lemma: str
    upos: str
    xpos: str
    feats: str
    head: int  # among the paragraph's words
    relation: str


def count(gold: Sequence[DependencyTree], shifts: Sequence[int], document: Document) -> Counts:
    """[true sentences, metrics, 2]: twice the right ones, and the true and the found ones together."""
    found, found_shifts = trees_of(document), [sentence["start"] for sentence in document["sentences"]]
    wanted, given = list(_words(gold, shifts)), list(_words(found, found_shifts))
    counts = np.zeros((len(gold), len(METRICS), 2))

    def add(start: int, column: int, names: Sequence[bool]) -> None:
        counts[max(bisect_right(shifts, start) - 1, 0), : len(names), column] += names

    for word in (*wanted, *given):
        add(word.start, 1, [word.relation in _CONTENT or name not in _OF_CONTENT_WORDS for name in METRICS[:-2]])
    for start, right in _judged(wanted, given):
        add(start, 0, right)
    tokens = [{word[:2] for word in side} for side in (wanted, given)]
    sentences = [
        {(shift + tree.starts[0], shift + tree.ends[-1]) for tree, shift in zip(*side, strict=True)}
        for side in ((gold, shifts), (found, found_shifts))
    ]
    for column, (true, other) in enumerate([tokens, sentences], len(METRICS) - 2):
        for span in (*true, *other):
            counts[max(bisect_right(shifts, span[0]) - 1, 0), column] += (span in true and span in other) / 2, 1
    counts[:, :, 0] *= 2
    return counts


def _words(trees: Sequence[DependencyTree], shifts: Sequence[int]) -> Iterator[_Word]:
    before = 0
    for tree, shift in zip(trees, shifts, strict=True):
        tokens = {word: (first, stop - 1) for first, stop in tree.multiwords for word in range(first, stop)}
        for word, form in enumerate(tree.words):
            first, last = tokens.get(word, (word, word))
            feats = sorted(
                feat for feat in tree.feats[word].split("|") if feat.partition("=")[0] in _UNIVERSAL_FEATURES
            )
            yield _Word(
                *(shift + tree.starts[first], shift + tree.ends[last], word in tokens, "".join(form.lower().split())),
                *(tree.lemmas[word], tree.upos[word], tree.xpos[word], "|".join(feats)),
                before + tree.heads[word] - 1 if tree.heads[word] else _ROOT,
                tree.relations[word].partition(":")[0],
            )
        before += len(tree.words)


def _judged(wanted: Sequence[_Word], given: Sequence[_Word]) -> Iterator[tuple[int, list[bool]]]:
    """For each aligned word: where it starts, and whether it is right by each metric of words."""
    aligned = dict(_aligned(wanted, given))
    true_functions = _function_words(wanted, {number: number for number in range(len(wanted))})
    functions = _function_words(given, aligned)
    for number, true_number in aligned.items():
        word, true = given[number], wanted[true_number]
        head = (_ROOT if word.head == _ROOT else aligned.get(word.head, _UNALIGNED)) == true.head
        arc, lemma = head and word.relation == true.relation, true.lemma in (NONE, word.lemma)
        upos, xpos, feats = word.upos == true.upos, word.xpos == true.xpos, word.feats == true.feats
        content = arc and true.relation in _CONTENT
        morphology = content and upos and feats and functions[number] == true_functions[true_number]
        yield (
            true.start,
            [
                arc,
                head,
                content,
                morphology,
                content and lemma,
                upos,
                xpos,
                feats,
                upos and xpos and feats,
                lemma,
                True,
            ],
        )


def _function_words(words: Sequence[_Word], true_numbers: dict[int, int]) -> list[list[tuple[int, str, str, str]]]:
    dependents: list[list[tuple[int, str, str, str]]] = [[] for _ in words]
    for number, word in enumerate(words):
        if word.relation in _FUNCTIONAL and word.head != _ROOT:
            dependents[word.head].append((true_numbers.get(number, _UNALIGNED), word.relation, word.upos, word.feats))
    return dependents


def _aligned(wanted: Sequence[_Word], given: Sequence[_Word]) -> Iterator[tuple[int, int]]:
    """The numbers of a found word and its true one: by their place, and round multiword tokens by their forms."""
    true = found = 0
    while true < len(wanted) and found < len(given):
        if wanted[true].is_multiword or given[found].is_multiword:
            trues, founds = _round_multiwords(wanted, given, true, found)
            pairs = _common([given[number].form for number in founds], [wanted[number].form for number in trues])
            yield from ((founds[one], trues[other]) for one, other in pairs)
            true, found = trues.stop, founds.stop
        elif wanted[true][:2] == given[found][:2]:
            yield found, true
            true, found = true + 1, found + 1
        elif wanted[true].start <= given[found].start:
            true += 1
        else:
            found += 1


def _round_multiwords(wanted: Sequence[_Word], given: Sequence[_Word], true: int, found: int) -> tuple[range, range]:
    """The words of each side in the least stretch of text that cuts no multiword token."""
    sides, places = (wanted, given), [true, found]
    leading = 0 if wanted[true].is_multiword else 1
    opening, other = sides[leading][places[leading]], sides[1 - leading][places[1 - leading]]
    places[1 - leading] += not other.is_multiword and other.start < opening.start
    firsts, end = list(places), opening.end
    while True:
        waiting = [
            (words[place], side)
            for side, (words, place) in enumerate(zip(sides, places, strict=True))
            if place < len(words)
        ]
        if not any(word.start < end if word.is_multiword else word.end <= end for word, _ in waiting):
            return range(firsts[0], places[0]), range(firsts[1], places[1])
        word, side = min(waiting, key=lambda pair: pair[0].start)
        end = max(end, word.end * word.is_multiword)
        places[side] += 1


def _common(found: Sequence[str], true: Sequence[str]) -> Iterator[tuple[int, int]]:
    """A longest common subsequence. Of equally long ones, that which passes over true words first."""
    longest = np.zeros((len(found) + 1, len(true) + 1), dtype=np.int64)
    for one in reversed(range(len(found))):
        for other in reversed(range(len(true))):
            diagonal = (longest[one + 1, other + 1] + 1) * (found[one] == true[other])
            longest[one, other] = max(diagonal, longest[one + 1, other], longest[one, other + 1])
    one = other = 0
    while one < len(found) and other < len(true):
        if found[one] == true[other]:
            yield one, other
            one, other = one + 1, other + 1
        elif longest[one, other] == longest[one, other + 1]:
            other += 1
        else:
            one += 1


def summarize(sums: Counts) -> dict[str, float]:
    names = [*METRICS, *(f"{name}_gold_words" for name in WITH_GOLD_WORDS)]
    return {name: share(*pair) for name, pair in zip(names, sums.reshape(-1, 2), strict=False)}


def judge(trees: Sequence[DependencyTree], documents: Sequence[Document]) -> Scores:
    """`documents` are the results for the paragraphs. The scores have the part of one at each sentence's `start`."""
    counts, results = [], []
    for paragraph, document in zip(paragraphs_of(trees), documents, strict=True):
        counts.append(count(paragraph.trees, paragraph.shifts, document))
        starts = [sentence["start"] for sentence in document["sentences"]]
        firsts = [max(bisect_right(starts, shift) - 1, 0) for shift in paragraph.shifts]
        stops = [bisect_right(starts, shift - 1) for _, shift in pairwise([*paragraph.shifts, len(paragraph.text)])]
        results += [
            {"input": document["input"], "start": shift, "sentences": document["sentences"][first:stop]}
            for shift, first, stop in zip(paragraph.shifts, firsts, stops, strict=True)
        ]
    return Scores(np.concatenate(counts).reshape(len(trees), -1), summarize, records=trees, results=results)


@dataclass(frozen=True)
class _ParagraphTask(Task):
    def score(self, predict: Callable[[Sequence[Any], int], list[Any]], records: Sequence[Any]) -> Scores:
        scores = judge(records, predict([paragraph.text for paragraph in paragraphs_of(records)], 1))
        parsed = predict([tree.sentence() for tree in records], 1)
        arcs = np.array(list(map(_arc_counts, records, parsed)), dtype=np.float64)
        return Scores(np.hstack([scores.counts, arcs]), summarize, records=records, results=scores.results)


def _arc_counts(tree: DependencyTree, document: Document) -> list[int]:
    """LAS and UAS where the words were given."""
    (found,) = trees_of(document)
    arcs = list(zip(tree.heads, found.heads, tree.relations, found.relations, strict=True))
    attached = [one.partition(":")[0] == other.partition(":")[0] for head, given, one, other in arcs if head == given]
    return [sum(attached), len(arcs), len(attached), len(arcs)]


TASK = _ParagraphTask(
    read=read_trees,
    describe=describe_trees,
    item=lambda tree: tree.text,
    judge=judge,
    shape="document",
    read_items=read_document_items,
    has_fields=True,
)
