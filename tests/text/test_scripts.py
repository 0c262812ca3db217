import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hanlex.models.transduction.acronyms import is_spelt_out
from hanlex.models.transduction.pronunciation_lexicon import FARTHEST, Lexicon
from hanlex.text import hangul
from hanlex.text.unicode import usual_spelling

SYLLABLES = "".join(map(chr, range(ord("가"), ord("힣") + 1)))


def test_every_syllable_survives_jamo():
    assert hangul.from_jamo(hangul.to_jamo(SYLLABLES)) == SYLLABLES
    assert hangul.to_jamo("앙가") == "\u1161\u11bc\u1100\u1161"


@settings(derandomize=True, database=None)
@given(st.text(sorted(set(hangul.to_jamo(SYLLABLES))), min_size=1))
def test_any_jamo_make_whole_syllables_and_none_is_lost(jamo):
    text = hangul.from_jamo(jamo)
    assert re.fullmatch("[가-힣]+", text)
    assert hangul.to_jamo(text).replace("\u1173", "") == jamo.replace("\u1173", "")
    assert (hangul.to_jamo(text) == jamo) == (hangul.SyllableState.CLOSED.after(jamo) <= hangul.SyllableState.OPEN)


def test_the_usual_spelling_leaves_real_differences():
    assert usual_spelling("Ｏ’Ｎｅｉｌ\u3000ｶﾞｽ\u200b") == "O'Neil ガス"
    assert usual_spelling("가ㅠㅠ ™ ½ 👩‍💻") == "가ㅠㅠ ™ ½ 👩‍💻"


@pytest.mark.parametrize("word", ["FBI", "IBM", "USA", "BBC", "HTTPS", "OECD", "KBS"])
def test_acronyms_are_spelt_out(word):
    assert is_spelt_out(word)


@pytest.mark.parametrize("word", ["NATO", "NASA", "UNESCO", "LEE", "SMITH", "ZOLTA", "SCHWARZENEGGER"])
def test_names_in_capitals_are_read(word):
    assert not is_spelt_out(word)


def test_hints_come_from_the_word_and_from_its_nearest_other_entries():
    lexicon = Lexicon({"cut": "\1\2\3", "cute": "\1\4\3\5", "pline": "\6\7\10\11\5"})
    unlisted, listed = lexicon.hints(["cutline", "cute"]).transpose(0, 2, 1).tolist()
    assert unlisted == [
        [0] * 7,
        [1, 2, 3, 0, 0, 0, 0],
        [0, 0, 0, 7, 8, 9, 5],
        [FARTHEST + 3, FARTHEST + 2, FARTHEST + 1, 0, 0, 0, 0],
        [0, 0, 0, 1, 2, 3, 4],
    ]
    assert listed[:2] == [[1, 4, 3, 5, 0, 0, 0], [1, 2, 3, 0, 0, 0, 0]]
