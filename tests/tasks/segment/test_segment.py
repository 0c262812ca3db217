"""Longest match, and the word units of Chinese, Japanese and Korean."""

import pytest
from span_helpers import cut

from hanlex import fit


def test_longest_match_in_both_directions():
    model = fit("segment/longest-match", [["研究", "研究生", "生命", "起源"]])
    assert cut(model, "研究生命起源3.5GB", direction="forward") == "研究生|命|起源|3.5|GB"
    assert cut(model, "研究生命起源", direction="backward") == "研究|生命|起源"


@pytest.fixture(scope="module")
def chinese():
    words = ["朋友们", "我", "们", "第一", "科学", "金属", "研究研究", "谈一谈", "三个", "各国", "不写", "桌子", "雪白"]
    return fit("segment/word-units", [words, *[["经济", "发展"]] * 5])


@pytest.mark.parametrize(
    "expected",
    [
        *("一亿八千零四万七百二十三", "五分之三", "第|一", "三|个", "5月", "11时|42分|8秒", "雪白|MP3"),
        *("看看", "来来往往", "马马虎虎", "研究|研究", "雪白|雪白", "谈|一|谈", "一心一意"),
        *("科学家", "非金属", "我们", "朋友|们", "桌子|上", "不|写", "各|国"),
    ],
)
def test_chinese_word_units(chinese, expected):
    assert cut(chinese, expected.replace("|", ""), granularity="word") == expected


def test_the_longest_unit_keeps_its_parts(chinese):
    assert cut(chinese, "经济发展", granularity="word") == "经济|发展"
    assert cut(chinese, "经济发展", granularity="compound") == "经济发展"
    assert cut(chinese, "非金属", granularity="basic") == "非|金属"
    model = fit("segment/word-units", [["東京", "大学", "が", "猫", "歩き", "まし", "た", "優しく", "ない"]])
    assert cut(model, "猫が歩きました。優しくない", granularity="longest") == "猫が|歩きました。|優しくない"
    (whole,) = model.predict(["東京大学が"])[0]["spans"]
    assert [part["text"] for part in whole["parts"]] == ["東京大学", "が"]
    assert [(part["start"], part["text"]) for part in whole["parts"][0]["parts"]] == [(0, "東京"), (2, "大学")]


def test_korean_word_units():
    model = fit("segment/word-units", [["사자", "가", "먹고", "싶다", "친절", "하지", "않다", "을", "."]])
    assert cut(model, "사자가 2009년 돈까스을 먹고 싶다.", granularity="word") == "사자|가|2009년|돈까스|을|먹고|싶다|."
    assert cut(model, "사자가 먹고 싶다. 친절하지 않다", granularity="longest") == "사자가|먹고 싶다|.|친절하지 않다"
