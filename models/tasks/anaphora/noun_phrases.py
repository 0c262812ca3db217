"""The noun phrases and pronouns of an English text, with what agreement and the heuristics need to know of each."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from hanlex.data.records.analysed_sentences import NO_HEAD, OBJECTS, SUBJECTS, Analysis, analysis_of
from hanlex.data.records.coreference import FEMALE, MALE, NEUTER, PLURAL, PRONOUNS, Place
from hanlex.models.analysis.dependency_rules import with_links
from hanlex.models.analysis.tools import analyze
from hanlex.models.tasks.anaphora.pronoun_rules import PronounRules, animate_share, gender_in_wordnet
from hanlex.text.sentence_splitting import sentence_bounds
from hanlex.text.sentences import Sentence, with_offsets
from hanlex.text.word_categories import Category

# The paper's automaton, over word categories: an article, then numbers, participles, adjectives and nouns.
_WITH_ARTICLE = f"{Category.DETERMINER}[{Category.NUMBER}{Category.ADJECTIVE}{Category.VERB}{Category.NOUN}]{{0,8}}"
_WITHOUT_ARTICLE = f"[{Category.NUMBER}{Category.ADJECTIVE}{Category.NOUN}]{{0,8}}"
_BASE_NOUN_PHRASE = re.compile(f"(?:{_WITH_ARTICLE}|{_WITHOUT_ARTICLE}){Category.NOUN}")
_DEFINITE = frozenset(["the", "this", "that", "these", "those"])
_SAME_REFERENT = ("flat", "appos")
_ROLES = {"nsubj": "subject", "obj": "object", "iobj": "object", "obl": "prepositional", "nmod": "prepositional"}
_NOT_AN_END = re.compile(r"\b(?:Mrs?|Ms|Dr|St|Jr|Sr|Prof|Gen|Col|Rev|Sen|Lt|No|vs?|e\.g|i\.e)\.\s*$")

Parser = Callable[[Sequence[str]], list[Analysis]]


class Mention(NamedTuple):
    start: int
    end: int
    sentence: int
    first: int  # these three are tokens of the sentence
    head: int
    stop: int
    lemma: str
    kind: str  # pronoun, name or noun
    is_plural: bool
    gender: str  # or "" if unknown
    noun_share: float | None  # of the head's senses that are animate
    verb_share: float | None  # the same for the verb whose subject it is
    role: str  # subject, object, complement, possessor, prepositional or other
    verb: str
    is_definite: bool

    def is_animate(self, noun_threshold: float, verb_threshold: float) -> bool | None:
        """None for a name that nothing is known of."""
        if self.gender in (MALE, FEMALE) or (self.verb_share or 0) >= verb_threshold:
            return True
        if self.gender == NEUTER:
            return False
        if self.kind != "noun" and self.noun_share != 0:
            return None
        return (self.noun_share or 0) >= noun_threshold


class Discourse(NamedTuple):
    sentences: list[Analysis]  # with offsets into the whole text
    mentions: list[Mention]
    is_parsed: bool  # or else the links are guessed

    def sentence_at(self, offset: int) -> int:
        return max(bisect_right(self.sentences, offset, key=lambda sentence: sentence.starts[0]) - 1, 0)


def read_discourse(text: str, rules: PronounRules, parser: Parser | None = None) -> Discourse:
    bounds: list[Place] = []
    for start, end in sentence_bounds(text, 2000):
        goes_on = bounds and _NOT_AN_END.search(text[max(start - 12, 0) : start]) and end - bounds[-1][0] < 2000
        bounds.append((bounds.pop()[0] if goes_on else start, end))
    texts = [text[start:end] for start, end in bounds]
    sentences = [
        sentence._replace(
            starts=[start + offset for offset in sentence.starts], ends=[start + offset for offset in sentence.ends]
        )
        for (start, _), sentence in zip(
            bounds, _parsed(texts, parser) if parser else _tagged(texts, rules), strict=True
        )
        if sentence.words
    ]
    mentions = [
        _mention(sentence, number, first, stop - 1, stop, rules, bool(parser))
        for number, sentence in enumerate(sentences)
        for first, stop in sorted(_phrases(sentence))
    ]
    return Discourse(sentences, mentions, bool(parser))


def _tagged(texts: Sequence[str], rules: PronounRules) -> Iterator[Analysis]:
    for tagged in map(with_offsets, analyze("english", texts)):
        tags = list(tagged.pos or ())
        # A capital says nothing to the tagger at the start of a sentence, so it may take Peter for a verb.
        if tags and tagged.words[0].istitle() and tagged.words[0].lower() in rules.genders:
            tags[0] = "NNP"
        yield with_links(analysis_of(tagged._replace(pos=tags)))


def _parsed(texts: Sequence[str], parser: Parser) -> Iterator[Analysis]:
    """With the lemmas and categories that follow from Penn's tags, as the patterns here expect them."""
    for tree in parser(texts):
        sentence = analysis_of(Sentence(tree.text, tree.words, tree.starts, tree.ends, tree.tags))
        yield sentence._replace(heads=tree.heads, relations=tree.relations)


