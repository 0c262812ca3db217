"""Analyzers: from raw texts to sentences with tokens and, where the tool gives them, parts of speech."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import chain
from pathlib import Path
from typing import Any

from hanlex.core.errors import HanlexError
from hanlex.core.extras import import_extra
from hanlex.data.resources.wordnet import WORDNET
from hanlex.models.analysis.jieba import jieba_tokens
from hanlex.models.analysis.kiwi import KIWI_PACKAGES, kiwi_contracted, kiwi_tokens
from hanlex.models.analysis.tool_limits import LOCK, LONGEST_PIECE, PIECE, SURROGATE
from hanlex.text.characters import read_characters, respelled
from hanlex.text.morphemes import Token
from hanlex.text.sentences import Sentence, Words, is_cut, with_offsets
from hanlex.text.unicode import main_script, usual_spelling

Tool = Callable[[str], Iterable[Token]]

NAMES = ("characters", "whitespace", "words", "english", "kiwi", "kiwi-contracted", "jieba", "jieba-pos")
AUTO = "auto"  # as a tool: none, since the first model takes raw text
LEARNED = "learned"  # a segmenter trained on the same file, which `analyzer.py` provides
SPACY = "spacy:"

_WORD = re.compile(
    r"""(?:https?://|www\.)[^\s<>"]*[\w/] | [\w.+-]{1,64}@\w+(?:[.-]\w+)+ | (?:[A-Za-z]\.){2,}
    | (?:Mrs?|Ms|Dr|Prof|St|Jr|Inc|Corp|Co|Ltd|vs|etc)\. | [A-Z]\.(?=\ [A-Z]) | \d+(?:[.,:/]\d+)+
    | \w+?(?=n't\b) | n't\b | (?<=\w)'(?:s|re|ve|ll|d|m)\b | \w+(?:[-&]\w+|'(?!(?:s|re|ve|ll|d|m)\b)\w+)* | \.{2,} | --
    | \S(?:[\u0300-\u036f\ufe0f\U0001f3fb-\U0001f3ff]|\u200d\S)*""",
    re.VERBOSE,
)
_PARTICLES = frozenset("은는을를의에")


def is_known(name: str) -> bool:
    return name in NAMES or name.startswith(SPACY)


def packages_of(name: str) -> tuple[str, ...]:
    """Those whose version a tool's results depend on."""
    if name.startswith(SPACY):
        return "spacy", name.removeprefix(SPACY)
    return {"kiwi": KIWI_PACKAGES, "jieba": ("jieba",), "english": ("textblob", WORDNET)}.get(
        name.partition("-")[0], ()
    )


def analyze(name: str, texts: Sequence[str]) -> list[Words | Sentence]:
    """Offsets are into the texts as given."""
    if name == "english":
        return list(with_english_tags([with_offsets(_analyze("words", text)) for text in texts]))
    return [_analyze(name, text) for text in texts]


def with_english_tags(sentences: Sequence[Sentence]) -> list[Sentence]:
    from hanlex.models.analysis.brill import tag_english

    words = [
        sentence.words if sentence.text.isascii() else list(map(usual_spelling, sentence.words))
        for sentence in sentences
    ]
    return [sentence._replace(pos=tags) for sentence, tags in zip(sentences, tag_english(words), strict=True)]


def analyze_with(
    tool: str, learned: Sequence[Any], models: Sequence[Any], texts: Sequence[str]
) -> list[Words | Sentence]:
    """By a tool or by the learned segmenter, if there is one; and then by each of hanlex's models in turn."""
    items: Sequence[Any] = texts
    if tool == LEARNED:
        if not learned:
            raise HanlexError(f"This model has no {LEARNED} analyzer. Choose another, or train with that one.")
        cut = iter(learned[0].annotate([text for text in texts if not is_cut(text)]))
        items = [Words(text, text.split()) if is_cut(text) else next(cut) for text in texts]
    elif tool != AUTO:
        items = analyze(tool, texts)
    for model in models:
        items = model.annotate(items)
    return list(items)


def _analyze(name: str, text: str) -> Words | Sentence:
    if name == "whitespace" or (name == "jieba" and is_cut(text)):
        return Words(text, text.split())
    if name == "words" and len(plain := usual_spelling(text)) == len(text) <= LONGEST_PIECE:
        return Words(text, _WORD.findall(plain))
    tokens = list(_characters(text) if name == "characters" else _run(name, text))
    if not name.startswith("kiwi"):  # only morphemes may share a character
        tokens = _without_overlaps(tokens)
    starts, ends, forms, pos = zip(*tokens, strict=True) if tokens else ((), (), (), ())
    return Sentence(text, forms, starts, ends, pos if any(pos) else None)


def _without_overlaps(tokens: list[Token]) -> list[Token]:
    """A tool may cut between a letter and its accent, or within an emoji."""
    kept: list[Token] = []
    for start, end, form, tag in tokens:
        if kept and start < kept[-1][1]:
            start, _, before, tag = kept.pop()
            form = before + form
        kept.append((start, end, form, tag))
    return kept


def choose_analyzer(sentences: Sequence[Sentence]) -> str:
    """The one whose tokens are most like these."""
    sample = sentences[:: len(sentences) // 500 + 1]
    words = Counter(chain.from_iterable(sentence.words for sentence in sample))
    tags = list(chain.from_iterable(map(_tags_of, sample)))
    if len(read_characters(" ".join(words)).codes) <= len(words):
        return "characters"
    script = main_script(words.elements())
    if script == "HANGUL" and sum(words[particle] for particle in _PARTICLES) > 0.02 * words.total():
        return "kiwi-contracted" if sum("+" in tag for tag in tags) > 0.01 * len(tags) else "kiwi"
    return LEARNED if script in ("HAN", "HIRAGANA", "KATAKANA", "THAI") else "words"


def _tags_of(sentence: Sentence) -> Sequence[str]:
    """A tagger's data hold them as the labels of their spans."""
    return sentence.pos or (sentence.spans.labels if sentence.spans else ())


def choose_tagging_analyzer(sentences: Sequence[Sentence]) -> str:
    """For a method that needs parts of speech, and cannot guess them."""
    name = choose_analyzer([sentence for sentence in sentences if sentence.pos] or sentences)
    by_script = {"HANGUL": name if name.startswith("kiwi") else "kiwi", "HAN": "jieba-pos"}
    return by_script.get(main_script(sentence.text for sentence in sentences[:500]) or "", "english")


def _run(name: str, text: str) -> Iterator[Token]:
    plain, places = respelled(SURROGATE.sub("\ufffd", text))
    for piece in PIECE.finditer(plain):
        if piece[0].isspace():
            continue
        with LOCK:
            tokens = list(_tool(name)(piece[0]))
        for start, end, form, tag in tokens:
            start = piece.start() + start
            end = piece.start() + end
            if form.strip():
                yield (start, end, form, tag) if places is None else (places[start], _end(places, end), form, tag)


def _end(places: list[int], end: int) -> int:
    """One character of the text may have become several, which all have its place."""
    while end < len(places) - 1 and places[end] == places[end - 1]:
        end += 1
    return places[end]


def _characters(text: str) -> Iterator[Token]:
    _, _, starts, ends = read_characters(text)
    return ((start, end, text[start:end], "") for start, end in zip(starts.tolist(), ends.tolist(), strict=True))


@cache
def _tool(name: str) -> Tool:
    if name == "words":
        return lambda text: ((*match.span(), match[0], "") for match in _WORD.finditer(text))
    if name.startswith("kiwi"):
        return kiwi_tokens if name == "kiwi" else kiwi_contracted
    if name.startswith("jieba"):
        return partial(jieba_tokens, name == "jieba-pos")
    pipeline = _spacy(name.removeprefix(SPACY))
    return lambda text: (
        (token.idx, token.idx + len(token), token.text, token.tag_ or token.pos_) for token in pipeline(text)
    )


def _spacy(name: str) -> Any:
    spacy = import_extra("spacy", "spacy", f"The analyzer {SPACY}{name} needs spaCy")
    # spaCy would import any package of this name, and the name may come from a saved model.
    installed = spacy.util.get_installed_models()
    if name not in installed and not (Path(name) / "config.cfg").is_file():
        raise HanlexError(
            f"{SPACY}{name}: no such spaCy pipeline. Install it with `python -m spacy download {name}`, or name its "
            f"folder. Installed: {', '.join(installed) or 'none'}."
        )
    return spacy.load(name if name in installed else Path(name), exclude=["parser", "ner", "lemmatizer"])
