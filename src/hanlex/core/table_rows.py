"""The columns of the tables that models give."""

from typing import TypedDict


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


class TableRow(CorpusRow, total=False):
    """A row of `Model.table`. All rows of one table have the same columns."""

    # align, collocations, translate-term, select-translation
    source: str
    target: str
    share: float
    ratio: float
    synonyms: str
    homonyms: str
    domain: str
    relation: str
    arguments: str
    # senses
    sense: str
    occurrences: int
    typical_words: str
    # frames
    noun_class: str
    major_event: str
    word_pairs: str
    examples: str
    # topics
    topic: int
    terms: str
    papers: int
    years: str
    best_papers: str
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
