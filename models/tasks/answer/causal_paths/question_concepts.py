"""The HowNet concepts that a question in Chinese or English names."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise, product

from hanlex.models.tasks.answer.causal_paths.connectability import Connectability
from hanlex.text.index_terms import is_unspaced, stop_words, words_of

_LONGEST_WORD = 6
_MOST_SENSES = 8
_QUESTION_WORDS = frozenset(["为什么", "为何", "什么", "要", "会", "给", "吗", "呢", "向"])


class QuestionReader:
    def __init__(self, connectability: Connectability, english: dict[str, list[str]]) -> None:
        """`english` has each word's translations."""
        self.connectability = connectability
        self.english = english
        self._by_name = dict[str, list[str]]()
        for concept, features in connectability.features.items():
            if len(features) == 1:
                self._by_name.setdefault(concept.partition("|")[0].lower(), []).append(concept)

    def understood(self, question: str) -> list[tuple[str, str]]:
        """Its first few words that HowNet has, each in the sense that connects best with the others'."""
        word_senses = [(word, senses[:_MOST_SENSES]) for word, senses in self._senses(question) if senses][:4]
        if (
            len(word_senses) == 2 and len(word_senses[1][0]) == 2 and is_unspaced(word_senses[1][0])
        ):  # a verb with its object, as 付钱
            parts = [
                (word, senses[:_MOST_SENSES]) for word, senses in self._senses(" ".join(word_senses[1][0])) if senses
            ]
            word_senses[1:] = parts if len(parts) == 2 else word_senses[1:]

        def fit(chosen: Sequence[tuple[int, str]]) -> float:
            concepts = [concept for _, concept in chosen]
            is_clause = [position for position, concept in enumerate(concepts) if self.is_event(concept)] == [1]
            connection = sum(self.connectability.feature_similar(*pair) for pair in pairwise(concepts))
            return 2 * is_clause + connection / 2 - sum(rank for rank, _ in chosen) / 3

        best = max(product(*(enumerate(senses) for _, senses in word_senses)), key=fit)
        return [(word, concept) for (word, _), (_, concept) in zip(word_senses, best, strict=True)]

    def _senses(self, question: str) -> Iterator[tuple[str, list[str]]]:
        net = self.connectability.net
        for run in words_of(question)[:50]:
            if not is_unspaced(run):
                forms = (run, run.removesuffix("s"), run.removesuffix("es"), re.sub("ies$", "y", run))
                form = next((form for form in forms if form in self.english or form in self._by_name), None)
                if form and run not in stop_words():
                    concepts = Counter(
                        concept for word in self.english.get(form, ()) for concept in net.definitions(word)
                    )
                    yield run, self._likeliest(concepts, self._by_name.get(form, []))
                continue
            while run:
                sizes = range(min(len(run), _LONGEST_WORD), 1, -1)
                word = next(
                    (run[:size] for size in sizes if run[:size] in net.glossary or run[:size] in _QUESTION_WORDS),
                    run[0],
                )
                run = run[len(word) :]
                if word not in _QUESTION_WORDS and word not in stop_words("chinese"):
                    yield word, self._likeliest(Counter(net.definitions(word)), [])

    def _likeliest(self, votes: Counter[str], named: list[str]) -> list[str]:
        """Entities and events only. HowNet has no frequencies, so a concept with more words counts as commoner."""
        usable = [
            concept
            for concept in votes
            if self.connectability.path(concept)[0].startswith(("entity", "event")) and "surname" not in concept
        ]
        ordered = sorted(usable, key=lambda concept: (-votes[concept], -len(self.connectability.words[concept])))
        return list(dict.fromkeys([*named, *ordered]))

    def is_event(self, concept: str) -> bool:
        return self.connectability.path(concept)[0].startswith("event")