def _phrases(sentence: Analysis) -> Iterator[Place]:
    categories = []
    for position, (word, tag, category) in enumerate(
        zip(sentence.words, sentence.tags, sentence.categories, strict=True)
    ):
        if word.lower() in PRONOUNS:
            yield position, position + 1
        is_pronoun = tag.startswith("PRP") or word.lower() in PRONOUNS
        is_main_verb = category == Category.VERB and tag not in ("VBG", "VBN")
        categories.append(Category.OTHER if is_pronoun or is_main_verb else category)
    yield from (match.span() for match in _BASE_NOUN_PHRASE.finditer("".join(categories)))


def given_mention(discourse: Discourse, place: Place, rules: PronounRules) -> Mention:
    """Its head is that of its first base phrase that possesses no other."""
    sentence = discourse.sentences[number := discourse.sentence_at(place[0])]
    first = min(bisect_right(sentence.ends, place[0]), len(sentence.words) - 1)
    stop = max(bisect_left(sentence.starts, place[1]), first + 1)
    inside = [
        (first + match.start(), first + match.end())
        for match in _BASE_NOUN_PHRASE.finditer(sentence.categories[first:stop])
    ]
    ends = (
        end
        for _, end in inside
        if sentence.categories[end : min(end + 1, stop)] != Category.GENITIVE or end + 1 == stop
    )
    end = next(ends, stop)
    mention = _mention(sentence, number, first, end - 1, stop, rules, discourse.is_parsed)
    mention = mention._replace(start=place[0], end=place[1])
    is_list = "and" in sentence.lemmas[end : min(end + 1, stop)] or (
        sentence.words[end:stop][:1] == [","] and "and" in sentence.lemmas[end:stop]
    )
    return mention._replace(is_plural=True, gender="") if is_list else mention


def _mention(
    sentence: Analysis, number: int, first: int, head: int, stop: int, rules: PronounRules, is_parsed: bool
) -> Mention:
    word = sentence.words[head]
    lemma = sentence.lemmas[head]
    tag = sentence.tags[head]
    top = linked_word(sentence, head) if is_parsed else head
    role = _parsed_role(sentence, top) if is_parsed else _role(sentence, first, head, stop)
    governor = sentence.heads[top]
    verb = sentence.lemmas[governor] if governor != NO_HEAD and sentence.categories[governor] == Category.VERB else ""
    is_name = tag.startswith("NNP") and word[0].isupper()
    kind = "pronoun" if tag.startswith("PRP") or lemma in PRONOUNS else "name" if is_name else "noun"
    if kind == "pronoun":
        gender = PRONOUNS.get(lemma, "other")
        share = None
    elif kind == "name":
        known = (rules.genders.get(token.lower()) for token in sentence.words[first : head + 1])
        gender = next(filter(None, known), "")
        share = animate_share(lemma, "n")
    else:
        compound = animate_share(f"{sentence.lemmas[head - 1]} {lemma}", "n") if head > first else None
        share = animate_share(lemma, "n") if compound is None else compound
        gender = (rules.genders.get(lemma, "") if share else "") or gender_in_wordnet(lemma)
    is_definite = (
        kind != "noun" or sentence.lemmas[first] in _DEFINITE or sentence.tags[max(first - 1, 0)] in ("POS", "PRP$")
    )
    verb_share = animate_share(verb, "v") if role == "subject" and sentence.relations[top] == SUBJECTS[0] else None
    is_plural = gender == PLURAL or tag == "NNS" or (tag == "NNPS" and not gender)
    place = sentence.starts[first], sentence.ends[stop - 1]
    return Mention(
        *place, number, first, head, stop, lemma, kind, is_plural, gender, share, verb_share, role, verb, is_definite
    )


def linked_word(sentence: Analysis, word: int) -> int:
    """The word that has a phrase's role in a tree, where a name or an apposition hangs on its first word."""
    while sentence.relations[word].partition(":")[0] in _SAME_REFERENT and sentence.heads[word] != NO_HEAD:
        word = sentence.heads[word]
    return word


def _parsed_role(sentence: Analysis, word: int) -> str:
    relation = sentence.relations[word]
    if relation == "nmod:poss" or sentence.tags[word] == "PRP$":
        return "possessor"
    if role := _ROLES.get(relation.partition(":")[0]):
        return role
    has_copula = (word, "cop") in zip(sentence.heads, sentence.relations, strict=True)
    return "complement" if has_copula else "other"


def _role(sentence: Analysis, first: int, head: int, stop: int) -> str:
    relation = sentence.relations[head]
    governor = sentence.heads[head]
    if sentence.tags[head] == "PRP$" or "POS" in sentence.tags[head + 1 : head + 2]:
        return "possessor"
    # The tagger may take a past tense for a participle, which hides the subject.
    opens = not first and sentence.categories[head + 1 : head + 2] == Category.VERB
    if relation in SUBJECTS or opens or sentence.lemmas[head] in ("he", "she", "they"):
        return "subject"
    if relation in OBJECTS:
        return "complement" if sentence.lemmas[governor] == "be" else "object"
    before = first - 1 - (sentence.tags[max(first - 1, 0)] == "PRP$")
    return (
        "prepositional" if before >= 0 and sentence.categories[before] == Category.ADPOSITION and relation else "other"
    )


def are_conjoined(sentence: Analysis, mention: Mention, other: Mention) -> bool:
    between: Sequence[str] = sentence.lemmas[mention.stop : other.first]
    return mention.sentence == other.sentence and list(between) in (["and"], ["or"]) and other.role != "possessor"
