"""The server's messages, for its OpenAPI document. Requests and results do not pass through these classes."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from hanlex.core import limits
from hanlex.model import DEFAULT_TOP_K


class PredictRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    inputs: list[str | dict[str, Any] | list[Any]] = Field(
        max_length=limits.REQUEST_ITEMS, description="Texts, or objects and lists where the task's items have fields."
    )
    top_k: int = Field(DEFAULT_TOP_K, ge=1, le=limits.TOP_K, description="Candidates for each input.")
    filter: dict[str, Any] | None = Field(
        None, description='For search: such as {"lang": "ko", "tag": ["a", "b"], "year": {"gte": 2020}}.'
    )


class AddRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    documents: list[dict[str, Any]] = Field(description="Each has an `id`, a `text`, and any other fields.")


class Change(BaseModel):
    added: int
    replaced: int
    deleted: int
    not_found: list[str]
    documents: int = Field(description="How many the index has now.")


class Candidate(BaseModel):
    text: str
    score: float
    id: str | None = Field(None, description="In search, the document that `text` is from.")
    relevance: float | None = Field(None, description="In search, how much of the query it has, from 0 to 1.")
    matches: list[list[int]] = Field([], description="In search, the start and end in `text` of each match.")
    title: str | None = None
    fields: dict[str, Any] = Field({}, description="In search, the document's other columns.")
    gloss: str | None = Field(None, description="What a sense means.")


class Ranking(BaseModel):
    input: Any
    output: str | None
    candidates: list[Candidate]


class Span(BaseModel):
    start: int = Field(description="In code points of the input.")
    end: int
    text: str
    label: str
    score: float


class Marking(BaseModel):
    input: str
    spans: list[Span]
    links: list[dict[str, Any]] = Field([], description="Each goes `from` one span `to` another, by their numbers.")


class Word(BaseModel):
    id: int = Field(description="From 1 in each sentence.")
    start: int = Field(description="In code points of the input.")
    end: int
    text: str
    lemma: str | None
    upos: str | None
    xpos: str | None
    feats: dict[str, str]
    head: int | None = Field(description="The id of a word, or 0 for the root.")
    deprel: str | None
    score: float | None
    morphemes: list[dict[str, Any]] = Field([], description="In Korean. Each has `start`, `end`, `form` and `tag`.")


class Sentence(BaseModel):
    start: int
    end: int
    text: str
    words: list[Word]
    multiword_tokens: list[list[int]] = Field([], description="The ids of the first and last word of each.")


class Document(BaseModel):
    input: str
    sentences: list[Sentence]
    entities: list[Span] = []


class Documents(BaseModel):
    results: list[Document]


class Results(BaseModel):
    results: list[Ranking | Marking | Document | dict[str, Any]] = Field(
        description="One for each input, or the rows of a table."
    )


class ModelSummary(BaseModel):
    name: str
    task: str
    method: str
    shape: Literal["ranking", "spans", "document", "table"]
    runtime: Literal["onnx", "torch", "numpy"]
    dev_scores: dict[str, float]


class ModelList(BaseModel):
    models: list[ModelSummary]


class Health(BaseModel):
    status: Literal["ok"]


class Problem(BaseModel):
    detail: str
