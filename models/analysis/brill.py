"""An English tagger that needs no download: Brill's lexicon and contextual rules, which TextBlob ships, on arrays.

TextBlob's own tagger leaves the rules out. Its lexicon has one tag a word, so WordNet says which others are possible.
"""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import chain, islice

import numpy as np

from hanlex.core.extras import extra_file
from hanlex.core.usage import uses
from hanlex.data.resources.wordnet import WORDNET, wordnet
from hanlex.text.vocabulary import Vocabulary, lengths_of

_EDGE = "STAART"
_TAGS = Vocabulary(
    f"{_EDGE} CC CD DT EX FW IN JJ JJR JJS LS MD NN NNP NNPS NNS PDT POS PRP PRP$ RB RBR RBS RP SYM TO UH VB VBD VBG "
    "VBN VBP VBZ WDT WP WP$ WRB , . : ( ) `` '' $ #".split()
)
_WORD, _TAG = "word", "tag"
_PADDING = 3
_WELL_KNOWN = 20  # a word with so many uses in SemCor takes no part of speech that it never had there
# For each of a rule's arguments: whether it is a word or a tag, and the places at any of which it may stand.
_CONDITIONS: dict[str, list[tuple[str, *tuple[int, ...]]]] = {
    "CURWD": [(_WORD, 0)],
    "LBIGRAM": [(_WORD, -1), (_WORD, 0)],
    "NEXT1OR2TAG": [(_TAG, 1, 2)],
    "NEXT2TAG": [(_TAG, 2)],
    "NEXTBIGRAM": [(_TAG, 1), (_TAG, 2)],
    "NEXTTAG": [(_TAG, 1)],
    "NEXTWD": [(_WORD, 1)],
    "PREV1OR2OR3TAG": [(_TAG, -1, -2, -3)],
    "PREV1OR2TAG": [(_TAG, -1, -2)],
    "PREV1OR2WD": [(_WORD, -1, -2)],
    "PREV2TAG": [(_TAG, -2)],
    "PREVBIGRAM": [(_TAG, -2), (_TAG, -1)],
    "PREVTAG": [(_TAG, -1)],
    "PREVWD": [(_WORD, -1)],
    "RBIGRAM": [(_WORD, 0), (_WORD, 1)],
    "SURROUNDTAG": [(_TAG, -1), (_TAG, 1)],
    "WDAND2AFT": [(_WORD, 0), (_WORD, 2)],
    "WDAND2TAGAFT": [(_WORD, 0), (_TAG, 2)],
    "WDAND2TAGBFR": [(_TAG, -2), (_WORD, 0)],
    "WDNEXTTAG": [(_WORD, 0), (_TAG, 1)],
    "WDPREVTAG": [(_TAG, -1), (_WORD, 0)],
}
_OTHER_TAGS = {
    "'s": "POS VBZ",
    "'": "POS ''",
    "that": "IN DT WDT",
    "her": "PRP PRP$",
    "there": "EX RB",
    "one": "CD NN",
    "like": "IN VB VBP",
    **dict.fromkeys(["all", "half", "such"], "PDT"),
    **dict.fromkeys(["more", "less", "earlier", "better", "longer"], "JJR RBR"),
    **dict.fromkeys(["most", "best"], "JJS RBS"),
    **dict.fromkeys(["up", "down", "out", "off"], "IN RB RP"),
    **dict.fromkeys(["about", "as", "so", "around", "over"], "IN RB"),
    **dict.fromkeys(["put", "set", "cut", "hit", "read", "let", "cost", "hurt", "spread"], "VBD VBN"),
    **dict.fromkeys(["come", "run", "become"], "VBN"),
}
_BY_SHAPE = [
    (re.compile(shape), tag)
    for shape, tag in (
        (r"[-+]?[\d.,:/]*\d", "CD"),
        (r"[\W_]+", "SYM"),
        (r"[A-Z].*", "NNP"),
        (r".*(-.*[^s]|able|ible|al|ful|ic|ive|less|ous|ary|lar)", "JJ"),
        (r".*ed", "VBN"),
        (r".*ing", "VBG"),
        (r".*ly", "RB"),
        (r".*[^siu]s", "NNS"),
    )
]


