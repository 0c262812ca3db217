"""A term as a glossary prints it."""

from collections import Counter
from collections.abc import Sequence

from hanlex.data.resources.wordnet import has_wordnet, wordnet
from hanlex.models.tasks.glossary.segments import NAME, NOUN, TITLE, Segment, Span

_ALWAYS_PLURAL = 5  # from so many plurals with no singular, the plural is the term


def dictionary_form(mentions: Sequence[tuple[Segment, Span]]) -> str:
    """Its commonest spelling, in the singular, and without the capitals of a sentence's start or of a heading."""
    singulars = [_written(segment, span) for segment, span in mentions if not _is_plural(segment, span)]
    if singulars:
        return Counter(singulars).most_common(1)[0][0]
    segment, span = mentions[0]
    written, head = _written(segment, span), segment.analysis.words[span[1] - 1]
    if len(mentions) >= _ALWAYS_PLURAL or (has_wordnet() and wordnet().senses(written, "n")):
        return written
    return written[: -len(head)] + segment.analysis.lemmas[span[1] - 1]


def _is_plural(segment: Segment, span: Span) -> bool:
    """A Latin plural, such as data or media, is a word of its own."""
    head = span[1] - 1
    word = segment.analysis.words[head].lower()
    return segment.parts[head] == NOUN and word.isascii() and word != segment.analysis.lemmas[head] and word[-1] != "a"


def _written(segment: Segment, span: Span) -> str:
    written = segment.written(span)
    for place in range(*span):
        word = segment.analysis.words[place]
        if segment.parts[place] not in NAME + TITLE and word.istitle() and written.isascii():
            written = written.replace(word, word.lower(), 1)
    return written
