"""The documents as an index holds them: ids, texts, and each one's terms with their counts and places."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple, TypedDict

import numpy as np
import torch
from torch import Tensor

from hanlex.core.batching import batch_in_order
from hanlex.core.errors import HanlexError
from hanlex.data.records.collection import Document
from hanlex.models.layers.sparse_rows import SparseRows, starts_of
from hanlex.models.layers.tables import Hosted, TableModule
from hanlex.models.retrieval.term_analyzer import TermAnalyzer
from hanlex.models.stages import Counting, Stage
from hanlex.text.sentence_splitting import sentence_bounds
from hanlex.text.stored_texts import StoredTexts, utf8
from hanlex.text.term_counts import runs_of, term_ids
from hanlex.text.vocabulary import Vocabulary

BATCH_CHARACTERS = 2**21

_PASSAGE_CHARACTERS = 200
_SNIPPET_BYTES = 300
_PART_DOCUMENTS = 4096
_HIT_SHIFT = 32  # a sentence's key has its hit's number in the high bits, and its offset in the low ones
_OFFSET_MASK = 2**_HIT_SHIFT - 1
_TABLES = {"starts": torch.long, "terms": torch.int32, "counts": torch.int16, "offsets": torch.int32}


class _Part(NamedTuple):
    """A batch of documents, under term numbers of its own."""

    vocabulary: list[str]
    sizes: np.ndarray
    terms: np.ndarray
    counts: np.ndarray
    offsets: np.ndarray


class _SavedIndex(TypedDict):
    ids: list[str]
    terms: list[str]


class DocumentIndex(TableModule):
    """Documents are numbered by falling id, which is how trec_eval orders equal scores."""

    starts: Tensor  # [documents + 1]
    terms: Tensor  # [entries]
    counts: Tensor  # [entries]
    offsets: Tensor  # [entries] in bytes, of the first sentence of the document that has the term
    lengths: Tensor  # [documents] in terms
    frequencies: Tensor  # [terms] how many documents have each

    def __init__(self, cutter: TermAnalyzer) -> None:
        super().__init__()
        self.cutter = cutter
        self.texts = Hosted(StoredTexts())
        self.set_extra_state({"ids": [], "terms": []})
        for name, kind in (_TABLES | {"lengths": torch.float32, "frequencies": torch.long}).items():
            self.register_buffer(name, torch.empty(0, dtype=kind))

    def __len__(self) -> int:
        return len(self.ids)

    def stage(self, documents: Sequence[Document]) -> Stage:
        """The stage that indexes the documents, which come in the index's order."""
        texts = [document.text for document in documents]
        numbers: dict[str, int] = {}
        # These grow in place and become the tables, which joining arrays at the end would need twice the memory for.
        buffers = {name: bytearray() for name in _TABLES}

        def accumulate(part: _Part) -> None:
            term_numbers = np.array(
                [numbers.setdefault(term, len(numbers)) for term in part.vocabulary], dtype=np.int32
            )
            columns = part.sizes, term_numbers[part.terms], part.counts, part.offsets
            for buffer, values in zip(buffers.values(), columns, strict=True):
                buffer.extend(values.tobytes())

        def update() -> None:
            self.set_extra_state({"ids": [document.id for document in documents], "terms": list(numbers)})
            if not self.vocabulary:
                raise HanlexError("The documents hold no words to search for, only marks or words such as 'the'.")
            self._adopt(buffers)
            self.texts.value = StoredTexts.of(texts)

        return Counting(
            name="index",
            batches=lambda: [
                (part.start, part.stop) for part in batch_in_order(list(map(len, texts)), BATCH_CHARACTERS)
            ],
            count=lambda bounds: self._read(texts[slice(*bounds)]),
            accumulate=accumulate,
            update=update,
        )

    def _read(self, texts: Sequence[str]) -> _Part:
        passages = []
        owners = []
        offsets = []
        for number, text in enumerate(texts):
            offset = 0
            for start, end in sentence_bounds(text, _PASSAGE_CHARACTERS):
                passage = text[start:end]
                passages.append(passage)
                owners.append(number)
                offsets.append(offset)
                offset += len(passage if passage.isascii() else utf8(passage))
        terms = self.cutter(passages)
        vocabulary = Vocabulary(chain.from_iterable(terms))
        ids, places = term_ids(terms, vocabulary)
        # By document, then term, then passage.
        keys = np.sort((np.array(owners)[places] * len(vocabulary) + ids) * len(passages) + places)
        firsts, counts = runs_of(keys // len(passages))
        cells, places = np.divmod(keys[firsts], len(passages))
        documents, ids = np.divmod(cells, max(len(vocabulary), 1))
        return _Part(
            vocabulary.entries,
            np.bincount(documents, minlength=len(texts)).astype(np.int64),
            ids.astype(np.int32),
            counts.clip(max=2**15 - 1).astype(np.int16),
            np.array(offsets, dtype=np.int32)[places],
        )

    def _adopt(self, buffers: dict[str, bytearray]) -> None:
        sizes, self.terms, self.counts, self.offsets = (
            torch.frombuffer(buffers[name], dtype=kind).to(self.starts.device) for name, kind in _TABLES.items()
        )
        self.starts = starts_of(sizes)
        self.frequencies = self.terms.bincount(minlength=len(self.vocabulary))
        self.lengths = torch.cat([rows.sums(rows.values) for rows in map(self.rows, self.parts())])

    def parts(self) -> Iterator[Tensor]:
        """All document numbers, in runs short enough to compute on."""
        yield from torch.arange(len(self), device=self.starts.device).split(_PART_DOCUMENTS)

    def rows(self, documents: Tensor, lead: float = 0.0) -> SparseRows:
        """Their terms' counts, with `lead` added for those of the first sentence."""
        starts, places = SparseRows(self.starts, self.terms, self.counts).places(documents)
        counts = self.counts.index_select(0, places).float()
        if lead:
            counts.add_(self.offsets.index_select(0, places) == 0, alpha=lead)
        return SparseRows(starts, self.terms.index_select(0, places).long(), counts)

    def snippets(self, queries: SparseRows, query_numbers: Tensor, documents: Tensor) -> list[str]:
        """Of each of [hits] documents, from the sentence that brings in the most weight of its query."""
        starts, places = SparseRows(self.starts, self.terms, self.counts).places(documents)
        query_terms, columns = queries.columns.unique(return_inverse=True)
        numbers = torch.full_like(self.frequencies, len(query_terms), dtype=torch.int32)
        numbers[query_terms] = torch.arange(len(query_terms), dtype=torch.int32, device=query_terms.device)
        table = queries._replace(columns=columns).dense(len(query_terms) + 1)
        entry_columns = numbers.index_select(0, self.terms.index_select(0, places))
        matching = (entry_columns < len(query_terms)).nonzero()[:, 0]
        hits = torch.searchsorted(starts, matching, right=True) - 1
        sentences, inverse = (hits << _HIT_SHIFT | self.offsets[places[matching]]).unique(return_inverse=True)
        weights = table.new_zeros(len(sentences)).index_add_(
            0, inverse, table[query_numbers[hits], entry_columns[matching]]
        )
        sentence_hits = sentences >> _HIT_SHIFT
        most = weights.new_zeros(len(documents)).scatter_reduce_(0, sentence_hits, weights, "amax")
        best = sentences[(weights == most[sentence_hits]) & (weights > 0)]
        offsets = torch.zeros_like(documents)
        offsets.scatter_reduce_(0, best >> _HIT_SHIFT, best & _OFFSET_MASK, "amin", include_self=False)
        return self.texts.value.excerpts(documents.cpu().numpy(), offsets.cpu().numpy(), _SNIPPET_BYTES)

    def get_extra_state(self) -> _SavedIndex:
        return {"ids": self.ids.entries, "terms": self.vocabulary.entries}

    def set_extra_state(self, state: _SavedIndex) -> None:
        self.ids = Vocabulary[str](state["ids"])
        self.vocabulary = Vocabulary[str](state["terms"])
