"""What a labeller saves about its training data beside its weights. Models of format 1 have none of it."""

from typing import Any

from hanlex.models.labelling.joined_tags import JoinedTags
from hanlex.models.layers.tables import AddedModule
from hanlex.text.unbroken import Unbroken


class SavedUnbroken(AddedModule):
    def __init__(self) -> None:
        super().__init__()
        self.value = Unbroken()

    def get_extra_state(self) -> list[list[str]]:
        return list(map(sorted, self.value))

    def set_extra_state(self, state: list[list[str]]) -> None:
        self.value = Unbroken(*map(frozenset, state))


class SavedJoinedTags(JoinedTags, AddedModule):
    def __init__(self) -> None:
        AddedModule.__init__(self)
        JoinedTags.__init__(self, {}, {})

    def get_extra_state(self) -> list[Any]:
        return [self.classes, self.by_suffix]

    def set_extra_state(self, state: list[Any]) -> None:
        self.classes, self.by_suffix = state


class SavedStrings(AddedModule):
    def __init__(self) -> None:
        super().__init__()
        self.value: frozenset[str] = frozenset()

    def get_extra_state(self) -> list[str]:
        return sorted(self.value)

    def set_extra_state(self, state: list[str]) -> None:
        self.value = frozenset(state)
