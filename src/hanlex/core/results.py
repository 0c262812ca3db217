"""The records that `predict` returns. They are plain dictionaries, ready for JSON."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple, NotRequired, TypedDict

import numpy as np

from hanlex.core.table_rows import CorpusRow

Scored = list[tuple[str, float]]  # best first; the scores are probabilities

NO_TABLE = "This model has no table to show. Use `hanlex predict`."

FIXED_INDEX = (
    "Only an index of search/bm25, hybrid or transformer can be filtered or changed. "
    "For one of format 1, make a new one with `hanlex index rebuild INDEX --out NEW`."
)

_SCORE_DIGITS = 6


class Candidate(TypedDict):
    """One possible answer. The optional fields belong to the tasks named."""

    text: str
    score: float
    id: NotRequired[str]  # search, answer: the document or sentence, of which `text` is a snippet
    relevance: NotRequired[float]  # search, answer: the share of the query that it has; comparable between queries
    matches: NotRequired[list[list[int]]]  # search: the start and end in `text` of each word of the query
    title: NotRequired[str]  # search
    fields: NotRequired[dict[str, Any]]  # search: the document's other columns
    gloss: NotRequired[str]  # wsd, senses, align: what the answer means
    evidence: NotRequired[str]  # the text or the examples that it rests on
    highlight: NotRequired[list[int]]  # search/answer-set: the start and end of the answering sentence
    pattern: NotRequired[str]  # answer: the pattern or rule that found it
    level: NotRequired[int]  # answer/causal-paths
    source: NotRequired[list[int]]  # collocations: the start and end on each side
    target: NotRequired[list[int]]


class Hits(NamedTuple):
    """A query's documents, best first, as arrays."""

    ids: np.ndarray  # of str
    scores: np.ndarray


class IndexChange(TypedDict):
    """What a change did to a search index."""

    added: int
    replaced: int
    deleted: int
    not_found: list[str]  # ids that were to be deleted
    documents: int  # how many it has now


class Predicate(TypedDict):
    """A predicate in the result of `ellipsis`, with the role in which it leaves out the entry word."""

    start: int
    verb: str
    role: str
    score: float


class _TaskFields(TypedDict, total=False):
    """What some tasks add to a ranking."""

    labels: list[str]  # classify, with multi_label: all that apply, the likeliest first
    source: str | None  # transliterate: glossary, a list's name, rules or model; several are joined by +
    listed: bool  # whether all of the name was looked up
    origin: str | None  # its language, as given or guessed
    review: bool  # whether a person should check it
    warning: str
    spans: list["Span"]  # wsd, senses, metaphor: the words found in a raw text
    seen: bool  # mine-names: whether training had this name
    source_words: list[str]  # align: the words that the links count
    target_words: list[str]
    word: str  # select-translation
    relation: str
    argument: str
    concepts: list[str]  # search/answer-set: what the question was found to ask
    attributes: list[str]
    similarity: dict[str, float]  # answer/causal-paths
    paths: list[Any]
    trees: dict[str, Any]  # parse: the notation and the transformation of the trees
    predicates: list[Predicate]  # ellipsis
    reply: str  # dialog
    state: dict[str, Any]  # to be given with the next utterance
    frame: dict[str, Any] | None  # the slots, once all are filled


class Ranking(_TaskFields):
    """The result of a task that chooses among answers."""

    input: Any  # the item as it was given
    output: str | None  # the best candidate's text, or None if there is none
    candidates: list[Candidate]  # best first


class Span(TypedDict):
    """A stretch of the input. Offsets count code points, and `end` is exclusive."""

    start: int
    end: int
    text: str
    label: str
    score: float
    parts: NotRequired[list["Span"]]  # the smaller units inside it
    gloss: NotRequired[str]  # wsd: what the sense means


# Between spans, by their numbers. The referent is where a chain of links ends.
Link = TypedDict("Link", {"from": int, "to": int, "label": str, "score": float, "referent": NotRequired[int]})


class Marking(TypedDict):
    """The result of a task that marks spans in a text."""

    input: str
    spans: list[Span]
    links: NotRequired[list[Link]]


class Morpheme(TypedDict):
    """Those that share a syllable share its offsets: 갔 is 가 and 었."""

    start: int
    end: int
    form: str
    tag: str


