"""Hanja into Hangul by the standard's rules, on a dictionary that also lists the wrong readings."""

import pytest

from hanlex import fit, load

pytestmark = pytest.mark.xdist_group("hanja")

WORDS = """
복활:復活 부활:復活 회복:回復 반복:反復 성략:省略 생략:省略 곤난:困難 곤란:困難 곤난성:困難性 곤란성:困難性
수자:數字 숫자:數字 촛점:焦點 초점:焦點 열력학:熱力學 열역학:熱力學 역학:力學 남녀로소:男女老少 남녀노소:男女老少
노소:老少 선렬:先烈 선열:先烈 연:年 년:年 학년:學年 연대:年代 년대:年代 연간:年間 연도:年度 월:月 일:日 리:里
이:里 천리:千里 만루:滿壘 타:打 연패:連敗 도로:道路 종류:種類 이론:理論 무료:無料 수량:數量 생산:生産 공란:空欄
독자:讀者 이:二 사:四 비율:比率 이율:利率 확률:確率 감염:感染 접종:接種 등록:登錄 할인:割引 불안:不安 불:不
등교:登校 지참:持參 참가:參加 괄:适 소:关 궤:机 궤상:机上 쾌적:快適 합:合 세관:稅關 계:系 계기:契機 웅비:雄飛
인:人 축:丑 을축:乙丑 미추:美醜 황금:黃金 금:金 김:金 철:哲 수:洙 영:英 희:姬 교수:敎授 부장:部長 제품:製品
가격:價格 격침:擊沈 상:相 민:民 전:前 씨:氏 영:零 대한민국:大韓民國 한자:漢字 한국:韓國 중국:中國
"""


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reading")
    (folder / "words.tsv").write_text("\n".join(WORDS.split()).replace(":", "\t"), encoding="utf-8")
    for method in ("dictionary", "lattice", "hybrid"):
        fit(f"hanja/{method}", folder / "words.tsv", out=folder / method)
    return folder


def outputs(run, texts, **settings):
    return [result["output"] for result in load(run, **settings).predict(texts)]


KINDS = {
    "two listed readings": "復活:부활|省略:생략|困難性:곤란성|數字:숫자|焦點:초점",
    "the law inside a word": "男女老少:남녀노소|先烈:선열|熱力學:열역학",
    "counters": "1998年 3月:1998년 3월|1980年代:1980년대|10年間:10년간|몇 年:몇 년",
    "other counters": "30里:30리|2壘打:2루타|二〇二四年度:이영이사년도",
    "no counters": "3連敗:3연패|年 3회:연 3회|그 年代:그 연대",
    "suffixes": "테헤란路:테헤란로|플라스틱類:플라스틱류|IT論:IT론",
    "suffixes that can be nouns": "가스量:가스양|어린이欄:어린이난|생산量:생산량|독자欄:독자란",
    "rate": "感染率:감염률|接種率:접종률|登錄率:등록률|割引率:할인율|합격率:합격률",
    "negation": "不登校:부등교|不持參:부지참|不參加:불참가",
    "simplified": "适合:적합|关系:관계|飞机:비기|人々:인인|机上:궤상|丑:축",
    "surnames": "金哲洙:김철수|金英姬:김영희|沈相民:심상민",
    "titles": "金 敎授:김 교수|金部長:김부장|金 前 部長:김 전 부장|金 씨는:김 씨는",
    "no surnames": "金製品:금제품|金 價格:금 가격|金을 샀다:금을 샀다|金 모으기:금 모으기",
    "a hidden name": "金〇〇:김〇〇",
}


@pytest.mark.parametrize("method", ["dictionary", "lattice", "hybrid"])
@pytest.mark.parametrize("kind", KINDS)
def test_readings(runs, method, kind):
    expected = dict(pair.split(":") for pair in KINDS[kind].split("|"))
    assert outputs(runs / method, list(expected)) == list(expected.values())


@pytest.mark.parametrize(
    ("text", "settings", "expected"),
    [
        ("대한민국(大韓民國)은 크다", {"gloss": True}, "대한민국(大韓民國)은 크다"),
        ("한자 (漢字)와 韓國", {"gloss": True}, "한자 (漢字)와 한국(韓國)"),
        ("漢字(한자)를", {"gloss": True}, "漢字(한자)를"),
        ("대한민국(大韓民國)은 크다", {}, "대한민국은 크다"),
        ("이웃(中國)은 크다", {}, "이웃(중국)은 크다"),
        ("한자(漢字)와 한국", {"direction": "hanja"}, "漢字와 韓國"),
        ("한자(漢字)와 한국", {"direction": "hanja", "gloss": True}, "한자(漢字)와 한국(韓國)"),
    ],
)
def test_a_gloss_is_not_glossed_again(runs, text, settings, expected):
    assert outputs(runs / "dictionary", [text], **settings) == [expected]


def test_a_glossary_wins_over_the_rules(runs, tmp_path):
    (tmp_path / "glossary.csv").write_text("금철수,金哲洙\n수자,數字\n", encoding="utf-8")
    assert outputs(runs / "dictionary", ["金哲洙", "數字"], glossary=str(tmp_path / "glossary.csv")) == [
        "금철수",
        "수자",
    ]


def test_without_the_rules_it_reads_as_released_models_do(runs):
    assert outputs(runs / "dictionary", ["1998年", "金哲洙"], reading_rules=False) == ["1998연", "금철수"]
