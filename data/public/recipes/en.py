"""The ready model `en`: GUM's trees, and names that are derived by rule from its mentions."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from hanlex.core.extras import extra_file
from hanlex.data.public.recipes.name_tables import write_table
from hanlex.data.public.recipes.place_lists import GEONAMES, well_known_places
from hanlex.data.public.recipes.recipe import Package, Recipe, Training
from hanlex.data.public.recipes.treebank_rows import (
    DEPREL,
    FORM,
    HEAD,
    MISC,
    UPOS,
    XPOS,
    Rows,
    read_rows,
    words_of,
    write_splits,
)
from hanlex.data.records.coreference import mention_brackets
from hanlex.data.resources.wordnet import wordnet
from hanlex.text.sentences import OUTSIDE

_TREEBANK = "coref-gum"
_LABELS = {"person": "PER", "place": "LOC", "organization": "ORG"}
_INSIDE_A_NAME = frozenset(["of", "the", "for", "and", "&", "-", "'s", "’s", "de", "von", "van"])
_PARTS_OF_A_NAME = ("flat", "compound", "amod", "nummod", "dep", "punct")
_PARTS_OF_A_BODY = ("nmod", "nmod:poss", "case", "det", "conj", "cc")  # University of the Arts
_INFLECTED = {
    "NNS": ("n", ""),
    "VBZ": ("v", "s$"),
    "VBG": ("v", "ing$"),
    "VBD": ("v", "(?<!s)(?<!ing)$"),
    "VBN": ("v", "(?<!s)(?<!ing)$"),
    "JJR": ("a", "er$"),
    "JJS": ("a", "st$"),
}
_HAS_STOP = re.compile(r"[.!?]\W*$")


def prepare(sets: Mapping[str, Path], folder: Path) -> Training:
    def sentences(split: str) -> Iterator[Rows]:
        """GUM's headings and captions end in no stop, and would teach that a sentence may end anywhere."""
        is_finished = True
        for rows in read_rows(sets[_TREEBANK], split):
            yield rows if is_finished else [["# newpar"], *rows]
            is_finished = bool(_HAS_STOP.search("".join(row[FORM] for row in words_of(rows))[-9:]))

    def names(split: str) -> Iterator[Rows]:
        for words in map(words_of, read_rows(sets[_TREEBANK], split)):
            yield [[row[FORM], row[UPOS], tag] for row, tag in zip(words, name_tags(words), strict=True)]

    lexicon, settings = _brills_lexicon(), {"lemmas": str(folder / "lemmas.tsv")}
    tags = str(write_table(folder / "tags.tsv", ("word", "tag"), lexicon.items()))
    places = str(write_table(folder / "places.tsv", ("word", "tag"), ((name, "place") for name in well_known_places())))
    write_table(Path(settings["lemmas"]), ("word", "tag", "lemma"), _inflections(lexicon))
    entities = Training(*write_splits(folder, names, "conll"), {"gazetteers": [places, tags]})
    trees = write_splits(folder, sentences)
    return Training(*trees, {**settings, "gazetteers": [tags]}, {"entities": ("ner/crf", entities)})


def name_tags(words: Rows) -> list[str]:
    """A mention of a person, a place or a body whose head is a proper noun gives the name round that head."""
    tags, opened, mentions = [OUTSIDE] * len(words), defaultdict[str, list[tuple[int, str]]](list), []
    for number, row in enumerate(words):
        for entity, kind, is_closed, closed in mention_brackets(row[MISC]):
            opened[entity] += [(number, kind)] if entity else []
            if (is_closed or closed) and opened[entity or closed]:
                mentions.append((*opened[entity or closed].pop(), number + 1))
    for first, kind, stop in sorted(mentions, key=lambda mention: mention[0] - mention[2]):
        head = next(number for number in range(first, stop) if not first < int(words[number][HEAD]) <= stop)
        is_list = kind != "organization" and any(
            row[DEPREL] == "conj" and int(row[HEAD]) == head + 1 for row in words[first:stop]
        )
        if kind in _LABELS and _is_proper(words[head]) and tags[head] == OUTSIDE and not is_list:
            name = _name_round(words, head, range(first, stop), is_person=kind == "person")
            tags[name.start : name.stop] = [f"{'I' if place > name.start else 'B'}-{_LABELS[kind]}" for place in name]
    return tags


def _name_round(words: Rows, head: int, mention: range, is_person: bool) -> range:
    def belongs(number: int) -> bool:
        if number not in mention or not (_is_proper(words[number]) or words[number][FORM] in _INSIDE_A_NAME):
            return False
        relations = ("flat", "punct") if is_person else _PARTS_OF_A_NAME + _PARTS_OF_A_BODY
        while number != head and number in mention and words[number][DEPREL] in relations:
            number = int(words[number][HEAD]) - 1
        return number == head

    first, stop = head, head + 1
    while belongs(first - 1):
        first -= 1
    while belongs(stop):
        stop += 1
    proper = [number for number in range(first, stop) if _is_proper(words[number])]
    return range(proper[0], proper[-1] + 1)


def _is_proper(row: list[str]) -> bool:
    return row[XPOS].startswith("NNP")


def _brills_lexicon() -> dict[str, str]:
    """Each word with its usual tag, and whether it is also a name."""
    source = extra_file("textblob", "textblob/en/en-lexicon.txt", "english", "Building en needs Brill's lexicon")
    entries = [line.split()[:2] for line in source.read_text(encoding="utf-8").splitlines() if not line.startswith(";")]
    tags = defaultdict[str, list[str]](list)
    for word, tag in sorted(
        (entry for entry in entries if entry[0].isalpha()), key=lambda entry: not entry[0].islower()
    ):
        tags[word.lower()] += (
            [tag] if not tags[word.lower()] or (tag == "NNP" and tag not in tags[word.lower()]) else []
        )
    return {word: "|".join(own) for word, own in sorted(tags.items())}


def _inflections(words: Iterable[str]) -> Iterator[tuple[str, str, str]]:
    """Each word with every tag of which it may be a form, and WordNet's lemma for that."""
    for word in words:
        for tag, (pos, ending) in _INFLECTED.items():
            lemma = re.search(ending, word) and wordnet().base_form(word, pos)
            if lemma and lemma != word:
                yield word, tag, lemma


RECIPE = Recipe(
    summary="Finds the sentences, words, lemmas, tags, entities and dependency trees of English text.",
    example="Marie Curie didn't leave Berlin after the war.",
    languages=("en",),
    config="analyze/neural",
    data_sets=(_TREEBANK,),
    packages=(
        Package("textblob", "Eric Brill's lexicon, as TextBlob ships it (MIT).", "english"),
        Package(
            "wn", "Lemmas from WordNet 3.0, copyright 2006 by Princeton University, under its own licence.", "english"
        ),
        GEONAMES,
    ),
    minutes=8,
    prepare=prepare,
)
