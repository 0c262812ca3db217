"""From texts to terms, with or without an analyzer."""

from collections.abc import Sequence

from torch import nn

from hanlex.core.errors import HanlexError
from hanlex.models.analysis.analyzer import Analyzer
from hanlex.models.analysis.jieba import jieba_tag
from hanlex.models.analysis.tools import AUTO, LEARNED
from hanlex.text.index_terms import StopList, plain_terms, word_terms
from hanlex.text.unicode import main_script
from hanlex.text.word_classes import word_class

PLAIN = "plain"

_BY_SCRIPT = {"HANGUL": "kiwi", "HAN": "jieba"}
_NOUNS = ("proper", "foreign")


def analyzer_for(script: str | None) -> str:
    return _BY_SCRIPT.get(script or "", PLAIN)


class TermAnalyzer(nn.Module):
    def __init__(self, stop_list: StopList = "long") -> None:
        super().__init__()
        self.analyzer = Analyzer()
        self.is_plain = True
        self.stop_list = stop_list

    def choose(self, setting: str, texts: Sequence[str]) -> None:
        if setting == LEARNED:
            raise HanlexError(
                f"--model.analyzer {LEARNED} needs text cut into words. Choose {AUTO}, {PLAIN} or a tool."
            )
        if setting == AUTO:
            script = main_script(text[:500] for text in texts[:: len(texts) // 500 + 1])
            setting = analyzer_for(script)
        self.is_plain = setting == PLAIN
        if not self.is_plain:
            self.analyzer.choose(setting)

    def forward(self, texts: Sequence[str]) -> list[list[str]]:
        if self.is_plain:
            return [plain_terms(text, self.stop_list) for text in texts]
        return [word_terms(sentence.words, self.stop_list) for sentence in self.analyzer(texts)]

    def with_classes(self, texts: Sequence[str]) -> list[list[tuple[str, str]]]:
        """Each term with its `word_class`. A name counts as a noun, and so does a word with no tag."""
        if self.is_plain:
            return [[(term, "noun") for term in terms] for terms in self(texts)]
        guess = jieba_tag if self.analyzer.tool == "jieba" else lambda word: "n"
        classified = []
        for sentence in self.analyzer(texts):
            classes = map(word_class, sentence.pos or map(guess, sentence.words))
            pairs = zip(sentence.words, classes, strict=True)
            classified.append(
                [(term, "noun" if kind in _NOUNS else kind) for word, kind in pairs for term in word_terms([word])]
            )
        return classified

    def get_extra_state(self) -> bool:
        return self.is_plain

    def set_extra_state(self, state: bool) -> None:
        self.is_plain = state
