"""The columns of the tables that models give."""

from collections.abc import Iterable
from typing import Any, TypedDict

LIST_SUFFIX = "_list"


def listed(name: str, values: Iterable[str], separator: str = ", ") -> dict[str, Any]:
    """A column that holds a list: joined for a spreadsheet, and as it is for programs."""
    values = list(map(str, values))
    return {name: separator.join(values), name + LIST_SUFFIX: values}


class CorpusRow(TypedDict, total=False):
    """A row of `Model.predict` for a task that works on a whole corpus. Comments name the tasks of each column."""

    score: float
    count: int
    example: str
    evidence: str
    # terms, specificity
    term: str
    frequency: float  # also new-words
    documents: int
    variants: str
    variants_list: list[str]
    dictionary: float
    loanwords: float
    specificity: float | None  # None for a term that the corpus lacks
    modifiers: int
    head: str  # also isa
    # taxonomy, isa
    child: str
    parent: str
    is_a: bool
    rule_agrees: bool
    # new-words
    word: str  # also senses
    is_word: bool
    code: str
    agent: str
    parts: str
    parts_list: list[str]


class TableRow(CorpusRow, total=False):
    """A row of `Model.table`. All rows of one table have the same columns."""

    # align, glossary, collocations, translate-term, select-translation
    source: str
    target: str
    kind: str
    share: float
    ratio: float
    synonyms: str
    synonyms_list: list[str]
    homonyms: str
    homonyms_list: list[str]
    domain: str
    relation: str
    arguments: str
    arguments_list: list[str]
    # senses
    sense: str
    occurrences: int
    typical_words: str
    typical_words_list: list[str]
    # frames
    noun_class: str
    major_event: str
    word_pairs: str
    word_pairs_list: list[str]
    examples: str
    examples_list: list[str]
    # topics
    topic: int
    terms: str
    terms_list: list[str]
    papers: int
    years: str
    years_list: list[str]
    best_papers: str
    best_papers_list: list[str]
    # parse
    rule: str
    builds: str
    error: float
    probability: float
    # answer
    id: str
    title: str
    type: str
    value: str
    v_title: str
    pattern: str
    pattern_id: int
    determine_word: str
    clue_words: str
    clue_words_list: list[str]
    concept: str
    reached_in_1: int
    reached_in_2: int
    reached_in_3: int
    # ellipsis
    verb: str
    frame: str
    # dialog
    intent: str
    semantic_word: str
    concepts: str
    concepts_list: list[str]
