"""What the learned agent knows about a string."""

import math
from collections.abc import Mapping

from hanlex.models.tasks.new_words.confirmation_checks import confirm
from hanlex.models.tasks.new_words.evidence import Evidence
from hanlex.text.repeats import Repeat

NAMES = (
    "code",
    "sizes",
    "first",
    "last",
    "first_class",
    "last_class",
    "frequency",
    "before",
    "after",
    "aligned",
    "first_share",
    "last_share",
    "first_character",
    "last_character",
)
TEMPLATES = [
    [NAMES.index(name) for name in line.split()]
    for line in (
        *NAMES,
        "sizes first_class last_class",
        "sizes first",
        "sizes last",
        "sizes frequency",
        "sizes aligned",
        "sizes before after",
        "frequency before",
        "frequency after",
        "sizes first_share",
        "sizes last_share",
        "first_share last_share",
    )
]


def string_features(repeat: Repeat, evidence: Evidence, counts: Mapping[str, int], enough: int) -> tuple[str, ...]:
    """In the order of `NAMES`. `counts` has the frequencies of the corpus's other repeats."""
    parts = evidence.parts(repeat.text)
    frequency = len(repeat.places)

    def share_of(part: str) -> int:
        """How much of the part's use this string is, in halvings."""
        total = evidence.character_counts[part] if len(part) == 1 else counts.get(part, frequency)
        return min(int(math.log2(total / frequency) * 1.5), 12)

    values = (
        confirm(repeat, evidence, (), enough),
        " ".join(str(min(len(part), 3)) for part in parts[:5]),
        parts[0],
        parts[-1],
        evidence.dictionary.get(parts[0], "-"),
        evidence.dictionary.get(parts[-1], "-"),
        min(int(math.log2(frequency) * 1.5), 10),
        min(int(math.log2(repeat.before) * 1.5), 8),
        min(int(math.log2(repeat.after) * 1.5), 8),
        round(evidence.contexts[repeat.text].aligned * 5),
        share_of(parts[0]),
        share_of(parts[-1]),
        repeat.text[0],
        repeat.text[-1],
    )
    return tuple(map(str, values))
