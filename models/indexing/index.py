"""An index that can change: building it, and adding, replacing and deleting documents."""

import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, islice
from typing import IO, Any, TypedDict

import numpy as np

from hanlex.core.errors import HanlexError
from hanlex.core.results import IndexChange
from hanlex.data.records.collection import Document
from hanlex.models.indexing.array_file import ArrayFile, ArrayWriter, Spill
from hanlex.models.indexing.dense_scores import Encoders
from hanlex.models.indexing.segment import Segment
from hanlex.models.indexing.segment_builder import SegmentBuilder, passages_of
from hanlex.models.indexing.snapshot import Snapshot, Terms
from hanlex.models.indexing.store import Store, temporary_segment
from hanlex.models.indexing.term_cutter import Analyze, TermCutter, TermNumbers
from hanlex.models.indexing.topic_tables import write_topic_tables
from hanlex.text.index_terms import words_of

_MERGED_DOCUMENTS = 10_000  # a larger change stays a segment by itself
_ENCODED_AT_ONCE = 128


class IndexState(TypedDict):
    """What training read or chose. It holds for as long as the index does."""

    stop_words: list[str]
    entries: list[str]  # of the user's dictionary
    synonyms: list[Any]
    translations: list[Any]  # pairs
    weights: dict[str, float]  # of the fields that are searched
    tuned: dict[str, float]


