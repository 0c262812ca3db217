"""Metrics of `frames`. A pair is right if the treebank has the noun as the verb's subject or object."""

from hanlex.core.results import Marking
from hanlex.data.records.analysed_sentences import Analysis
from hanlex.data.records.dependency_treebanks import noun_verb_arcs, read_dependencies, read_sentence_texts
from hanlex.eval.scores import Counts, f1_of_counts, item_by_item, share
from hanlex.eval.task import Task
from hanlex.text.word_categories import Category


def count(sentence: Analysis, result: Marking) -> list[float]:
    places = [(span["start"], span["end"]) for span in result["spans"]]
    predicted = {places[link["from"]] + places[link["to"]] for link in result["links"]}
    gold = noun_verb_arcs(sentence)
    has_both = {Category.NOUN, Category.VERB} <= set(sentence.categories)
    return [len(predicted & gold), len(predicted), len(gold), has_both and bool(predicted), has_both]


def summarize(sums: Counts) -> dict[str, float]:
    return f1_of_counts(sums[:3]) | {"coverage": share(*sums[3:])}


TASK = Task(
    read=read_dependencies,
    describe=lambda sentences: {"noun_verb_arcs": sum(len(noun_verb_arcs(sentence)) for sentence in sentences)},
    item=lambda sentence: sentence.text,
    expected=lambda sentence: [
        f"{sentence.text[a:b]} → {sentence.text[c:d]}" for a, b, c, d in sorted(noun_verb_arcs(sentence))
    ],
    judge=item_by_item(count, summarize),
    shape="spans",
    read_items=read_sentence_texts,
    has_fields=True,
)
