"""New words by the chain of checks of Tsai, Sung and Hsu's "Chinese Word Auto-Confirmation Agent"."""

from hanlex.models.tasks.new_words.finder import NewWords


class ConfirmedWords(NewWords):
    """`NewWords` with the settings of `configs/new-words/confirm.yaml`."""
