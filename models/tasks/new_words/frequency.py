"""The baseline of new-word detection: repeated strings, judged by their frequency."""

from hanlex.models.tasks.new_words.finder import NewWords


class FrequentStrings(NewWords):
    """`NewWords` with the settings of `configs/new-words/frequency.yaml`."""
