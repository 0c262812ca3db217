"""Measures of a candidate's termhood, which carry over from one domain to another."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from functools import cache

import numpy as np

from hanlex.models.tasks.terms.candidates import BASE_NOUN_PHRASE, Candidate, nesting
from hanlex.models.terminology.familiarity import familiarity

MEASURES = 32


def c_values(candidates: dict[str, Candidate]) -> np.ndarray:
    """Frantzi and Ananiadou's, with 1 added to the length so that single words count."""
    longer = nesting(candidates)
    inside = [[candidates[other].count for other in longer.get(key, ())] or [0] for key in candidates]
    return np.array(
        [
            math.log2(len(candidate.words) + 1) * (candidate.count - sum(longer_counts) / len(longer_counts))
            for candidate, longer_counts in zip(candidates.values(), inside, strict=True)
        ]
    )


def measures_of(candidates: dict[str, Candidate], lemma_counts: Counter[str], documents: int) -> np.ndarray:
    """[candidates, MEASURES]. The first is a score that needs no training."""
    scale = 50_000 / max(lemma_counts.total(), 5000)  # so that counts are those of a corpus of that size
    by_lemmas = Counter[tuple[str, ...]]()
    heads = Counter[str]()
    modifiers = Counter[str]()
    for candidate in candidates.values():
        by_lemmas[candidate.lemmas] += candidate.count
        if len(candidate.lemmas) > 1 and candidate.whole:
            heads[candidate.lemmas[-1]] += 1
            modifiers[candidate.lemmas[0]] += 1
    keyness = cache(lambda lemma: math.log1p(lemma_counts[lemma] * scale) / 4 - 2 * familiarity(lemma))
    rows = []
    for (key, candidate), c_value in zip(candidates.items(), c_values(candidates).tolist(), strict=True):
        familiarities = list(map(familiarity, candidate.lemmas))
        keynesses = list(map(keyness, candidate.lemmas))
        count = candidate.count
        pooled = by_lemmas[candidate.lemmas]
        size = len(candidate.words)
        nominal = (
            sum(uses for pattern, uses in candidate.patterns.items() if re.fullmatch(BASE_NOUN_PHRASE, pattern)) / count
        )
        whole = candidate.whole / count
        written = candidate.written.most_common(1)[0][0]
        cohesion = [
            math.log(pooled / max(lemma_counts[lemma], pooled)) for lemma in (candidate.lemmas[0], candidate.lemmas[-1])
        ]
        untrained_score = (
            0.7 * math.log(pooled)
            + 1.5 * sum(keynesses) / size
            + 2 * nominal
            + 1.2 * whole
            - 0.5 * max(size - 2, 0)
            - 4
        )
        rows.append(
            [
                untrained_score,
                math.log(count),
                math.log(pooled),
                count == 1,
                math.log1p(max(c_value, 0)),
                size,
                size == 1,
                math.log(count / len(candidate.documents)),
                len(candidate.documents) / documents,
                nominal,
                whole,
                math.log1p(candidate.whole),
                min(familiarities),
                max(familiarities),
                familiarities[0],
                familiarities[-1],
                min(keynesses),
                max(keynesses),
                keynesses[0],
                keynesses[-1],
                *cohesion,
                len(candidate.before) / count,
                len(candidate.after) / count,
                candidate.capitalised / count,
                candidate.bracketed / count,
                math.log1p(heads[candidate.lemmas[-1]] * scale),
                math.log1p(modifiers[candidate.lemmas[0]] * scale),
                math.log(len(key) / size),
                written.isupper(),
                "-" in key,
                any(map(str.isdigit, key)),
            ]
        )
    return np.array(rows, dtype=np.float32).reshape(-1, MEASURES)


def features_of(candidate: Candidate) -> Sequence[str]:
    common = [lemma if familiarity(lemma) > 0.6 else "" for lemma in (candidate.lemmas[0], candidate.lemmas[-1])]
    edges = [f"first {common[0]}", f"ending {candidate.words[0][-3:]}"] if len(candidate.words) > 1 else []
    return [
        candidate.patterns.most_common(1)[0][0],
        f"last {common[1]}",
        f"last ending {candidate.lemmas[-1][-3:]}",
        *edges,
    ]
