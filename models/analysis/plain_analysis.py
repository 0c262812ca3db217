"""Sentences, words and tags with no model: by Kiwi, jieba or Brill's tagger, as each paragraph's script asks."""

import logging
import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import pairwise

import numpy as np

from hanlex.core.packaged import packaged_table
from hanlex.core.results import AnalyzedSentence, Document, Word, morphemes_of
from hanlex.data.records.analysed_sentences import analysis_of
from hanlex.models.analysis.documents import parts_of_items
from hanlex.models.analysis.jieba import jieba_tag
from hanlex.models.analysis.languages import language_of
from hanlex.models.analysis.tools import analyze, with_english_tags
from hanlex.models.analysis.word_morphemes import by_word, kiwi_sentence
from hanlex.text.morphemes import Token
from hanlex.text.sentence_ends import ends_by_rule, may_end, roles_of
from hanlex.text.sentences import Item, Sentence, text_of, with_offsets
from hanlex.text.tokens import word_tokens
from hanlex.text.unbroken import EVERY_KIND

logger = logging.getLogger(__name__)

_KANA = re.compile("[\u3041-\u30fa]")
_KOREAN_PUNCTUATION = frozenset(["SF", "SP", "SS", "SE", "SO"])
_GOES_ON_AFTER_AN_ENDING = re.compile("J|VX|VCP|E")
_QUOTING_VERBS = frozenset(["하", "싶", "그러", "보"])
_MODALS = {"ca": "can", "wo": "will", "'ll": "will", "'d": "would"}
_ORDINARY_WORD = re.compile("(?!I$)[A-Z]?[a-z'’-]*")
_ENGLISH_AUXILIARY = re.compile("be|am|is|are|was|were|been|being|'[sm]|'re|'ve")


def plain_documents(items: Sequence[Item]) -> list[Document]:
    documents: list[Document] = [{"input": text_of(item), "sentences": []} for item in items]
    has_warned = False
    for item, shift, content in parts_of_items(items):
        language = _language(text_of(content))
        if not (language or has_warned):
            has_warned = True
            logger.warning("item %d: gets no tags. Without a model, hanlex tags Korean, Chinese and English.", item + 1)
        documents[item]["sentences"] += _sentences(content, language, shift)
    return documents


def _language(text: str) -> str:
    """Japanese has Han characters too."""
    return "" if 10 * len(_KANA.findall(text[:2000])) > len(text[:2000]) else language_of(text)


def _sentences(content: str | Sentence, language: str, shift: int) -> Iterator[AnalyzedSentence]:
    text, morphemes = text_of(content), list[list[Token]]()
    if language == "ko":
        read = kiwi_sentence(text)
        words = _korean_words(read) if isinstance(content, str) else content
        morphemes = by_word(read, words)
    elif isinstance(content, str):
        words = EVERY_KIND.rejoined(with_offsets(analyze("jieba-pos" if language == "zh" else "words", [text])[0]))
    else:
        words = content._replace(pos=list(map(jieba_tag, content.words)) if language == "zh" else None)
    if not words.words:
        return
    bounds = list(pairwise([0, *(_stops(words, morphemes) if isinstance(content, str) else ()), len(words.words)]))
    parts = (slice(*pair) for pair in bounds)
    sentences = [
        Sentence(text, words.words[part], words.starts[part], words.ends[part], words.pos and words.pos[part])
        for part in parts
    ]
    for (first, stop), sentence in zip(
        bounds, with_english_tags(sentences) if language == "en" else sentences, strict=True
    ):
        start, end = sentence.starts[0], sentence.ends[-1]
        own = list(_words(sentence, morphemes[first:stop], language, shift))
        yield {"start": shift + start, "end": shift + end, "text": text[start:end], "words": own}


def _korean_words(morphemes: Sentence) -> Sentence:
    """What stands between spaces, with its punctuation apart."""
    starts, ends, was_apart = list[int](), list[int](), True
    for start, end, form, tag in zip(
        morphemes.starts, morphemes.ends, morphemes.words, morphemes.pos or (), strict=True
    ):
        is_apart = tag in _KOREAN_PUNCTUATION or (tag == "SW" and form != "%")
        if ends and (start < ends[-1] or (start == ends[-1] and not (is_apart or was_apart))):
            ends[-1] = max(ends[-1], end)
        else:
            starts.append(start)
            ends.append(end)
        was_apart = is_apart
    text = morphemes.text
    places = [
        piece.span()
        for start, end in zip(starts, ends, strict=True)
        for piece in re.compile(r"\S+").finditer(text, start, end)
    ]
    return Sentence(
        text, [text[start:end] for start, end in places], [place[0] for place in places], [place[1] for place in places]
    )


def _stops(words: Sentence, morphemes: Sequence[Sequence[Token]]) -> list[int]:
    """The first word of each sentence but the first. A final ending closes a Korean one that has no stop."""
    tokens = word_tokens(
        [words._replace(words=[words.text[start:end] for start, end in zip(words.starts, words.ends, strict=True)])]
    )
    roles = roles_of(tokens)
    ends = ends_by_rule(tokens, roles)
    for place in np.flatnonzero(may_end(tokens, roles)).tolist() if morphemes else ():
        _, _, form, tag = morphemes[place + 1][0]
        goes_on = _GOES_ON_AFTER_AN_ENDING.match(tag) or form in _QUOTING_VERBS or tag in ("SW", "SE", "SO")
        ends[place] |= morphemes[place][-1][3] == "EF" and not goes_on
    return (np.flatnonzero(ends) + 1).tolist()


def _words(sentence: Sentence, morphemes: Sequence[Sequence[Token]], language: str, shift: int) -> Iterator[Word]:
    lemmas = analysis_of(sentence).lemmas if language == "en" else ()
    for number, (start, end) in enumerate(zip(sentence.starts, sentence.ends, strict=True)):
        form, tag = sentence.text[start:end], sentence.pos[number] if sentence.pos else None
        lemma = form if language else None
        tag = "CD" if language == "en" and form.isdecimal() else tag  # Brill's lexicon reads 2 as "to"
        if morphemes:
            lemma, tag = ("+".join(str(part[field]) for part in morphemes[number]) for field in (2, 3))
        elif lemmas and tag not in ("NNP", "NNPS") and _ORDINARY_WORD.fullmatch(form):
            lemma = _MODALS.get(lemmas[number], lemmas[number]) if tag == "MD" else lemmas[number]
        word: Word = {
            "id": number + 1,
            "start": shift + start,
            "end": shift + end,
            "text": form,
            "lemma": lemma,
            "upos": tag and _universal(language, tag, form),
            "xpos": tag,
            "feats": {},
            "head": None,
            "deprel": None,
            "score": None,
        }
        if morphemes:
            word["morphemes"] = morphemes_of(morphemes[number], shift)
        yield word


@lru_cache(maxsize=2**16)
def _universal(language: str, tag: str, word: str) -> str:
    if not any(map(str.isalnum, word)) and tag != "POS":
        return "PUNCT" if unicodedata.category(word[0])[0] == "P" and word not in "%&#@" else "SYM"
    if tag.startswith("VB") and _ENGLISH_AUXILIARY.fullmatch(word.lower().replace("’", "'")):
        return "AUX"
    return next((name for name, pattern in _patterns()[language].items() if re.fullmatch(pattern, tag)), "X")


@cache
def _patterns() -> dict[str, dict[str, str]]:
    return packaged_table(__file__, "universal_tags.yaml")