class Word(TypedDict):
    """With the columns of CoNLL-U. One that the model does not fill is None."""

    id: int  # from 1 in each sentence
    start: int  # in the input
    end: int
    text: str
    lemma: str | None
    upos: str | None
    xpos: str | None
    feats: dict[str, str]
    head: int | None  # the id of a word, or 0 for the root
    deprel: str | None
    score: float | None  # of the head and the relation together
    morphemes: NotRequired[list[Morpheme]]  # in Korean


class AnalyzedSentence(TypedDict):
    start: int
    end: int
    text: str
    words: list[Word]
    multiword_tokens: NotRequired[list[list[int]]]  # the ids of the first and last word of each, such as do and n't


class Document(TypedDict):
    """The result of `analyze`."""

    input: str
    sentences: list[AnalyzedSentence]
    entities: NotRequired[list[Span]]  # if the model has one for entities


class Result(_TaskFields, CorpusRow, total=False):
    """What `Model.predict` gives: a `Ranking`, a `Marking`, a `Document`, or a row of a table, by the model's task."""

    input: Any
    output: str | None
    candidates: list[Candidate]
    links: list[Link]
    sentences: list[AnalyzedSentence]
    entities: list[Span]


Row = dict[str, Any]  # a `TableRow`, while it is being built


class Rows(list[Row]):
    """A table: the one result of a whole corpus."""


class ClassScores(TypedDict):
    precision: float
    recall: float
    f1: float
    items: int


class Evaluation(TypedDict):
    """The scores of a model on a test set."""

    task: str
    method: str
    items: int
    metrics: dict[str, float]  # from 0 to 1, the main one first
    classes: NotRequired[dict[str, ClassScores]]  # classify, dialog
    confusion: NotRequired[dict[str, dict[str, int]]]  # counts, by the true class and then the predicted one


class Drawing(NamedTuple):
    """A tree for a report."""

    title: str
    edges: list[tuple[str, str]]  # a child and its parent
    heights: Mapping[str, float] = {}  # of a dendrogram's inner nodes


def markings(
    texts: Sequence[str],
    counts: np.ndarray,
    starts: np.ndarray,
    ends: np.ndarray,
    labels: list[str],
    scores: np.ndarray,
) -> list[Marking]:
    """`counts` says how many spans each text has. The others have one value for each span."""
    rounded = scores.astype(np.float64).clip(0, 1).round(_SCORE_DIGITS)
    rows = zip(starts.tolist(), ends.tolist(), labels, rounded.tolist(), strict=True)
    return [
        {
            "input": text,
            "spans": [
                {"start": start, "end": end, "text": text[start:end], "label": label, "score": score}
                for start, end, label, score in islice(rows, count)
            ],
        }
        for text, count in zip(texts, counts.tolist(), strict=True)
    ]


def morphemes_of(tokens: Iterable[tuple[int, int, str, str]], shift: int) -> list[Morpheme]:
    return [{"start": shift + start, "end": shift + end, "form": form, "tag": tag} for start, end, form, tag in tokens]


def ranking(item: object, scored: Iterable[tuple[str, float]], **fields: Iterable[object]) -> Ranking:
    """`scored` comes best first. Each of `fields`, such as `gloss`, has a value for each candidate."""
    candidates: list[Any] = [{"text": text, "score": round(score, _SCORE_DIGITS)} for text, score in scored]
    for name, values in fields.items():
        for candidate, value in zip(candidates, values, strict=True):
            candidate[name] = value
    return ranking_of(item, candidates)


def ranking_of(item: object, candidates: list[Any]) -> Ranking:
    return {"input": item, "output": candidates[0]["text"] if candidates else None, "candidates": candidates}


def rankings(items: Sequence[object], texts: Sequence[list[str]], scores: np.ndarray) -> list[Ranking]:
    """For many items at once. `scores` is [items, candidates], and an item may have fewer texts than that."""
    rounded = scores.astype(np.float64).round(_SCORE_DIGITS).tolist()
    return [
        {
            "input": item,
            "output": item_texts[0] if item_texts else None,
            "candidates": [{"text": text, "score": score} for text, score in zip(item_texts, row, strict=False)],
        }
        for item, item_texts, row in zip(items, texts, rounded, strict=True)
    ]
