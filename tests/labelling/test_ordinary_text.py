"""What every span task does with numbers, addresses, line breaks and a user's entries."""

import random

import pytest
from helpers import example

from hanlex import fit, load
from hanlex.data.resources.word_lists import Entry, read_word_list
from hanlex.text.sentences import is_cut

pytestmark = pytest.mark.xdist_group("ordinary text")

QUIET = {"enable_progress_bar": False, "logger": False, "enable_checkpointing": False}
CHINESE = [
    line.split()
    for line in ("他 买 了 三 个 包", "我们 需要 解决 问题", "共 有 两 个 问题", "他 去 了 北京", "请 看 地址")
]
WHOLE = [
    "0.0238",
    "192.168.10.25",
    "v2.10.3",
    "1,234,567",
    "COVID-19",
    "https://www.example.org/a_(b)?c=1",
    "kim@example.co.kr",
    "👨‍👩‍👧",
    "🇰🇷",
    "iPhone15",
    "12:30",
    "Node.js",
]


def spans(model, text):
    return [span["text"] for span in model.predict([text])[0]["spans"]]


def tagged(model, text):
    return [f"{span['text']}/{span['label']}" for span in model.predict([text])[0]["spans"]]


@pytest.fixture(params=["torch", "onnx"])
def opened(request, tmp_path):
    """Trains a model, gives it the entries, and runs it in each way."""

    def open_model(config, train, entries="", **settings):
        if entries:
            (tmp_path / "entries.txt").write_text(entries, encoding="utf-8")
            settings["user_dictionary"] = str(tmp_path / "entries.txt")
        fit(config, train, model=settings, trainer=QUIET).export(tmp_path / "bundle", overwrite=True)
        return load(tmp_path / "bundle", runtime=request.param)

    return open_model


def test_a_segmenter_keeps_numbers_addresses_and_emoji_whole(opened):
    model = opened("segment", CHINESE)
    for whole in (*WHOLE, "?!", "..."):
        assert any(whole in word for word in spans(model, f"请看{whole}地址"))
    assert spans(model, "请看https://example.org/docs，地址")[2] == "https://example.org/docs"


def test_training_data_that_cut_a_kind_have_their_way(opened):
    model = opened(
        "segment", [["请", "看", str(number), ".", str(number + 1), "地址"] for number in range(9)] + CHINESE
    )
    assert spans(model, "请看3.7地址") == ["请", "看", "3", ".", "7", "地址"]


def test_an_entity_does_not_end_inside_a_number_or_cross_a_line(opened):
    places = [
        {"text": f"去{name}吧", "spans": [{"start": 1, "end": 1 + len(name), "label": "LOC"}]}
        for name in ("北京", "上海", "北京上海", "A区", "上海北京")
    ]
    model = opened("ner", places * 3)
    assert spans(model, "去北京上海吧") == ["北京上海"]
    for gap in ("\n", "\n\n", "\t", "\r\n"):
        assert spans(model, f"去北京{gap}上海吧") == spans(model, "去北京") + spans(model, "上海吧") != []
    assert spans(model, "去A380区吧") in ([], ["A380区"], ["A380"])


@pytest.mark.parametrize("analyzer", ["words", "jieba", "kiwi"])
def test_a_tagger_keeps_them_whole_with_any_analyzer(analyzer):
    model = fit("tag", example("tag", "train"), model={"analyzer": analyzer}, trainer=QUIET)
    assert spans(model, " ".join(WHOLE)) == WHOLE


def test_an_entry_wins_over_the_analyzer(opened):
    english = [[("I", "PRON"), ("use", "VERB"), ("it", "PRON"), (".", "PUNCT")]] * 3
    model = opened("tag", english, "C/C++\tPROPN\nNew York\tPLACE\nnotebook\tNOUN\n")
    assert tagged(model, "I use C/C++ in New York.")[2::2] == ["C/C++/PROPN", "New York/PLACE"]
    assert spans(model, "a note book") == ["a", "note", "book"]
    assert "New\nYork" not in spans(model, "New\nYork")
    chinese = [[(word, "X") for word in words] for words in CHINESE]
    assert "决问/NEW" in tagged(opened("tag", chinese, "决问\tNEW\n"), "我们需要解决问题")


