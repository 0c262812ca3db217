"""Keyword scores for questions in people's own words, from the fixed indexes of documents and of their sentences."""

import re
from collections.abc import Sequence

import numpy as np
from torch import Tensor

from hanlex.models.indexing.korean_queries import korean_shares
from hanlex.models.retrieval.searcher import Queries, Searcher
from hanlex.text.index_terms import folded
from hanlex.text.search_terms import Term

# Model-written.
CHINESE_ASKING = (
    "为什么|为何|为啥|什么时候|什么|怎么样|怎么|怎样|如何|多少|多久|哪里|哪儿|哪些|哪个|请问|是否|[哪谁吗呢]"
)

_SENTENCE_WEIGHT = 0.3
_HANGUL_WORD = re.compile("[가-힣]+")


def question_queries(searcher: Searcher, texts: Sequence[str]) -> Queries:
    """The words that only ask are rare in documents, and must not decide.

    Chinese ones are dropped. Korean ones, and particles, count for as little as in `search/bm25`.
    """
    plain = [re.sub(CHINESE_ASKING, " ", folded(text)) for text in texts]
    queries = searcher.queries([text if text.isascii() else rest for text, rest in zip(texts, plain, strict=True)])
    shares = list(map(_korean_term_shares, plain)) if searcher.index.cutter.is_plain else []
    if not any(shares):
        return queries._replace(texts=texts)
    terms = searcher.index.vocabulary.array[queries.terms.columns.cpu().numpy()]
    entries = zip(queries.terms.owners().tolist(), terms, strict=True)
    factors = searcher.tensor(np.array([shares[row].get(term, 1) for row, term in entries], np.float32))
    return Queries(texts, queries.terms.with_values(queries.terms.values * factors), queries.words)


def with_best_sentences(of_documents: Tensor, of_sentences: Tensor, owners: Tensor) -> Tensor:
    """[questions, documents], the best with 1. A document gains where the question's words meet in one sentence."""
    best = of_documents.new_zeros(of_documents.shape)
    best.scatter_reduce_(1, owners.expand_as(of_sentences), of_sentences, "amax")
    return _scaled(_scaled(of_documents) + _SENTENCE_WEIGHT * _scaled(best))


def _scaled(scores: Tensor) -> Tensor:
    return scores / scores.amax(1, keepdim=True).clamp(min=1e-20)


def _korean_term_shares(text: str) -> dict[str, float]:
    """A term that comes twice has the higher of its shares."""
    terms = [
        Term(text[start : start + size], start, start + size)
        for word in _HANGUL_WORD.finditer(text)
        for size in (1, 2)
        for start in range(word.start(), word.end() - size + 1)
    ]
    shares = sorted(zip(korean_shares(text, terms), (term.text for term in terms), strict=True))
    return {term: share for share, term in shares}
