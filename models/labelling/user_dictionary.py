"""The words and names that a user wants as spans, whatever the model thinks."""

from typing import Any

from hanlex.data.errors import HanlexError
from hanlex.data.lexical.word_lists import read_word_list
from hanlex.data.sequence.phrases import Phrases
from hanlex.data.sequence.sentences import WORD
from hanlex.data.sequence.user_spans import UserSpans
from hanlex.data.vocabulary import Vocabulary
from hanlex.models.layers.tables import Hosted


class UserDictionary(UserSpans, Hosted[Phrases]):
    def __init__(self) -> None:
        Hosted.__init__(self, Phrases())
        self.labels: list[str] = []

    def read(self, path: str | None, task: str) -> None:
        entries = read_word_list(path) if path else []
        if task != "segment" and (bare := next((entry for entry in entries if not entry.label), None)):
            raise HanlexError(
                f"{path}: {bare.text} has no label. Write the label after each entry, with a tab between."
            )
        names = [WORD if task == "segment" else entry.label for entry in entries]
        labels = Vocabulary(names)
        self.value = Phrases.of_texts([entry.text for entry in entries], labels.encode([names])[0])
        self.labels = labels.entries

    def get_extra_state(self) -> list[str]:
        return self.labels

    def set_extra_state(self, state: Any) -> None:
        self.labels = state
