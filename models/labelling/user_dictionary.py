"""The words and names that a user wants as spans, whatever the model thinks."""

from hanlex.core.errors import HanlexError
from hanlex.data.resources.word_lists import read_word_list
from hanlex.models.labelling.saved_habits import SavedStrings
from hanlex.models.labelling.user_spans import UserSpans, spelling_of
from hanlex.models.layers.tables import Hosted
from hanlex.text.phrases import Phrases
from hanlex.text.sentences import WORD
from hanlex.text.vocabulary import Vocabulary


class UserDictionary(UserSpans, Hosted[Phrases]):
    def __init__(self) -> None:
        Hosted.__init__(self, Phrases())
        self.labels: list[str] = []
        self.with_spaces = SavedStrings()

    @property
    def spaced(self) -> frozenset[str]:
        return self.with_spaces.value

    def read(self, path: str | None, task: str) -> None:
        entries = read_word_list(path) if path else []
        if task not in ("segment", "analyze") and (bare := next((entry for entry in entries if not entry.label), None)):
            raise HanlexError(
                f"{path}: {bare.text} has no label. Write the label after each entry, with a tab between."
            )
        names = [WORD if task == "segment" else entry.label for entry in entries]
        labels = Vocabulary(names)
        self.value = Phrases.of_texts([entry.text for entry in entries], labels.encode([names])[0])
        self.labels = labels.entries
        self.with_spaces.value = frozenset(spelling_of(entry.text) for entry in entries if len(entry.text.split()) > 1)

    def get_extra_state(self) -> list[str]:
        return self.labels

    def set_extra_state(self, state: list[str]) -> None:
        self.labels = state
