"""A log-linear choice among a word's translations, by the rest of its sentence."""

from collections.abc import Iterator, Sequence

import numpy as np

from hanlex.data.records.analysed_sentences import dependents
from hanlex.models.layers.ranker import Ranker, Taught
from hanlex.models.layers.ranker_options import Options
from hanlex.models.layers.tables import AddedModule
from hanlex.models.learners import ranking_stage
from hanlex.models.stages import Stage
from hanlex.models.tasks.select_translation.arguments_in_context import Use
from hanlex.text.key_index import keys_of, paired
from hanlex.text.vocabulary import lengths_of
from hanlex.text.word_categories import Category

_VARIANCE = 1.0
_ITERATIONS = 60
_REACH = 20  # words on each side
_FOLLOWING = 4  # words, among which a particle or a preposition may stand
_PARTICLES = Category.AFFIX + Category.ADPOSITION
_BAG_VALUE = 0.5  # of a word that may stand anywhere, where any other feature is 1
_CASES_AT_ONCE = 2048


class ContextRanker(AddedModule):
    def __init__(self) -> None:
        super().__init__()
        self.ranker = Ranker(1, _VARIANCE)
        self.translations: dict[str, list[str]] = {}  # of the words that training showed in a sentence

    def stages(self, uses: Sequence[Use], labels: Sequence[Sequence[str]]) -> Iterator[Stage]:
        in_sentences = {use.relation.word for use in uses if use.sentence}
        examples = [(use, right) for use, right in zip(uses, labels, strict=True) if use.relation.word in in_sentences]
        translations = dict[str, dict[str, None]]()
        for use, right in examples:
            translations.setdefault(use.relation.word, {}).update(dict.fromkeys(right))
        self.translations = {word: list(listed) for word, listed in translations.items()}

        def parts() -> Iterator[Taught]:
            for first in range(0, len(examples), _CASES_AT_ONCE):
                part = examples[first : first + _CASES_AT_ONCE]
                is_right = [option in right for use, right in part for option in self.translations[use.relation.word]]
                yield self._options([use for use, _ in part]), np.array(is_right)

        if examples:
            yield from ranking_stage("context", self.ranker, parts, _ITERATIONS)

    def forward(self, uses: Sequence[Use]) -> list[dict[str, float]]:
        """Each translation's probability. It is empty for a use with no sentence, or of a word never seen in one."""
        chances = [dict[str, float]() for _ in uses]
        rows = [row for row, use in enumerate(uses) if use.sentence and use.relation.word in self.translations]
        for first in range(0, len(rows), _CASES_AT_ONCE):
            part = rows[first : first + _CASES_AT_ONCE]
            padded = self.ranker(self._options([uses[row] for row in part])).exp().tolist()
            for row, values in zip(part, padded, strict=True):
                chances[row] = dict(zip(self.translations[uses[row].relation.word], values, strict=False))
        return chances

    def _options(self, uses: Sequence[Use]) -> Options:
        listed = [self.translations[use.relation.word] for use in uses]
        features = list(map(_features, uses))
        keys, values = [], []
        for use, translations, by_name in zip(uses, listed, features, strict=True):
            labels = keys_of(f"{use.relation.word}\t{translation}" for translation in translations)
            keys.append(paired(labels[:, None], keys_of(by_name)[None]).ravel())
            values.append(np.tile(np.array(list(by_name.values()), dtype=np.float32), len(labels)))
        sizes = lengths_of(listed)
        measures = np.zeros((sizes.sum(), 1), dtype=np.float32)
        return Options(
            sizes, measures, lengths_of(features).repeat(sizes), np.concatenate(keys), np.concatenate(values)
        )

    def get_extra_state(self) -> dict[str, list[str]]:
        return self.translations

    def set_extra_state(self, state: dict[str, list[str]]) -> None:
        self.translations = state


def _features(use: Use) -> dict[str, float]:
    (_, kind, argument), sentence, position = use
    names = ["bias", f"relation {kind}", f"argument {argument}"]
    if not sentence:
        return dict.fromkeys(names, 1.0)
    lemmas, relations = sentence.lemmas, sentence.relations

    def near(values: Sequence[str], offset: int) -> str:
        return values[position + offset] if 0 <= position + offset < len(values) else ""

    names += [f"form {sentence.words[position].lower()}", f"role {relations[position]}"]
    names += [f"lemma {offset} {near(lemmas, offset)}" for offset in (-2, -1, 1, 2)]
    names += [f"tag {offset} {near(sentence.tags, offset)}" for offset in (-1, 0, 1, 2)]
    names += [f"pair {first} {near(lemmas, first)} {near(lemmas, first + 1)}" for first in (-2, 1)]
    following = range(position + 1, min(position + 1 + _FOLLOWING, len(lemmas)))
    names += [f"particle {lemmas[other]}" for other in following if sentence.categories[other] in _PARTICLES]
    if (head := sentence.heads[position]) >= 0:
        names.append(f"head {lemmas[head]}")
    for dependent in dependents(sentence)[position]:
        names += [f"has {relations[dependent]}", f"has {relations[dependent]} {lemmas[dependent]}"]
    bag = (f"word {lemmas[other]}" for other in sentence.content_words(centre=position, reach=_REACH))
    return dict.fromkeys(bag, _BAG_VALUE) | dict.fromkeys(names, 1.0)
