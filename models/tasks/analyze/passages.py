"""A paragraph or a sentence on its way through the pipeline, and what features may ask of its words."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from hanlex.models.labelling.attributes import Attributes
from hanlex.models.labelling.templates import Template, feature_keys, parse_templates
from hanlex.text.key_index import Integers, keys_of
from hanlex.text.morphemes import Token
from hanlex.text.phrases import Phrases
from hanlex.text.sentences import Sentence
from hanlex.text.tokens import Tokens, word_tokens
from hanlex.text.unbroken import Stretch, is_emoji

_PLAIN_PUNCTUATION = {"。": ".", "｡": ".", "``": '"', "''": '"', **dict.fromkeys("「」『』", '"')}
_OF_MORPHEMES = {
    "first_form": lambda parts: parts[0][2] + parts[0][3][:1],
    "first_tag": lambda parts: parts[0][3],
    "last_form": lambda parts: parts[-1][2] + parts[-1][3],
    "last_tag": lambda parts: parts[-1][3],
    "inner_form": lambda parts: parts[-2][2] + parts[-2][3] if len(parts) > 1 else "",
    "tags": lambda parts: "+".join(part[3] for part in parts),
}
PADDED_WORDS = 2048  # at once, when predicting


class Passage(NamedTuple):
    """Offsets are into `text`, which is its whole paragraph."""

    text: str
    words: Sequence[str]
    starts: Sequence[int]
    ends: Sequence[int]
    morphemes: Sequence[Sequence[Token]] = ()  # Kiwi's, for each word
    entries: Mapping[int, Stretch] = {}  # of the user dictionary, by where each starts

    def part(self, first: int, stop: int) -> "Passage":
        words = slice(first, stop)
        return Passage(
            self.text, self.words[words], self.starts[words], self.ends[words], self.morphemes[words], self.entries
        )

    def sentence(self) -> Sentence:
        return Sentence(self.text, self.words, self.starts, self.ends)

    @property
    def own_text(self) -> str:
        return self.text[self.starts[0] : self.ends[-1]]


Recut = Callable[[Passage, Sentence], Passage]  # gives a sentence other words


def word_keys(
    passages: Sequence[Passage], listed: Phrases, written_templates: Sequence[str], has_gazetteers: bool
) -> tuple[Integers, Tokens]:
    """[words, templates] hashes of the network's features, and those words."""
    attributes = attributes_of(passages, listed)
    templates: list[Template] = [
        template
        for template in parse_templates(written_templates)
        if has_gazetteers or not any(name.startswith("listed") for name, _ in template)
    ]
    templates += [((name, 0),) for name in _OF_MORPHEMES if name in attributes]
    return feature_keys(templates, attributes), attributes.tokens


def attributes_of(passages: Sequence[Passage], listed: Phrases) -> Attributes:
    sentences = [passage.sentence()._replace(words=list(map(_as_in_treebanks, passage.words))) for passage in passages]
    attributes = Attributes(word_tokens(sentences), {"listed": listed})
    if morphemes := [parts for passage in passages for parts in passage.morphemes]:
        attributes.update({name: keys_of(map(value, morphemes)) for name, value in _OF_MORPHEMES.items()})
    return attributes


def _as_in_treebanks(word: str) -> str:
    """They differ in their punctuation from the text that people have, and an emoji stands where a mark would."""
    return "!" if is_emoji(word) else _PLAIN_PUNCTUATION.get(word, word)
