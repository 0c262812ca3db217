"""Tseng and Juang's document self-expansion: new training documents for small classes, made of their own."""

import random
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from statistics import fmean

import torch

from hanlex.data.records.labelled_texts import Labelled
from hanlex.models.layers.association import correlation
from hanlex.models.layers.naive_bayes import counts_by_label
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.tasks.classify.keywords import keywords
from hanlex.text.index_terms import folded
from hanlex.text.sentence_splitting import sentences_of
from hanlex.text.term_counts import count_terms
from hanlex.text.vocabulary import Vocabulary


def summaries(texts: Sequence[str], sentences: int) -> list[str]:
    """A sentence's importance is the sum of the frequencies in its document of the keywords that it holds."""
    results = []
    for text, keyword_counts in zip(texts, keywords(texts), strict=True):
        folded_sentences = {sentence: folded(sentence) for sentence in sentences_of(text)}
        importance = {
            sentence: sum(count for word, count in keyword_counts.items() if word in folded_sentence)
            for sentence, folded_sentence in folded_sentences.items()
        }
        ranked = sorted(importance, key=lambda sentence: -importance[sentence])
        results.append("\n".join(ranked[:sentences]))
    return results


def summary_expansion(records: Sequence[Labelled], size: int, sentences: int) -> list[Labelled]:
    """Each new document joins summaries drawn from its class, until it is as long as the mean document."""
    length = fmean(len(record.text) for record in records)
    new = []
    for label, texts in _by_label(records).items():
        class_summaries = summaries(texts, sentences) if len(texts) < size else []
        generator = random.Random(label)
        for _ in range(size - len(texts)):
            parts = [generator.choice(class_summaries)]
            while sum(map(len, parts)) + len(parts) < length:
                parts.append(generator.choice(class_summaries))
            new.append(Labelled("\n".join(parts), label))
    return new


def term_expansion(records: Sequence[Labelled], terms: Sequence[Sequence[str]], size: int) -> list[Labelled]:
    """Each new document is one of the terms that correlate best with its class."""
    classes = _by_label(records)
    vocabulary = Vocabulary(chain.from_iterable(terms))
    labels = torch.as_tensor(Vocabulary(classes).encode([[record.label for record in records]])[0], device="cpu")
    present = SparseRows.of(count_terms(terms, vocabulary), labels.device)
    counts = counts_by_label(present, labels, len(vocabulary), len(classes))
    strengths = correlation(counts, counts.sum(1, keepdim=True), labels.bincount().float(), len(records))
    best, chosen = (part[:size].T.tolist() for part in strengths.sort(dim=0, descending=True, stable=True))
    return [
        Labelled(vocabulary.entries[term], label)
        for (label, texts), class_strengths, class_terms in zip(classes.items(), best, chosen, strict=True)
        for strength, term in list(zip(class_strengths, class_terms, strict=True))[: max(size - len(texts), 0)]
        if strength > 0
    ]


def _by_label(records: Sequence[Labelled]) -> dict[str, list[str]]:
    classes = defaultdict(list)
    for text, label in records:
        classes[label].append(text)
    return classes
