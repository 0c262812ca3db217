"""The array code that turns text into features, against plain strings."""

import unicodedata
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hanlex import HanlexError
from hanlex.models.labelling.attributes import Attributes
from hanlex.models.labelling.seen_spans import GRADES, list_spans
from hanlex.models.labelling.templates import FeatureIndex, parse_templates
from hanlex.text.characters import read_characters
from hanlex.text.key_index import MIXER, KeyIndex
from hanlex.text.phrases import Phrases
from hanlex.text.repeats import Clauses, find_repeats
from hanlex.text.sentences import Words, sentence_of
from hanlex.text.tokens import character_tokens, spaced_tokens, word_tokens

words = st.text("abc中", min_size=1, max_size=3)
sentences = st.lists(st.lists(words, max_size=6), min_size=1, max_size=6).filter(any)


def tokens_of(rows):
    return word_tokens([sentence_of(row) for row in rows])


def test_the_key_index_equals_a_dictionary():
    keys = np.arange(0, 30_000, 3) * MIXER
    assert KeyIndex(keys).find(np.arange(30_000) * MIXER).tolist() == [
        10_000 if number % 3 else number // 3 for number in range(30_000)
    ]
    assert KeyIndex().find(keys[:2]).tolist() == [0, 0]


@given(sentences)
def test_two_tokens_share_a_feature_exactly_when_their_strings_do(rows):
    templates = parse_templates(["word[-2..2]", "word[-1..0] word[0..1]", "suffix2 length[1]", "prefix1[-1] word[1]"])
    plain = {"word": str, "suffix2": lambda word: word[-2:], "prefix1": lambda word: word[:1], "length": len}
    attributes = Attributes(tokens_of(rows), {})
    index = FeatureIndex.learn(templates, attributes, cutoff=1)
    ids = index.ids(templates, attributes)
    strings = [
        (
            template,
            *(plain[name](row[at + offset]) if 0 <= at + offset < len(row) else None for name, offset in template),
        )
        for row in rows
        for at in range(len(row))
        for template in templates
    ]
    assert len(set(strings)) == len(set(ids.flat)) == len(set(zip(strings, ids.flat, strict=True)))
    assert ids.max() < index.total(templates)


@pytest.mark.parametrize("line", ["wrd[0]", "word[-1..1] pos[0..1]", "", "word[12]", "word[1..0]"])
def test_a_bad_template_is_named(line):
    with pytest.raises(HanlexError, match="The template"):
        parse_templates([line])


@given(sentences, st.lists(st.text("abc中", min_size=1, max_size=5), unique=True))
def test_phrases_are_found_wherever_tokens_spell_them(rows, entries):
    expected, first = set(), 0
    for row in rows:
        runs = ((start, stop) for stop in range(len(row) + 1) for start in range(stop))
        texts = {run: "".join(row[slice(*run)]) for run in runs}
        expected |= {(first + a, b - a, entries.index(text)) for (a, b), text in texts.items() if text in entries}
        first += len(row)
    found = Phrases.of_texts(entries, np.arange(len(entries))).matches(tokens_of(rows))
    assert set(zip(*(part.tolist() for part in found), strict=True)) == expected


def test_training_does_not_find_a_span_in_the_list_made_from_itself():
    tokens = character_tokens(["甲乙丙丁", "甲乙戊己"])
    listed, held_out = list_spans(tokens, np.array([0, 2, 4]), np.array([2, 4, 6]), np.array([1, 0, 1]))
    assert listed.matches(tokens).firsts.tolist() == [0, 2, 4]
    assert held_out.firsts.tolist() == [0, 4]
    assert (held_out.values // GRADES).tolist() == [1, 1]


def test_spellings_of_one_text_have_the_same_characters_and_their_own_offsets():
    text = unicodedata.normalize("NFD", "한 Ｃé\t漢👩‍💻𠮷\u200b")
    found = read_characters(text)
    assert "".join(map(chr, found.codes)) == "한cé汉👩𠮷"
    parts = [text[start:end] for start, end in zip(found.starts, found.ends, strict=True)]
    assert "".join(parts) == "".join(text.split())


@given(st.lists(st.text("ab \t\u3000\u0301𠮷", max_size=12), max_size=5))
def test_the_three_ways_to_find_spaced_words_agree(texts):
    for tokens in (spaced_tokens(texts), word_tokens([Words(text, text.split()) for text in texts])):
        places = zip(tokens.sentences, tokens.starts, tokens.ends, strict=True)
        assert [texts[row][start:end] for row, start, end in places] == " ".join(texts).split()
        assert tokens.lengths.tolist() == [len(text.split()) for text in texts]


def test_a_long_sentence_is_cut_after_its_stops():
    tokens = character_tokens(["", "一二三。四五，六七八九十一二三四五六七", ""]).cut(8)
    assert tokens.lengths.tolist() == [0, 4, 3, 8, 4, 0]


@given(st.lists(st.text("甲乙丙，", max_size=30), max_size=5))
def test_repeats_equal_counting_every_substring(texts):
    clauses = [clause for text in texts for clause in text.split("，")]
    counts = Counter(one[a:b] for one in clauses for b in range(len(one) + 1) for a in range(b - 1))
    expected = {
        text: count
        for text, count in counts.items()
        if count >= 2
        and len(text) <= 4
        and all(count not in (counts[text + one], counts[one + text]) for one in "甲乙丙")
    }
    assert {one.text: len(one.places) for one in find_repeats(Clauses(texts), 2, 4)} == expected
