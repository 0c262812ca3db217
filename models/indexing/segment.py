"""A set of documents that was indexed at once. It never changes; a later segment replaces or deletes its documents."""

import json
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from hanlex.data.records.collection import Document
from hanlex.models.indexing.array_file import ArrayFile
from hanlex.models.indexing.filters import Column

FIELD_END = 0  # the term that stands between two fields, so that no phrase runs across
EXTRA = 0x80  # in a token's size, for a term that phrases pass over


class Segment:
    def __init__(self, file: ArrayFile) -> None:
        self.file = file
        self.ids: list[str] = file.json("ids")
        self.deleted: list[str] = file.json("deleted")
        self.new_terms: list[str] = file.json("new_terms")  # their numbers follow those of the segments before
        self.field_names: list[str] = file.values["field_names"]
        # A document's text has its title as the first line. Bounds are [documents + 1].
        self.text, self.text_bounds, self.title_sizes = (
            file.mapped,
            file.bounds_in("text", "text_bounds"),
            file["title_sizes"],
        )
        self.fields, self.field_bounds = file.mapped, file.bounds_in("fields", "field_bounds")
        self.token_bounds, self.token_terms = file["token_bounds"], file["token_terms"]
        self.token_starts, self.token_sizes, self.token_backs = (
            file[f"token_{name}"] for name in ("starts", "sizes", "backs")
        )
        self.passage_bounds, self.passage_lengths = file["passage_bounds"], file["passage_lengths"]
        self.terms, self.posting_bounds = file["terms"], file["posting_bounds"]  # those that it has, in order
        self.posting_passages, self.posting_counts = file["posting_passages"], file["posting_counts"]
        self._columns: dict[str, Column] = {}

    @cached_property
    def numbers(self) -> dict[str, int]:
        return dict(zip(self.ids, range(len(self.ids)), strict=True))

    @cached_property
    def id_array(self) -> np.ndarray:
        return np.array(self.ids, dtype=object)

    @cached_property
    def sorted_ids(self) -> np.ndarray:
        return self.id_array[self.file["id_order"]]

    def postings_of(self, terms: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Where each one's postings start, and how many they are."""
        if not len(self.terms):
            return np.zeros_like(terms), np.zeros_like(terms)
        places = self.terms.searchsorted(terms.astype(self.terms.dtype)).clip(max=len(self.terms) - 1)
        firsts = self.posting_bounds[places]
        return firsts, (self.posting_bounds[places + 1] - firsts) * (self.terms[places] == terms)

    def texts(self, numbers: np.ndarray) -> list[str]:
        text, bounds = (
            self.text,
            zip(self.text_bounds[numbers].tolist(), self.text_bounds[numbers + 1].tolist(), strict=True),
        )
        return [text[start:end].decode() for start, end in bounds]

    def stored_fields(self, numbers: np.ndarray) -> list[dict[str, Any]]:
        bounds = zip(self.field_bounds[numbers].tolist(), self.field_bounds[numbers + 1].tolist(), strict=True)
        return json.loads(b"[%b]" % b",".join([self.fields[start:end] for start, end in bounds]))

    def documents(self, numbers: np.ndarray) -> list[Document]:
        parts = zip(
            numbers.tolist(),
            self.texts(numbers),
            self.title_sizes[numbers].tolist(),
            self.stored_fields(numbers),
            strict=True,
        )
        return [
            Document(self.ids[number], text, has_title=size > 0, title=text[:size], fields=fields)
            for number, text, size, fields in parts
        ]

    def column(self, name: str) -> Column:
        """For filters. It is made on first use."""
        if name not in self._columns:
            self._columns[name] = Column(
                value for part in batches_of(len(self.ids)) for value in self._values(name, part)
            )
        return self._columns[name]

    def _values(self, name: str, numbers: np.ndarray) -> Sequence[Any]:
        if name == "id":
            return self.id_array[numbers].tolist()
        if name == "title":
            return [document.title for document in self.documents(numbers)]
        return [value_at(fields, name) for fields in self.stored_fields(numbers)]


def batches_of(size: int, step: int = 1024) -> list[np.ndarray]:
    return [np.arange(start, min(start + step, size)) for start in range(0, size, step)]


def value_at(fields: Any, name: str) -> Any:
    """An inner value has a path for its name, such as meta.year."""
    if not isinstance(fields, dict):
        return None
    head, _, rest = name.partition(".")
    return fields[name] if name in fields else value_at(fields.get(head), rest) if rest else None
