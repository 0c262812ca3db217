"""A name's language of origin. The spellings are model-written, after the Korean Loanword Orthography."""

import re

import pytest
from helpers import example, hanlex, refusal
from hypothesis import given, settings
from hypothesis import strategies as st

from hanlex import HanlexError, fit, load
from hanlex.models.transduction.origin_rules import packaged_rules

STANDARD = {
    "zh": """
        jinping 진핑 zhang 장 liu 류 chen 천 guangdong 광둥
        xian 셴 xi'an 시안 dalian 다롄 suzhou 쑤저우 yunnan 윈난
        xuzhou 쉬저우 guizhou 구이저우 zhejiang 저장 wenzhou 원저우 xue 쉐
        zeng 쩡 rizhao 르자오 lü 뤼 weihai 웨이하이 luoyang 뤄양
        xiong 슝 jiuquan 주취안 shijiazhuang 스자좡 sichuan 쓰촨 er 얼
    """,
    "ja": """
        tanaka 다나카 kyushu 규슈 kyōto 교토 chiba 지바 tsushima 쓰시마
        tottori 돗토리 niigata 니가타 shimbashi 신바시 inoue 이노우에 satou 사토
        fuji 후지 shizuoka 시즈오카 jun'ichiro 준이치로 ishii 이시이 ohno 오노
        mitsubishi 미쓰비시
    """,
    "fr": """
        bordeaux 보르도 marseille 마르세유 montaigne 몽테뉴 baudelaire 보들레르 grenoble 그르노블
        françois 프랑수아 delacroix 들라크루아 gauguin 고갱 jacques 자크 georges 조르주
        guillaume 기욤 richelieu 리슐리외 debussy 드뷔시
    """,
    "es": """
        sevilla 세비야 guadalajara 과달라하라 jiménez 히메네스 muñoz 무뇨스 quevedo 케베도
        sánchez 산체스 cuenca 쿠엥카
    """,
    "de": """
        schumann 슈만 münchen 뮌헨 düsseldorf 뒤셀도르프 stuttgart 슈투트가르트 leipzig 라이프치히
        wagner 바그너 bach 바흐
    """,
    "it": """
        giuseppe 주세페 perugia 페루자 cagliari 칼리아리 venezia 베네치아 puccini 푸치니
        ravenna 라벤나
    """,
    "pl": "szczecin 슈체친 kraków 크라쿠프 wrocław 브로츠와프",
    "nl": "utrecht 위트레흐트 groningen 흐로닝언 haarlem 하를럼",
}


@pytest.mark.parametrize("origin", STANDARD)
def test_the_rules_give_the_standard_spellings(origin):
    words = STANDARD[origin].split()
    rules = packaged_rules()[origin]
    assert all(map(rules.accepts, words[::2]))
    assert rules(words[::2]) == words[1::2]


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(st.lists(st.text("abcdefghijklmnopqrstuvwxyzaeiouéüößñłščøı'", min_size=1, max_size=12), min_size=1, max_size=8))
def test_rules_write_only_hangul_and_a_word_alone_as_in_a_batch(words):
    for rules in packaged_rules().values():
        accepted = list(filter(rules.accepts, words))
        spellings = rules(accepted)
        assert all(re.fullmatch("[가-힣]*", spelling) for spelling in spellings)
        assert spellings == [rules([word])[0] for word in accepted]


def test_the_origin_is_given_for_a_run_or_in_a_column(run, tmp_path):
    assert hanlex("predict", run, "--text", "Deng Xiaoping", "--set", "origin=zh").out == "덩샤오핑\n"
    sheet = tmp_path / "names.csv"
    sheet.write_text("source,origin\nTanaka Kakuei,Japanese\nGeorges,fr-CA\nAnna,\n", encoding="utf-8")
    assert hanlex("predict", run, sheet).out.splitlines() == ["다나카 가쿠에이", "조르주", "안나"]


def test_an_origin_that_the_model_lacks_is_not_passed_over(run):
    assert "It knows: " in refusal("predict", run, "--text", "a", "--set", "origin=xx")
    (result,) = load(run).predict([{"text": "Anna", "origin": "xx"}])
    assert result["review"] and "origin xx" in result["warning"]


def test_pinyin_and_japanese_are_guessed(run):
    results = load(run).predict(["Xi Jinping", "Li Na", "Mitsubishi", "Anna Maria"])
    assert [result["output"] for result in results] == ["시진핑", "리나", "미쓰비시", "안나 마리아"]
    assert [results[0]["origin"], results[2]["origin"], results[3]["origin"]] == ["zh", "ja", None]


def test_the_network_learns_an_origin_that_has_no_rules():
    endings = {"ra": "라", "ma": "마", "na": "나", "ri": "리", "mi": "미", "ni": "니", "ro": "로", "mo": "모"}
    rows = [
        {"source": f"ja{first}{second}", "target": f"{start}{endings[first]}{endings[second]}", "origin": origin}
        for origin, start in (("en", "자"), ("fi", "야"))
        for first in endings
        for second in endings
        if first + second != "rima"
    ]
    model = fit("transliterate/hybrid", rows, rows, model={"pronunciations": None, "epochs": 4, "hidden_size": 32})
    results = model.predict([{"text": "jarima", "origin": "fi"}, {"text": "jarima", "origin": "en"}])
    assert [result["output"] for result in results] == ["야리마", "자리마"]


def test_a_rule_file_of_ones_own(run, tmp_path):
    rules = tmp_path / "fi.yaml"
    rules.write_text("origin: fi\nrules: |\n  y -> ü ; ä -> æ ; ([aeiouüæ])\\1 -> \\1\n", encoding="utf-8")
    assert load(run, origin_rules=rules, origin="fi").predict(["Jyväskylä"])[0]["output"] == "위배스퀼래"
    rules.write_text("origin: fi\nrules: y => u\n", encoding="utf-8")
    with pytest.raises(HanlexError, match="is no rule"):
        load(run, origin_rules=rules)


def test_a_chinese_model_warns_of_names_that_have_their_own_characters(caplog):
    model = fit("transliterate/joint-ngram", [("mara", "马拉"), ("lama", "拉马"), ("nixi", "尼西")])
    results = model.predict(["Xi Jinping", "Yamamoto", {"text": "Nara", "origin": "ja"}, "Mara Lama"])
    assert ["warning" in result and result["review"] for result in results] == [True, True, True, False]
    assert "its own characters" in caplog.text


def test_training_reads_the_origin_column():
    (pair,) = fit("transliterate/joint-ngram", example("transliterate", "train")).read(
        [{"source": "jan", "target": "얀", "Language": "NL"}]
    )
    assert pair == ("jan", ("얀",), "nl")
