"""What an index keeps for queries in another language. Only building it anew adds to these."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from hanlex.models.indexing.array_file import ArrayWriter
from hanlex.models.indexing.segment import Segment
from hanlex.models.indexing.segment_builder import SegmentBuilder
from hanlex.models.retrieval.query_words import Dictionary, Word
from hanlex.models.retrieval.translation_choice import WINDOW, Shares, TermStatistics, translations
from hanlex.text.search_terms import NAMED, STOP
from hanlex.text.vocabulary import Vocabulary


def write_translation_tables(
    writer: ArrayWriter, builder: SegmentBuilder, pairs: Sequence[tuple[str, str]], words: Iterable[str]
) -> None:
    """`words` are those of the documents that a loanword may sound like."""
    import torch

    from hanlex.models.layers.cooccurrence import Cooccurrence

    def terms_of(texts: Sequence[str]) -> list[list[str]]:
        return [[name for name in own if name[0] not in (STOP, NAMED)] for own in builder.numbers.cutter.names(texts)]

    vocabulary = Vocabulary(builder.numbers.new)
    dictionary = Dictionary.of(pairs, terms_of, vocabulary)
    with torch.device("cpu"):
        counts = Cooccurrence(WINDOW)
        counts.start(len(vocabulary))
        for terms, owners in builder.token_parts():
            kept = ~np.isin(terms, [0, *builder.stop_terms])
            terms = np.where(np.isin(terms, dictionary.terms), terms, -1).astype(np.int64)
            counts.accumulate(torch.from_numpy(terms[kept]), torch.from_numpy(owners[kept]))
        counts.update()
    for name, table in counts.state_dict().items():
        writer.add(f"together_{name}", table.reshape(-1).numpy())
    writer.add_json("dictionary", dictionary.with_sounds(sorted(words), terms_of, vocabulary).to_json())


class Translator:
    def __init__(self, base: Segment) -> None:
        self.dictionary = Dictionary(**base.file.json("dictionary"))
        self._pairs, self._counts, self._tokens, self._total = (
            base.file[f"together_{name}"] for name in ("pairs", "counts", "frequencies", "total")
        )
        self._statistics = TermStatistics(base.postings_of(np.arange(len(base.new_terms)))[1], self._information)

    def __call__(self, text: str, mode: str) -> Iterator[tuple[Word, Shares]]:
        return translations(text, self.dictionary, mode, self._statistics)

    def _information(self, terms: np.ndarray) -> np.ndarray:
        keys = np.minimum.outer(terms, terms) << 32 | np.maximum.outer(terms, terms)
        if not len(self._pairs):
            return np.zeros(keys.shape)
        places = self._pairs.searchsorted(keys).clip(max=len(self._pairs) - 1)
        tokens = self._tokens[terms].clip(min=1).astype(np.float64)
        ratios = self._counts[places] * self._total / np.outer(tokens, tokens)
        return np.log2(np.where(self._pairs[places] == keys, ratios, 1))