def tag_english(sentences: Sequence[Sequence[str]]) -> list[list[str]]:
    """Penn Treebank tags, for words in the usual spelling."""
    uses("textblob", WORDNET)
    gap = [_EDGE] * _PADDING
    lengths = lengths_of(sentences)
    tokens = [
        *gap,
        *chain.from_iterable(
            (_opening(sentence[0]), *sentence[1:], *gap) if sentence else gap for sentence in sentences
        ),
    ]
    types = Vocabulary(tokens)
    words = np.fromiter(map(types.index.__getitem__, tokens), dtype=np.int64, count=len(tokens))
    tags, allowed = np.array(list(map(_entry, types.entries))).T[:, words]
    places = {tag: np.flatnonzero(tags == tag) for tag in range(len(_TAGS))}
    for before, after, conditions in _rules():
        chosen = places[before]
        for kind, offsets, value in conditions:
            column, wanted = (words, types.index.get(value)) if kind == _WORD else (tags, _TAGS.index.get(value))
            if len(chosen):
                chosen = chosen[np.logical_or.reduce([column[chosen + offset] == wanted for offset in offsets])]
        if len(chosen) and len(chosen := chosen[allowed[chosen] >> after & 1 > 0]):
            tags[chosen] = after
            places[before] = places[before][tags[places[before]] == before]
            places[after] = np.concatenate([places[after], chosen])
    names = iter(_TAGS.array[tags].tolist())
    return [list(islice(names, _PADDING, _PADDING + length)) for length in lengths.tolist()]


def is_listed(word: str) -> bool:
    return word in _lexicon()


def _opening(word: str) -> str:
    """A capital at a sentence's start makes no name of a common word."""
    is_common = word != "I" and word.istitle() and not _lexicon().get(word.lower(), "NNP").startswith("NNP")
    return word.lower() if is_common else word


@lru_cache(maxsize=2**17)
def _entry(word: str) -> tuple[int, int]:
    """The likeliest tag, and a bit for each that a rule may change it to."""
    if word == _EDGE:
        return 0, 0
    lexicon = _lexicon()
    lower = word[:100].lower()
    tag = lexicon.get(word) or (lexicon.get(word.title()) if word.islower() else None)
    tag = tag or next((shape_tag for shape, shape_tag in _BY_SHAPE if shape.fullmatch(word[:100])), "NN")
    if word not in lexicon and word.islower() and wordnet().lemmas(lower):
        tag = tag.replace("NNP", "NN")
    others = _OTHER_TAGS.get(lower, "").split()
    if tag.startswith(("NN", "VB", "JJ", "RB")):
        uses = {entry: sum(sense.frequency for sense in wordnet().senses(*entry)) for entry in wordnet().lemmas(lower)}
        for (lemma, pos), count in uses.items():
            others += _open_tags(lower, lemma, pos) if count or max(uses.values()) < _WELL_KNOWN else []
    return _TAGS.index[tag], sum(1 << _TAGS.index[possible] for possible in {tag, *others})


def _open_tags(word: str, lemma: str, pos: str) -> list[str]:
    if word == lemma:
        return {"n": ["NN"], "v": ["VB", "VBP"], "a": ["JJ"], "r": ["RB"]}[pos]
    if pos != "v":
        return ["NNS"] * (pos == "n")
    if word in ("is", "are", "am", "was", "were", "been"):
        return []
    if word.endswith("ing"):
        return ["VBG"]
    return ["VBZ"] if word.endswith("s") else ["VBD", "VBN"]


def _lines(name: str) -> list[list[str]]:
    path = extra_file("textblob", f"textblob/en/en-{name}.txt", "english", "English text needs a tagger's lexicon")
    return [line.split() for line in path.read_text(encoding="utf-8").splitlines() if not line.startswith(";;;")]


@cache
def _lexicon() -> dict[str, str]:
    listed = {cells[0]: cells[1].partition("|")[0] for cells in _lines("lexicon") if len(cells) > 1}
    return {word: tag for word, tag in listed.items() if tag in _TAGS} | {'"': "''", "[": "(", "]": ")", "i": "PRP"}


@cache
def _rules() -> list[tuple[int, int, list[tuple[str, Sequence[int], str]]]]:
    return [
        (
            _TAGS.index[before],
            _TAGS.index[after],
            [(kind, offsets, value) for (kind, *offsets), value in zip(_CONDITIONS[name], values, strict=False)],
        )
        for before, after, name, *values in filter(None, _lines("context"))
        if before in _TAGS and after in _TAGS and name in _CONDITIONS
    ]
