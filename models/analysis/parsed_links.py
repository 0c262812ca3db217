"""A parsed document as the `Analysis` that the methods about meaning read, with the parser's links."""

import re
from collections.abc import Sequence

from hanlex.core.results import Document, Word
from hanlex.data.records.analysed_sentences import NO_HEAD, Analysis, analysis_of
from hanlex.data.records.dependency_treebanks import RENAMED
from hanlex.text.index_terms import folded
from hanlex.text.sentences import Sentence
from hanlex.text.word_categories import Category

_NOMINAL = Category.NOUN + Category.PRONOUN + Category.NUMBER
_STEM = re.compile(f"{Category.AFFIX}?[{_NOMINAL}]+|.")  # 공부 heads 공부하다, as it does for the rules


def analysis_of_document(document: Document) -> Analysis:
    """All its sentences end to end. Korean is in morphemes, and each word's link is its stem's."""
    words, heads, relations = list[Word](), list[int](), list[str]()
    for sentence in document["sentences"]:
        heads += [len(words) + word["head"] - 1 if word["head"] else NO_HEAD for word in sentence["words"]]
        relations += [RENAMED.get(word["deprel"] or "", word["deprel"] or "") for word in sentence["words"]]
        words += sentence["words"]
    if words and "morphemes" in words[0]:
        _head_last(heads, relations)
        return _in_morphemes(document["input"], words, heads, relations)
    forms, universal = [word["text"] for word in words], [word["upos"] or word["xpos"] or "" for word in words]
    starts, ends = [word["start"] for word in words], [word["end"] for word in words]
    analysis = analysis_of(Sentence(document["input"], forms, starts, ends, universal))
    tags = [word["xpos"] or tag for word, tag in zip(words, universal, strict=True)]
    lemmas = [
        folded(word["lemma"]) if word["lemma"] else guess for word, guess in zip(words, analysis.lemmas, strict=True)
    ]
    return analysis._replace(tags=tags, lemmas=lemmas, heads=heads, relations=relations)


def _head_last(heads: list[int], relations: list[str]) -> None:
    """A treebank may hang a run of nouns on its first, but in Korean the last has the particle and the role."""
    lasts = {head: word for word, head in enumerate(heads) if relations[word] == "flat" and NO_HEAD < head < word}
    for first, last in sorted(lasts.items()):
        heads[last], relations[last] = heads[first], relations[first]
        for word in range(first, last):
            if word == first or (heads[word] == first and relations[word] == "flat"):
                heads[word], relations[word] = last, "compound"
    for word, head in enumerate(heads):
        if head in lasts and relations[word].partition(":")[0] in ("acl", "amod", "det", "nmod", "case", "conj"):
            heads[word] = lasts[head] if lasts[head] != word and not head < word < lasts[head] else head


def _in_morphemes(text: str, words: Sequence[Word], heads: Sequence[int], relations: Sequence[str]) -> Analysis:
    parts = [part for word in words for part in word["morphemes"]]
    starts, ends = [part["start"] for part in parts], [part["end"] for part in parts]
    analysis = analysis_of(
        Sentence(text, [part["form"] for part in parts], starts, ends, [part["tag"] for part in parts])
    )
    stems, owners = list[int](), list[int]()
    for number, word in enumerate(words):
        stem = _STEM.match(analysis.categories, len(owners), len(owners) + len(word["morphemes"]))
        stems.append(stem.end() - 1 if stem else len(owners))
        owners += [number] * len(word["morphemes"])
    links = [
        (stems[word], "compound" if place < stems[word] else "case")
        if place != stems[word]
        else (NO_HEAD if heads[word] == NO_HEAD else stems[heads[word]], relations[word])
        for place, word in enumerate(owners)
    ]
    return analysis._replace(heads=[head for head, _ in links], relations=[relation for _, relation in links])