class Index:
    def __init__(
        self,
        settings: Mapping[str, Any],
        state: IndexState,
        analyze: Analyze | None = None,
        encoders: Encoders | None = None,
    ) -> None:
        self.settings, self.state, self.encoders = settings, state, encoders
        self.cutter = TermCutter(state["stop_words"], state["entries"], analyze)
        self.store: Store
        self._current: tuple[list[Segment], Snapshot] | None = None
        self._lock = threading.Lock()

    def snapshot(self) -> Snapshot:
        """It stays as it is, whatever changes afterwards."""
        segments, current = self.store.segments(), self._current
        if not current or current[0] is not segments:
            with self._lock:
                if not (current := self._current) or current[0] is not segments:
                    snapshot = Snapshot(
                        segments, self.settings["k1"], self.settings["b"], current[1] if current else None
                    )
                    self._current = current = segments, snapshot
        return current[1]

    def build(self, documents: Iterable[Document]) -> None:
        """In a temporary file, until the model is saved."""
        base = temporary_segment(partial(self._write, documents, (), None, None))
        if not base.passage_lengths.any():
            raise HanlexError("The documents hold no words to search for, only marks or words such as 'the'.")
        if unknown := self.state["weights"].keys() - {"title", "text", *base.field_names}:
            known = ", ".join(["title", "text", *base.field_names][:20])
            raise HanlexError(f"--model.fields names {min(unknown)}, which no document has. They have {known}.")
        self.store = Store(base.file)

    def change(self, documents: Iterable[Document] = (), deleted: Iterable[str] = ()) -> IndexChange:
        """As one step. A document replaces that with its id."""
        remaining, deleted = iter(documents), list(dict.fromkeys(deleted))
        with self.store.writing():
            before = self.snapshot()
            present = [name for name in deleted if before.number_of(name) is not None]
            first = list(islice(remaining, _MERGED_DOCUMENTS))
            counts = [0, 0]  # added, replaced

            def counted() -> Iterator[Document]:
                for document in chain(first, remaining):
                    counts[before.number_of(document.id) is not None] += 1
                    yield document

            if first or present:
                kept = _unmerged(before.segments, len(first) + len(present))
                gone = {*present, *(document.id for document in first)}
                carried = (document for document in before.live_documents(len(kept)) if document.id not in gone)
                # A merged segment also takes over the hiding of older documents.
                hidden = [
                    *present,
                    *(name for own in before.segments[len(kept) :] for name in (*own.deleted, *own.ids)),
                ]
                hidden = [name for name in dict.fromkeys(hidden) if any(name in own.numbers for own in kept)]
                terms = Terms(kept, before.terms.first)
                self.store.commit(kept, partial(self._write, chain(carried, counted()), hidden, terms, before))
        total = before.documents + counts[0] - len(present)
        missing = [name for name in deleted if before.number_of(name) is None]
        return {
            "added": counts[0],
            "replaced": counts[1],
            "deleted": len(present),
            "not_found": missing,
            "documents": total,
        }

    def rebuild(self) -> None:
        with self.store.writing():
            self.store.commit((), self._rebuilder(self.snapshot()))

    def whole_file(self) -> ArrayFile:
        """With any changes built in."""
        snapshot = self.snapshot()
        if len(snapshot.segments) > 1:
            return temporary_segment(self._rebuilder(snapshot)).file
        snapshot.base.file.verify()
        return snapshot.base.file

    def _rebuilder(self, snapshot: Snapshot) -> partial[None]:
        for segment in snapshot.segments:
            segment.file.verify()
        return partial(self._write, snapshot.live_documents(), (), None, snapshot)

    def _write(
        self,
        documents: Iterable[Document],
        deleted: Sequence[str],
        terms: Terms | None,
        before: Snapshot | None,
        file: IO[bytes],
    ) -> None:
        """With the `terms` of the segments that stay, a further one. With none, a first."""
        settings, writer, words = self.settings, ArrayWriter(file), set[str]()
        numbers = TermNumbers(self.cutter, terms.number if terms else lambda _: -1, terms.size if terms else 0)
        # In BM25, counting a term more often is the same as a lower k1 for it.
        count = settings["k1"] / settings["hangul_k1"] if settings["k1"] and settings["hangul_k1"] else 1.0
        builder = SegmentBuilder(numbers, self.state["weights"], settings["lead"], settings["passage_length"], count)
        translates = bool(self.state["translations"]) and not terms
        vectors = Spill(np.float32, self.encoders.encode(["."], False).shape[1:]) if self.encoders else None

        def observed() -> Iterator[Document]:
            remaining = iter(documents)
            while part := list(islice(remaining, _ENCODED_AT_ONCE)):
                if translates and settings["loanwords"]:
                    words.update(*(words_of(document.text) for document in part))
                if vectors:
                    vectors.write(self._vectors(part, before))
                yield from part

        builder.add(observed())
        if vectors:
            writer.add_parts("vectors", vectors.parts(), vectors.kind, vectors.row)
        if "topics" in settings:
            write_topic_tables(
                writer, builder, settings["k1"], settings["b"], settings["topics"], before if terms else None
            )
        if translates:
            from hanlex.models.indexing.translation_tables import write_translation_tables

            write_translation_tables(writer, builder, self.state["translations"], words)
        builder.write(writer, deleted)

    def _vectors(self, documents: Sequence[Document], before: Snapshot | None) -> np.ndarray:
        """[passages, size]. A text that the index has is not encoded again."""
        assert self.encoders
        texts = [passages_of(document, self.settings["passage_length"]) for document in documents]
        known: dict[str, np.ndarray] = {}
        for document, own in zip(documents, texts, strict=True) if before else ():
            assert before
            number = before.number_of(document.id)
            if number is not None and passages_of(before.document(number), self.settings["passage_length"]) == own:
                known.update(
                    zip(
                        own, before.rows_of("vectors", before.first_passages[number] + np.arange(len(own))), strict=True
                    )
                )
        if new := [text for text in dict.fromkeys(chain.from_iterable(texts)) if text not in known]:
            known.update(zip(new, self.encoders.encode(new, False), strict=True))
        return np.stack([known[text] for text in chain.from_iterable(texts)])


def _unmerged(segments: Sequence[Segment], size: int) -> Sequence[Segment]:
    """Those that stay beside a change of this size. It takes in the last ones while they are not much larger, so that
    segments stay few, and a document is indexed again only a logarithmic number of times."""
    while (
        len(segments) > 1
        and size < _MERGED_DOCUMENTS
        and (last := len(segments[-1].ids) + len(segments[-1].deleted)) < 2 * size
    ):
        segments, size = segments[:-1], size + last
    return segments
