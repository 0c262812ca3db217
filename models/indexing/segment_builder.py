"""Indexing documents in parts, so that memory holds only their ids and the vocabulary."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.data.records.collection import Document
from hanlex.models.indexing.array_file import ArrayWriter, Spill
from hanlex.models.indexing.segment import EXTRA, FIELD_END, value_at
from hanlex.models.indexing.term_cutter import TermNumbers, Tokens, spans_of
from hanlex.text.stored_texts import utf8
from hanlex.text.term_counts import runs_of

_PART_CHARACTERS = 2**20
_SORTED_POSTINGS = 2**21  # at once
# A posting is sorted as one integer: its term within a window of terms, its passage, and its count as a float16.
_TERM_BITS, _PASSAGE_BITS, _COUNT_BITS = 19, 28, 16
_MOST_COUNTED = 2**15 - 16


class Rows(NamedTuple):
    """The terms of some passages."""

    bounds: np.ndarray  # [passages + 1]
    terms: np.ndarray
    counts: np.ndarray  # weighted by their fields
    lengths: np.ndarray  # [passages]


def body_of(document: Document) -> str:
    return document.text[len(document.title) + bool(document.title) :]


def passage_count(body_size: Any, passage_length: int) -> Any:
    return np.maximum(-(-body_size // passage_length), 1)


def passages_of(document: Document, passage_length: int) -> list[str]:
    """Each with the title. Their ends are only near those of the indexed passages, which keep sentences whole."""
    body = body_of(document)
    ends = np.linspace(0, len(body), passage_count(len(body), passage_length) + 1).astype(int).tolist()
    return [f"{document.title}\n{body[start:end]}".strip() for start, end in pairwise(ends)]


class SegmentBuilder:
    def __init__(
        self,
        numbers: TermNumbers,
        weights: Mapping[str, float],
        lead: float,
        passage_length: int,
        hangul_count: float,
    ) -> None:
        """`weights` are those of the fields to search. A Korean term counts `hangul_count` times."""
        self.hangul_count = hangul_count
        self.numbers, self.lead, self.passage_length = numbers, lead, passage_length
        self.weights = {"title": 1.0, "text": 1.0} | dict(weights)
        self.ids: list[str] = []
        self.field_names: dict[str, None] = {}
        self.frequencies = np.zeros(0, np.int64)  # [terms] in how many passages
        self.stop_terms: set[int] = set()
        self.spills = {
            **{name: Spill(np.uint8) for name in ("text", "fields", "token_sizes", "token_backs")},
            **{name: Spill(np.int32) for name in ("token_terms", "token_starts", "title_sizes")},
            "passage_lengths": Spill(np.float32),
        }
        self._sizes: dict[str, list[np.ndarray]] = {name: [] for name in ("text", "field", "token", "passage", "row")}
        self._row_terms, self._row_counts, self._last_start = Spill(np.int32), Spill(np.float16), 0
        numbers.number("")  # FIELD_END

    def add(self, documents: Iterable[Document]) -> None:
        part, size = [], 0
        for document in documents:
            part.append(document)
            if (size := size + len(document.text) + 100) >= _PART_CHARACTERS:
                self._add_part(part)
                part, size = [], 0
        if part:
            self._add_part(part)

    def _add_part(self, documents: Sequence[Document]) -> None:
        self.ids += [document.id for document in documents]
        for keys in {tuple(_paths(document.fields)): None for document in documents}:
            self.field_names |= dict.fromkeys(keys)
        self._keep("text", "text", [utf8(document.text) for document in documents])
        self._keep("fields", "field", [json.dumps(document.fields).encode() for document in documents])
        title_sizes = np.array([len(document.title) for document in documents])
        self.spills["title_sizes"].write(title_sizes)

        texts = [text for document in documents for text in self._searched(document)]
        sizes = np.fromiter(map(len, texts), np.int64, len(texts)).reshape(len(documents), -1)
        tokens, is_stop = self.numbers(texts)
        owners, fields = np.divmod(tokens.owners, sizes.shape[1])
        self.stop_terms.update(np.flatnonzero(np.bincount(tokens.terms[is_stop])).tolist())
        self._add_rows(tokens, is_stop, owners, fields, sizes)
        # Offsets count from the start of the stored text. Those of other fields lie beyond its end.
        shifts = np.empty_like(sizes)
        shifts[:, 0], shifts[:, 1] = 0, title_sizes + (title_sizes > 0)
        shifts[:, 2:] = np.array([len(document.text) for document in documents])[:, None] + 2**8
        breaks = np.flatnonzero((np.diff(tokens.owners) > 0) & (np.diff(owners) == 0)) + 1
        columns = {
            "token_terms": tokens.terms,
            "token_starts": tokens.starts + shifts.reshape(-1)[tokens.owners],
            "token_sizes": tokens.sizes.clip(max=EXTRA - 1) | tokens.is_extra * EXTRA,
            "token_backs": tokens.backs,
        }
        self._last_start = max(self._last_start, int(columns["token_starts"].max(initial=0)))
        for name, values in columns.items():
            self.spills[name].write(np.insert(values, breaks, FIELD_END))
        self._sizes["token"].append(np.bincount(np.concatenate([owners, owners[breaks]]), minlength=len(documents)))

    def _searched(self, document: Document) -> list[str]:
        others = (value_at(document.fields, name) for name in list(self.weights)[2:])
        texts = [document.title, body_of(document), *map(_as_text, others)]
        return [
            text[: limits.ITEM_CHARACTERS] if weight else ""
            for text, weight in zip(texts, self.weights.values(), strict=True)
        ]

    def _keep(self, name: str, bounds: str, contents: list[bytes]) -> None:
        self.spills[name].write(np.frombuffer(b"".join(contents), np.uint8))
        self._sizes[bounds].append(np.fromiter(map(len, contents), np.int64, len(contents)))

    def _add_rows(
        self, tokens: Tokens, is_stop: np.ndarray, owners: np.ndarray, fields: np.ndarray, sizes: np.ndarray
    ) -> None:
        """A sentence of the body is in one passage, and the other fields are in all."""
        counts = passage_count(sizes[:, 1], self.passage_length)
        sentences, in_body, terms = tokens.starts - tokens.backs, fields == 1, tokens.terms
        passages = (counts.cumsum() - counts)[owners]
        is_later = (fields > 0) & ~(in_body & (sentences == 0) & (sizes[owners, 0] == 0))
        is_counted = ~(is_stop | tokens.is_extra)
        if counts.max() > 1:
            passages += in_body * (sentences * counts[owners] // sizes[owners, 1].clip(min=1))
            copies = np.where(in_body, 1, counts[owners])
            passages = spans_of(passages, copies)
            terms, fields, is_later, is_counted = (own.repeat(copies) for own in (terms, fields, is_later, is_counted))
        weights, total = np.array(list(self.weights.values())), int(counts.sum())
        self.spills["passage_lengths"].write(np.bincount(passages, weights[fields] * is_counted, total))
        keys = np.sort(passages << 40 | terms << 8 | is_later * 2**7 | fields)
        firsts, _ = runs_of(keys >> 8)
        sums = np.add.reduceat(weights[keys & 2**7 - 1], firsts) if len(keys) else weights[:0]
        keys = keys[firsts]
        self._row_terms.write(terms := keys >> 8 & 2**32 - 1)
        sums = sums * np.where(np.frombuffer(self.numbers.is_hangul, bool)[terms], self.hangul_count, 1)
        self._row_counts.write((sums + self.lead * (keys & 2**7 == 0)).clip(max=_MOST_COUNTED))
        self._sizes["row"].append(np.bincount(keys >> 40, minlength=total))
        self._sizes["passage"].append(counts)
        if (lacking := self.numbers.size + len(self.numbers.new) - len(self.frequencies)) > 0:
            self.frequencies = np.pad(self.frequencies, (0, lacking))
        np.add.at(self.frequencies, terms, 1)

    @property
    def passages(self) -> int:
        return self.spills["passage_lengths"].size

    @property
    def lengths(self) -> np.ndarray:
        return self.spills["passage_lengths"].read(0, self.passages)

    def rows(self) -> Iterator[Rows]:
        entry = passage = 0
        for sizes in self._sizes["row"]:
            bounds = np.concatenate([[0], sizes.cumsum()])
            terms, counts = (spill.read(entry, entry + bounds[-1]) for spill in (self._row_terms, self._row_counts))
            yield Rows(bounds, terms, counts, self.spills["passage_lengths"].read(passage, passage + len(sizes)))
            entry, passage = entry + bounds[-1], passage + len(sizes)

    def token_parts(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """The terms of the documents in order, and the document of each."""
        done = 0
        for sizes in self._sizes["token"]:
            yield self.spills["token_terms"].read(done, done := done + sizes.sum()), np.arange(len(sizes)).repeat(sizes)

    def write(self, writer: ArrayWriter, deleted: Sequence[str]) -> None:
        if self.passages >= 2**_PASSAGE_BITS:
            raise HanlexError(f"There are more than {2**_PASSAGE_BITS:,} passages. Share them among several indexes.")
        self._write_postings(writer)
        narrow = {"token_terms": len(self.frequencies), "token_starts": self._last_start}
        for name, spill in self.spills.items():
            writer.add_parts(name, spill.parts(), np.min_scalar_type(narrow[name]) if name in narrow else spill.kind)
        for name in ("text", "field", "token", "passage"):
            writer.add(f"{name}_bounds", np.concatenate([[0], *self._sizes[name]]).cumsum())
        writer.add("id_order", np.array(sorted(range(len(self.ids)), key=self.ids.__getitem__), np.int32))
        for name, value in (("ids", self.ids), ("deleted", list(deleted)), ("new_terms", list(self.numbers.new))):
            writer.add_json(name, value)
        writer.finish({"field_names": list(self.field_names)})

    def _write_postings(self, writer: ArrayWriter) -> None:
        """The rows are dealt out to windows of terms on disk, and each window is then sorted alone."""
        totals = np.concatenate([[0], self.frequencies.cumsum()])
        by_postings = totals.searchsorted(np.arange(0, totals[-1], _SORTED_POSTINGS), "right") - 1
        firsts = np.union1d(by_postings, np.arange(0, len(self.frequencies), 2**_TERM_BITS))
        bounds = np.append(totals[firsts], totals[-1]).tolist()
        windows = np.arange(len(firsts), dtype=np.uint16).repeat(np.diff(firsts, append=len(self.frequencies)))
        dealt, free, done = Spill(np.int64), bounds[:-1], 0
        for rows in self.rows():
            passages = np.arange(done, done := done + len(rows.lengths)).repeat(np.diff(rows.bounds))
            own = windows[rows.terms]
            keys = ((rows.terms - firsts[own]) << _PASSAGE_BITS | passages) << _COUNT_BITS | rows.counts.view(np.uint16)
            ends = np.bincount(own, minlength=len(firsts)).cumsum()
            for window, part in enumerate(np.split(keys[own.argsort(kind="stable")], ends[:-1])):
                if len(part):
                    dealt.write(part, free[window])
                    free[window] += len(part)
        for spill in (self._row_terms, self._row_counts):
            spill.close()
        counts = Spill(np.float16)

        def passages_in_order() -> Iterator[np.ndarray]:
            for start, stop in pairwise(bounds):
                keys = np.sort(dealt.read(start, stop))
                counts.write(keys.astype(np.uint16).view(np.float16))
                yield keys >> _COUNT_BITS & 2**_PASSAGE_BITS - 1

        writer.add_parts("posting_passages", passages_in_order(), np.int32)
        dealt.close()
        writer.add_parts("posting_counts", counts.parts(), np.float16)
        writer.add("terms", terms := np.flatnonzero(self.frequencies).astype(np.int32))
        writer.add("posting_bounds", np.append(totals[terms], totals[-1]))


def _paths(fields: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for name, value in fields.items():
        yield from _paths(value, f"{prefix}{name}.") if isinstance(value, dict) else [prefix + name]


def _as_text(value: object) -> str:
    if isinstance(value, list):
        return "\n".join(map(_as_text, value))
    return "" if value is None or isinstance(value, dict) else str(value)
