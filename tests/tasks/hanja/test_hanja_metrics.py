import math
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
import torch

from hanlex.data.records.hanja_entries import Spelling
from hanlex.models.layers.ngram import NgramModel
from hanlex.models.reference.unit_search import coverings
from hanlex.models.tasks.hanja.compounds import Compounds
from hanlex.models.tasks.hanja.cooccurrence import Cooccurrence
from hanlex.models.tasks.hanja.spelling_scores import NgramTables, PairTables, WordTables, word_ids
from hanlex.text.vocabulary import Vocabulary, lengths_of

ENTRIES = ["a", "b", "c", "ab", "bc", "abc", "abcab", "cab", "cca"]
QUERIES = ["abcab", "c", "bbca"]
LABELS = Vocabulary(["", *"abc"])


def encoded(texts):
    return torch.from_numpy(LABELS.encode(texts))


def test_cooccurrence_is_the_smoothed_mutual_information_of_distant_pairs():
    cooccurrence = Cooccurrence()
    cooccurrence.count([encoded(ENTRIES[:4]), encoded(ENTRIES[4:])], len(LABELS))
    pairs = Counter(tuple(sorted(pair)) for entry in ENTRIES for pair in combinations(entry, 2))
    alone = Counter(character for pair in pairs.elements() for character in pair)

    def information(a, b):
        return math.log((pairs[min(a, b), max(a, b)] + 1) / (alone[a] * alone[b] / alone.total() + 1))

    expected = [sum(information(a, b) for at, a in enumerate(text) for b in text[at + 2 :]) for text in QUERIES]
    tables = PairTables(*(getattr(cooccurrence, name).numpy() for name in PairTables._fields))
    assert tables.information(LABELS.encode(QUERIES)).tolist() == pytest.approx(expected, abs=1e-5)


def test_the_compound_score_sums_over_every_division():
    compounds = Compounds()
    compounds.count([Spelling(entry.upper(), entry, 0.0) for entry in ENTRIES], LABELS)
    with torch.no_grad():  # a word scores its size's constant, and the log of 1 + its uses inside longer entries
        compounds.weights[:, 0], compounds.weights[:, 1] = torch.tensor([-1.0, 0.5, 2.0]), 1.0

    def weight(word):
        uses = sum(entry.startswith(word, at) for entry in ENTRIES if entry != word for at in range(len(entry)))
        return math.exp([-1.0, 0.5, 2.0][min(len(word), 3) - 1]) * (1 + uses)

    expected = [
        sum(math.prod(weight(ENTRIES[word]) for word in cut) for cut in coverings(text, ENTRIES)) for text in QUERIES
    ]
    tables = WordTables(*(getattr(compounds, name).detach().numpy() for name in WordTables._fields))
    ids, lengths = word_ids(tables.keys, LABELS.encode(QUERIES)), lengths_of(QUERIES)
    scores = compounds(torch.from_numpy(ids), torch.from_numpy(lengths))
    assert scores.exp().tolist() == pytest.approx(expected, rel=1e-4)
    assert np.exp(tables.divisions(ids, lengths)).tolist() == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("order", [1, 2, 4])
def test_reading_backwards_in_numpy_is_the_ngram_model_on_the_mirrored_strings(order):
    model = NgramModel(order, len(LABELS))
    model.accumulate(encoded(ENTRIES), torch.from_numpy(lengths_of(ENTRIES)))
    model.update()
    tables = NgramTables(*(getattr(model, name).numpy() for name in NgramTables._fields))
    expected = model(encoded([text[::-1] for text in QUERIES]), torch.from_numpy(lengths_of(QUERIES)))
    scores = tables.backwards(LABELS.encode(QUERIES), lengths_of(QUERIES), len(LABELS))
    assert scores.tolist() == pytest.approx(expected.tolist(), abs=1e-5)
