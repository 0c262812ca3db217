"""Training examples for entity types, from a small dictionary and refined by co-occurrence (Kim, Kang and Choi)."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from hanlex.data.splits import stable_hash
from hanlex.models.tasks.entity_type.name_mentions import Mention
from hanlex.text.sentences import Sentence
from hanlex.text.tokens import folded_words

UNLABELLED = -1


@dataclass
class SeedLabels:
    types: list[str] = field(default_factory=list)
    dictionary: dict[str, int] = field(default_factory=dict)
    ambiguous: dict[str, int] = field(default_factory=dict)  # head words seen with several types, and with how many
    rules: dict[str, int] = field(default_factory=dict)  # head words that tell the type

    @classmethod
    def draw(cls, train: Sequence[Sentence], entries: int) -> "SeedLabels":
        """So many names of each type, at random. Names of several types are left out."""
        annotated = [
            (sentence.text[start:end], label)
            for sentence in train
            if sentence.spans
            for start, end, label in zip(*sentence.spans, strict=True)
        ]
        labels_by_name = defaultdict(set)
        for name, (_, label) in zip(folded_words([text for text, _ in annotated]), annotated, strict=True):
            labels_by_name[name].add(label)
        seeds = cls(sorted({label for _, label in annotated}))
        names = sorted(labels_by_name, key=stable_hash)
        for number, label in enumerate(seeds.types):
            seeds.dictionary |= dict.fromkeys(
                [name for name in names if labels_by_name[name] == {label}][:entries], number
            )
        return seeds

    def refine(self, corpus: Sequence[Mention], rule_count: int) -> None:
        pairs = Counter(
            (head, self.dictionary[mention.name])
            for mention in corpus
            if mention.name in self.dictionary
            for head in mention.heads
        )
        self.ambiguous = {head: types for head, types in Counter(head for head, _ in pairs).items() if types > 1}
        self.rules = {
            head: label for (head, label), count in pairs.items() if count > rule_count and head not in self.ambiguous
        }

    def label(self, mention: Mention, refined: bool = True) -> int:
        if mention.name in self.dictionary:
            is_doubtful = refined and any(head in self.ambiguous for head in mention.heads)
            return UNLABELLED if is_doubtful else self.dictionary[mention.name]
        return next((self.rules[head] for head in mention.heads if refined and head in self.rules), UNLABELLED)
