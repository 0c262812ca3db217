"""The morphemes of each Korean word: Kiwi's, or those that a treebank's lemma and tag spell out."""

import re
from bisect import bisect_right
from collections.abc import Sequence

from hanlex.models.analysis.tool_limits import LONGEST_PIECE
from hanlex.models.analysis.tools import analyze
from hanlex.text.morphemes import Token
from hanlex.text.sentence_splitting import sentence_bounds
from hanlex.text.sentences import Sentence, with_offsets
from hanlex.text.unbroken import EVERY_KIND, Stretch, with_tokens
from hanlex.text.unicode import usual_spelling

_SEJONG_TAG = re.compile("N(?:N[GPB]|[PR])|V[VA]|M(?:M|AG)|XR|IC|S[LHN]")


def kiwi_sentence(text: str, entries: Sequence[Stretch] = ()) -> Sentence:
    """Each of a user's entries is one morpheme, and a proper noun unless its label is a Sejong tag."""
    # As Latin letters, an entry is a noun that Kiwi cannot cut, and what follows it is read as particles.
    masked = list(text) if entries else []
    for start, end, _ in entries:
        masked[start:end] = "X" * (end - start)
    read = "".join(masked) or text
    tokens: list[Token] = []
    for first, stop in _passages(read):
        part = with_offsets(analyze("kiwi", [read[first:stop]])[0])
        tokens += zip(
            (first + start for start in part.starts),
            (first + end for end in part.ends),
            part.words,
            part.pos or (),
            strict=True,
        )
    starts, ends, forms, tags = zip(*tokens, strict=True) if tokens else ((), (), (), ())
    sentence = Sentence(text, forms, starts, ends, tags)
    if EVERY_KIND.may_be_cut_in(text):
        sentence = EVERY_KIND.rejoined(sentence)
    return with_tokens(
        sentence, [(start, end, tag if _SEJONG_TAG.fullmatch(tag) else "NNP") for start, end, tag in entries]
    )


def _passages(text: str) -> list[tuple[int, int]]:
    """Of whole sentences, so that none is cut where Kiwi would be given a new piece."""
    bounds = [(0, 0)]
    for start, end in sentence_bounds(text, LONGEST_PIECE) if len(text) > LONGEST_PIECE else [(0, len(text))]:
        bounds[-1:] = [(bounds[-1][0], end)] if end - bounds[-1][0] <= LONGEST_PIECE else [bounds[-1], (start, end)]
    return bounds


def by_word(morphemes: Sentence, words: Sentence) -> list[list[Token]]:
    """Each word has at least one. A morpheme that lies across several words is cut where they are."""
    text, grouped = words.text, [list[Token]() for _ in words.words]
    for token in zip(morphemes.starts, morphemes.ends, morphemes.words, morphemes.pos or (), strict=True):
        start, end, _, tag = token
        word = bisect_right(words.ends, start)
        if word < len(grouped) and words.starts[word] <= start and end <= words.ends[word]:
            grouped[word].append(token)
            continue
        while word < len(grouped) and words.starts[word] < end:
            first, stop = max(start, words.starts[word]), min(end, words.ends[word])
            grouped[word].append((first, stop, usual_spelling(text[first:stop]), tag))
            word += 1
    return [
        tokens or [(start, end, word, "SW")]
        for tokens, start, end, word in zip(grouped, words.starts, words.ends, words.words, strict=True)
    ]
