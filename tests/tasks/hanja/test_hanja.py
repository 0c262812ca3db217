import unicodedata

import pytest
from helpers import example, hanlex, refusal

from hanlex import fit, load
from hanlex.core.results import ranking
from hanlex.data.records.hanja_entries import Entry
from hanlex.eval.tasks import TASKS
from hanlex.models.tasks.hanja.readings import _COMPATIBILITY_READINGS

pytestmark = pytest.mark.xdist_group("hanja")
TRAIN = example("hanja", "train")


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hanja")
    for method in ("dictionary", "lattice", "hybrid"):
        fit(f"hanja/{method}", TRAIN, out=folder / method)
    return folder


def convert(folder, text, **settings):
    return load(folder, **settings).predict([text])[0]["output"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("화력발전", "火力發電"),
        ("사회주의", "社會主義"),
        (unicodedata.normalize("NFD", " 학교"), " 學校"),
        ("학교에서", "學校에서"),
        ("경제정책은", "經濟政策은"),
        ("나무", "나무"),
        ("책을 든 사람이 열 명 왔다", "책을 든 사람이 열 명 왔다"),
        ("왕이 산에 갔다", "王이 山에 갔다"),
        ("😀 우리는  나무 아래에서\t한국문화를 공부했다…ＯＫ", "😀 우리는  나무 아래에서\t韓國文化를 工夫했다…ＯＫ"),
        ("학생을 위해 컴퓨터를 속히 샀다", "學生을 爲해 컴퓨터를 速히 샀다"),
    ],
)
def test_terms_and_running_text(runs, text, expected):
    assert convert(runs / "hybrid", text) == expected


@pytest.mark.parametrize("method", ["dictionary", "lattice", "hybrid"])
def test_a_listed_word_keeps_the_dictionarys_candidates(runs, method):
    candidates = load(runs / method).predict(["사고"])[0]["candidates"]
    assert {one["text"] for one in candidates[:2]} == {"事故", "思考"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("利用", "이용"),
        ("音樂", "음악"),
        ("樂園", "낙원"),
        ("土地利用", "토지이용"),
        ("力學", "역학"),
        ("合格率 利用率", "합격률 이용률"),
        ("文化率", "문화율"),
        ("\uf914 \uf95c \uf9bf", "낙 락 요"),
        ("學校에서 𠮷를", "학교에서 𠮷를"),
    ],
)
def test_the_way_back(runs, text, expected):
    assert convert(runs / "hybrid", text) == expected


def test_compatibility_readings_follow_the_order_of_the_korean_standard():
    """KS X 1001 sorts its Hanja by reading, and Unicode took the repeats in that order."""
    codes = [chr(0xF900 + offset).encode("euc_kr") for offset in range(len(_COMPATIBILITY_READINGS))]
    assert len(codes) == 268
    assert [reading for _, reading in sorted(zip(codes, _COMPATIBILITY_READINGS, strict=True))] == sorted(
        _COMPATIBILITY_READINGS
    )


def test_glosses_and_direction(runs):
    command = "predict", runs / "hybrid", "--set", "gloss=true", "--text"
    assert hanlex(*command, "한자를 속히 배운다").out == "한자(漢字)를 속(速)히 배운다\n"
    assert hanlex(*command, "漢字를").out == "한자(漢字)를\n"
    assert convert(runs / "hybrid", "漢字와 음악", direction="hanja") == "漢字와 音樂"
    assert "'auto', 'hanja', 'hangul'" in refusal("predict", runs / "hybrid", "--set", "direction=up")
    assert "cannot change after training" in refusal("predict", runs / "hybrid", "--set", "order=2")


@pytest.mark.parametrize("method", ["dictionary", "lattice", "hybrid"])
def test_a_glossary_wins_and_is_exported(runs, tmp_path, method):
    glossary = tmp_path / "glossary.csv"
    glossary.write_text("기술,記述\n학교,학교\n갑골,甲骨\n", encoding="utf-8")
    hanlex("export", runs / method, "--set", f"glossary={glossary}", "--out", tmp_path / "bundle")
    glossary.unlink()
    assert convert(tmp_path / "bundle", "학교에서 정보기술과 갑골을 배운다") == "학교에서 情報記述과 甲骨을 배운다"
    assert convert(tmp_path / "bundle", "甲骨") == "갑골"


def test_libhanguls_format(tmp_path):
    (tmp_path / "hanja.txt").write_text(
        "# Copyright, and: so on\n\n가:可:옳을 가\n가:家:집 가, 살 가\n학교:學校:\n학:學校:\n", "utf-8"
    )
    outcome = hanlex(
        "fit", "--config", "hanja/dictionary", "--data.train", tmp_path / "hanja.txt", "--out", tmp_path / "run"
    )
    assert "skipped 1 row with sides of different lengths (line 6" in outcome.err
    assert load(tmp_path / "run").module.dictionary == {"가": ["可", "家"], "학교": ["學校"]}


def test_the_lattices_levels_constraints_and_weight(runs):
    lattice = runs / "lattice"
    assert convert(lattice, "학교에서", pos="none") == "學校恚書"
    assert convert(lattice, "학교에서") == "學校에서"
    assert (convert(lattice, "속히 가라", pos="nouns"), convert(lattice, "속히 가라")[:2]) == ("속히 가라", "速히")
    assert convert(lattice, "문화연구", pos="none", level="word") == "문화연구"
    assert convert(lattice, "문화연구", pos="none") == "文化硏究"
    # Only the bigram knows which 발전 follows 수력.
    assert [convert(lattice, "수력 발전", pos="none", transfer_weight=one) for one in (1, 0.5)] == [
        "水力 發展",
        "水力 發電",
    ]


def test_user_and_chinese_data_are_sources_of_their_own(tmp_path):
    (tmp_path / "user.tsv").write_text("그 기술을 보라\t그 記述을 보라\n", encoding="utf-8")
    (tmp_path / "chinese.txt").write_text("请注意。大家都要注意！", encoding="utf-8")
    files = {"user_data": tmp_path / "user.tsv", "chinese": tmp_path / "chinese.txt", "pos": "none"}
    outputs = {
        sources: fit("hanja/lattice", TRAIN, model=files | {"sources": sources}).predict(["기술", "주의"])
        for sources in ("D", "U", "C")
    }
    assert {name: "".join(one["output"] for one in results) for name, results in outputs.items()} == {
        "D": "技術主義",
        "U": "記述主義",
        "C": "技術注意",
    }


def test_metrics_worked_by_hand():
    entries = [Entry("학교", ("學敎", "學校")), Entry("이 사고는 큰 사건", ("이 事故는 큰 事件",))]
    results = [ranking("", [(text, 1.0)]) for text in ("學校", "二 事考는 큰 事件")]
    assert TASKS["hanja"].score(lambda items, top_k: results, entries).metrics == pytest.approx(
        {
            "accuracy": 1 / 2,
            "character_accuracy": (2 + 5) / (2 + 7),
            "word_accuracy": (1 + 2) / (1 + 4),
            "similarity": (1 + 8 / 10) / 2,
            "word_f1": 2 * 2 / (4 + 3),
            "character_f": 2 * 5 / (7 + 6),
            "hanja_accuracy": (2 + 3) / (2 + 4),
        }
    )
