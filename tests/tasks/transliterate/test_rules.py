import functools
import math
import re

import pytest
import torch
from helpers import example

import hanlex
from hanlex.data.resources.cmudict import cmudict
from hanlex.models.tasks.transliterate.rules.sound_rules import Sound, SoundRules, read_rules
from hanlex.models.tasks.transliterate.spelt_dictionary import align_by_penalties, penalties
from hanlex.models.transduction.english import is_greek
from hanlex.text import hangul

pytestmark = pytest.mark.xdist_group("rules")


def entry(word):
    return word, [phoneme.rstrip("012") for phoneme in cmudict()[word]]


def units_of(word):
    (units,) = align_by_penalties([entry(word)], torch.device("cpu"))
    return units


@pytest.fixture(scope="module")
def folder(tmp_path_factory, small_dictionary):
    out = tmp_path_factory.mktemp("rules")
    hanlex.fit(
        "transliterate/rules", example("transliterate", "train"), out=out, model={"pronunciations": small_dictionary}
    )
    return out


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("board", "b/B oa/AO r/R d/D"),
        ("line", "l/L i/AY ne/N"),
        ("knock", "kn/N o/AA ck/K"),
        ("table", "t/T a/EY b/B le/AH+L"),
    ],
)
def test_alignments(word, expected):
    assert " ".join(f"{letters}/{'+'.join(phonemes)}" for letters, phonemes in units_of(word)) == expected


def test_batched_alignments_have_the_least_penalty():
    @functools.cache
    def least(word, phonemes):
        if not word or not phonemes:
            return math.inf if word or phonemes else 0
        options = [least(word[:-1], phonemes) + penalties(word[-1], phonemes[-1])[1]]
        for reads, writes in [(1, 1), (1, 2), (1, 3), (2, 1), (3, 1)]:
            if reads <= len(word) and writes <= len(phonemes):
                cells = [penalties(letter, phoneme) for letter in word[-reads:] for phoneme in phonemes[-writes:]]
                one_matched = sum(bind for _, bind in cells) + min(match - bind for match, bind in cells[-writes:])
                options.append(least(word[:-reads], phonemes[:-writes]) + one_matched)
        return min(options)

    entries = [entry(word) for word in list(cmudict())[::300] if word.isalpha() and len(word) > 4]
    for (word, phonemes), units in zip(entries, align_by_penalties(entries, torch.device("cpu")), strict=True):
        assert "".join(letters for letters, _ in units) == word
        assert [phoneme for _, own in units for phoneme in own] == phonemes
        assert sum(least(*unit) for unit in units) == least(word, tuple(phonemes))


STANDARD_SPELLINGS = """gap 갭, cat 캣, book 북, act 액트, stamp 스탬프, bulb 벌브, land 랜드, flash 플래시
fashion 패션, switch 스위치, bridge 브리지, steam 스팀, ring 링, film 필름, slide 슬라이드, time 타임
house 하우스, tower 타워, swing 스윙, twist 트위스트, yellow 옐로, quick 퀵"""


@pytest.mark.parametrize("pair", re.split(", |\n", STANDARD_SPELLINGS))
def test_the_standard_rules(pair):
    word, expected = pair.split()
    sounds = [Sound(letters, phoneme) for letters, phonemes in units_of(word) for phoneme in phonemes]
    assert hangul.from_jamo(SoundRules(read_rules(None)).convert([sounds], ["standard"], greek=False)) == expected


def test_the_papers_examples(folder):
    model = hanlex.load(folder)
    assert [result["output"] for result in model.predict(["board", "cutline"])] == ["보드", "커트라인"]
    assert model.module.listed_parts("cutline") == ["cut", "line"]
    assert hanlex.load(folder, contextual=False).predict(["board"])[0]["output"] == "보르드"
    assert hanlex.load(folder, compounds=False).module.listed_parts("cutline") == []
    assert all(map(is_greek, ["hernia", "acacia", "adenoid"])) and not is_greek("board")


def test_unlisted_words_are_estimated_by_their_origin(folder):
    assert hanlex.load(folder).predict(["blick", "amalia"])[0]["output"] == "블릭"
    assert hanlex.load(folder).predict(["amalomia"])[0]["output"] == "아말로미아"
    assert hanlex.load(folder, greek=False).predict(["amalomia"])[0]["output"] != "아말로미아"


def test_mistakes():
    with pytest.raises(hanlex.HanlexError, match="own, line 2: not a rule"):
        SoundRules("K -> 크\nK -> k / _ VOWLE", "own")
    with pytest.raises(hanlex.HanlexError, match="in Hangul only"):
        hanlex.fit("transliterate/rules", [("mara", "马拉")])