def test_a_korean_entry_leaves_only_particles(opened):
    model = opened("ner", example("ner", "train"), "고혈압\tILL\n서울\tCITY\n하늘\tPS\n")
    found = tagged(model, "고혈압이 있는 하늘이가 서울대학교에 갔다")
    assert {"고혈압/ILL", "하늘/PS"} <= set(found)
    assert "서울/CITY" not in found or "대학교" in model.module.sentences(["서울대학교에"])[0].words


def test_an_entry_may_hold_a_space(opened):
    model = opened("segment", CHINESE, "Louis Blanc\nEdu Star认证\n问题\n")
    assert spans(model, "他买了Louis Blanc包") == ["他", "买", "了", "Louis Blanc", "包"]
    assert "Edu Star认证" in spans(model, "请看Edu Star认证地址")
    assert spans(model, "问 题") == ["问", "题"]


@pytest.mark.parametrize(
    ("line", "entry"),
    [
        ("蓝牙耳机 n 1000", Entry("蓝牙耳机", "n", 1000)),
        ("C++ 100", Entry("C++", "", 100)),
        ("Node.js nz", Entry("Node.js", "nz")),
        ("星海科技  10\u3000nt", Entry("星海科技", "nt", 10)),
        ("机器学习 10 nr1", Entry("机器学习", "nr1", 10)),
        ("Edu Trust认证 2000", Entry("Edu Trust认证", "", 2000)),
        ("New York 5 ns", Entry("New York", "ns", 5)),
        ("Louis Blanc", Entry("Louis Blanc")),
        ("iPhone 15 Pro", Entry("iPhone 15 Pro")),
    ],
)
def test_dictionary_lines_of_other_tools(line, entry, tmp_path):
    (path := tmp_path / "words.txt").write_text(f"云计算 5 n\n扫地机器人 nz 5\n{line}\n", encoding="utf-8")
    assert read_word_list(path)[-1] == entry


def test_a_doubtful_dictionary_says_how_it_was_read(tmp_path, caplog):
    (path := tmp_path / "words.txt").write_text("Apollo 11\nWindows 10\n", encoding="utf-8")
    assert read_word_list(path) == [Entry("Apollo 11"), Entry("Windows 10")]
    assert "is read as one entry" in caplog.text


def test_spaces_round_numbers_do_not_mean_that_chinese_is_cut():
    assert not any(
        map(
            is_cut, ["共 3 个问题需要解决", "他在 2024 年 3 月去了北京", "我有 3 个 App 要更新", "第 1 章 介绍基本概念"]
        )
    )
    assert all(map(is_cut, ["他 在 2024 年 去 了 北京", "我 爱 你"]))
    model = fit("tag", [[(word, "X") for word in words] for words in CHINESE * 3], trainer=QUIET)
    assert spans(model, "共 3 个问题需要解决") == ["共", "3", "个", "问题", "需要", "解决"]


def test_a_tagger_of_contracted_morphemes_gets_them_from_its_analyzer():
    train = [[("학교", "NNG"), ("에", "JKB"), ("갔", "VV+EP"), ("다", "EF")]] * 3
    assert tagged(fit("tag", train, trainer=QUIET), "학교에 갔다") == ["학교/NNG", "에/JKB", "갔/VV+EP", "다/EF"]


def test_more_joined_tags_than_a_chain_has_states(opened):
    """Each syllable is a morpheme with a tag of its own."""
    tags = dict(zip("가나다라마바사아자", "ABCDEFGHI", strict=True))
    words = [first + middle + last for first in tags for middle in tags for last in tags]
    random.Random(0).shuffle(words)
    sentences = [
        [(word, "+".join(map(tags.get, word))) for word in words[start : start + 9]] for start in range(0, 729, 9)
    ]
    model = opened("tag", sentences * 2)
    assert len(model.module.scheme) < 200
    assert model.evaluate(sentences)["metrics"]["accuracy"] > 0.95
