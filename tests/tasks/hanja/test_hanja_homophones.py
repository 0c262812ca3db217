"""Choosing a spelling by frequency, by context, and by whether the word is a name."""

import pytest

from hanlex import fit
from hanlex.data.records.hanja_entries import HAN_RUN, HANGUL_RUN, Spelling
from hanlex.models.tasks.hanja import word_lists
from hanlex.models.tasks.hanja.spelling_evidence import frequencies

pytestmark = pytest.mark.xdist_group("hanja")

# The obscure spelling is often first, as in libhangul.
WORDS = """
한국:寒國 한국:韓國 미국:尾局 미국:美國 동맹:同盟 대구:大口 대구:大邱 부산:釜山 광주:鑛主 광주:光州 인천:人天
인천:仁川 가방:家邦 정말:丁抹 동안:童顔 의사:醫師 의사:意思 환자:患者 진료:診療 사퇴:辭退 고려:高麗 고려:考慮
중대:中隊 중대:重大 만원:滿員 심리:心理 심리:審理 법원:法院 사건:事件 기각:棄却 청구:請求 불안:不安 분명:分明
만:萬
"""
SENTENCES = [
    ("법원은 사건의 심리를 마치고 청구를 기각했다", "法院은 事件의 審理를 마치고 請求를 棄却했다"),
    ("법원이 청구를 기각하기 전에 심리가 열렸다", "法院이 請求를 棄却하기 前에 審理가 열렸다"),
    ("그 사건은 심리 없이 기각되었다", "그 事件은 審理 없이 棄却되었다"),
]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    rows = [*(pair.replace(":", "\t") for pair in WORDS.split()), *map("\t".join, SENTENCES)]
    train = tmp_path_factory.mktemp("homophones") / "train.tsv"
    train.write_text("\n".join(rows), encoding="utf-8")
    return fit("hanja", train)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("한국과 미국은 동맹이다", "韓國과 美國은 同盟이다"),
        ("부산에서 대구로 갔다", "釜山에서 大邱로 갔다"),
        ("광주", "光州"),
        ("인천", "仁川"),
        ("사흘 동안 정말 가방을 샀다", "사흘 동안 정말 가방을 샀다"),
        ("의사가 환자를 진료했다", "醫師가 患者를 診療했다"),
        ("그는 사퇴 의사를 밝혔다", "그는 辭退 意思를 밝혔다"),
        ("중대한 일을 분명히 고려했다", "重大한 일을 分明히 考慮했다"),
        ("300만원을 냈다", "300萬원을 냈다"),
    ],
)
def test_choices(model, text, expected):
    assert model.predict([text])[0]["output"] == expected


def test_the_texts_sense_holds_in_its_own_field_only(model):
    in_field, elsewhere = model.predict(["법원은 청구에 대한 심리도 미뤘다", "아이들의 심리는 날씨와 음악에 흔들린다"])
    assert "審理" in in_field["output"]
    assert "心理" in elsewhere["output"]


def test_a_stray_conversion_in_the_text_does_not_outweigh_a_native_word(tmp_path):
    native = [f"법원에 한 {noun} 왔다\t法院에 한 {noun} 왔다" for noun in ("사람이", "아이가", "어른이", "손님이")]
    stray = "법원에 한 나그네가 왔다\t法院에 韓 나그네가 왔다"
    (tmp_path / "train.tsv").write_text("\n".join(["법원\t法院", *native, stray]), encoding="utf-8")
    result = fit("hanja", tmp_path / "train.tsv").predict(["법원에 한 마리가 왔다"])[0]
    assert result["output"] == "法院에 한 마리가 왔다"


def test_a_words_scores_add_up_to_one(model):
    candidates = model.predict(["의사"])[0]["candidates"]
    assert sum(candidate["score"] for candidate in candidates) == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("offset", [0, 5_000_000])
def test_frequency_is_told_from_a_score_whatever_its_offset(offset):
    rare = [Spelling("", f"rare{number}", 1.0 + offset * (number % 2)) for number in range(100)]
    common = [Spelling("", "common", 900.0), Spelling("", "middling", 200.0 + offset)]
    shares = frequencies([*rare, *common])
    assert set(shares) == {"common", "middling"}
    assert shares["common"] > shares["middling"]


def test_the_lists_pair_each_syllable_with_a_character():
    tables = (word_lists.proper_names(), word_lists.counters(), word_lists.verb_roots())
    pairs = [pair for table in tables for pair in table.items()]
    pairs += [pair[::-1] for pair in word_lists.standard_readings().items()]
    pairs += [(word, sense.hanja) for word, senses in word_lists.senses().items() for sense in senses]
    faulty = [
        (hangul, hanja)
        for hangul, hanja in pairs
        if not (HANGUL_RUN.fullmatch(hangul) and HAN_RUN.fullmatch(hanja) and len(hangul) == len(hanja))
    ]
    assert faulty == []
