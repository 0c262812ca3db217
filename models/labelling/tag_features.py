"""What a word and its spelling say of its tag."""

from typing import Any

from hanlex.models.labelling.templates import parse_templates

WORD = parse_templates(["word"])
SPELLING = parse_templates(
    ["suffix3", "suffix2", "suffix1", "prefix1", "shape"]
)  # features for the tag of an unknown word

_SPELLING_WEIGHT = 0.6  # below 1, since the features overlap
_UNSEEN = 0.5  # Jeffreys and Perks
_GRID = 2.0**11


def tag_likelihoods(library: Any, overall: Any, rare: Any, words: Any, spelling: Any) -> Any:
    """[tokens, tags] log P(word | tag), up to a factor, on the arrays of NumPy or torch.

    The counts are [tags] of all words and of rare ones, [tokens, tags] of each word, and [tokens, features, tags]
    of each feature of its spelling.
    """
    rare = shares(rare)
    evidence = library.log((spelling + rare) / (spelling.sum(2, keepdims=True) + 1) / rare).sum(1)
    guess = rare * library.exp(_SPELLING_WEIGHT * evidence)
    guess = guess / guess.sum(1, keepdims=True)
    return library.log((words + guess / (1 + words.sum(1, keepdims=True))) / shares(overall))


def shares(counts: Any) -> Any:
    return (counts + _UNSEEN) / (counts + _UNSEEN).sum(-1, keepdims=True)


def on_grid(scores: Any) -> Any:
    """Rounded so that float32 adds them exactly. Paths that tie then do so in every runtime, and break alike."""
    return (scores * _GRID).round() / _GRID
