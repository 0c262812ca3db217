"""New words by a classifier over what the dictionary and the corpus say about each repeated string."""

from hanlex.models.tasks.new_words.finder import NewWords


class LearnedWords(NewWords):
    """`NewWords` with the settings of `configs/new-words/learned.yaml`."""
