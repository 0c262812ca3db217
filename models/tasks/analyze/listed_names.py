"""Names that stay whole. A treebank has few of them, and its segmenter cuts 华为 where it knows 为."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from hanlex.data.resources.word_lists import JIEBA, Entry, read_word_list
from hanlex.models.layers.tables import Hosted
from hanlex.text.phrases import Phrases
from hanlex.text.sentences import Sentence
from hanlex.text.tokens import folded_words, word_tokens

_JIEBA_NAME = re.compile("nr.*|nz")  # of places and bodies, a treebank cuts off the 市 or the 大学 on purpose
# It also takes phrases for names: long ones such as 大力加强, and a function word with its noun, such as 从朝阳.
_LONGEST_IN_JIEBA = 3  # characters
_COMMON = 0.002  # of a treebank's words


class ListedNames(Hosted[Phrases]):
    def __init__(self) -> None:
        super().__init__(Phrases())

    def learn(self, paths: Sequence[str], treebank: Sequence[Sentence]) -> None:
        """Without those that the treebank mostly cuts, which are ordinary words side by side."""
        counts = Counter(
            folded_words([word for sentence in treebank for word in sentence.words]) if JIEBA in paths else ()
        )
        function_words = {word for word, count in counts.items() if count > _COMMON * counts.total()}
        names = [
            entry.text
            for path in paths
            for entry in read_word_list(path)
            if path != JIEBA or (_is_name_in_jieba(entry) and entry.text[0] not in function_words)
        ]
        if names:
            matches = Phrases.of_texts(names, np.arange(len(names))).matches(word_tokens(treebank))
            wholeness = np.bincount(matches.values, np.where(matches.sizes == 1, 1, -1), len(names))
            kept = [name for name, is_kept in zip(names, (wholeness >= 0).tolist(), strict=True) if is_kept]
            self.value = Phrases.of_texts(kept, np.zeros(len(kept), dtype=np.int64))


def _is_name_in_jieba(entry: Entry) -> bool:
    return len(entry.text) <= _LONGEST_IN_JIEBA and bool(_JIEBA_NAME.fullmatch(entry.label))
