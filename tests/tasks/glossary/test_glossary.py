import pytest
from helpers import example, hanlex

from hanlex import fit, load
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.pairs import read_pairs

TRAIN = example("glossary", "train")
WITHOUT_NAMES = {"transliterations": False}
PAIRS = [line.split("\t") for line in TRAIN.read_text(encoding="utf-8").splitlines()[1:]]

pytestmark = pytest.mark.xdist_group("glossary")


def entries(model):
    return {row["source"]: row["target"] for row in model.table()}


@pytest.fixture(scope="module")
def glossary(tmp_path_factory):
    folder = tmp_path_factory.mktemp("glossary")
    hanlex("run", "glossary", TRAIN, "--out", folder / "run")
    return folder / "run"


def test_terms_and_names_are_whole_and_in_dictionary_form(glossary):
    assert entries(load(glossary)) == {
        "water tank": "물탱크",
        "power button": "전원 버튼",
        "air filter": "공기 필터",
        "warranty": "보증",
        "compressor": "압축기",
        "Supreme Court": "대법원",
        "Rotterdam": "로테르담",
        "factory": "공장",
        "battery": "배터리",
    }
    row = next(row for row in load(glossary).table() if row["source"] == "air filter")
    assert (row["kind"], row["count"]) == ("term", 3)
    assert row["example"] == "Wash the air filter with water. ‖ 공기 필터를 물로 씻으세요."


@pytest.mark.parametrize("form", ["tsv", "tbx", "jsonl"])
def test_a_transliterator_takes_it_as_its_glossary(form, glossary, run, tmp_path):
    (path := tmp_path / f"glossary.{form}").write_text(hanlex("show", glossary, "--format", form).out, encoding="utf-8")
    assert hanlex("predict", run, "--set", f"glossary={path}", "--text", "Supreme Court").out == "대법원\n"


def test_either_side_may_come_first_and_a_repeated_segment_counts_once():
    forward = fit("glossary", PAIRS, model=WITHOUT_NAMES).table()
    backward = fit("glossary", [pair[::-1] for pair in PAIRS] * 2, model=WITHOUT_NAMES).table()
    assert {(row["target"], row["source"], row["count"]) for row in backward} == {
        (row["source"], row["target"], row["count"]) for row in forward
    }


def test_chinese_software_messages_give_terms_without_their_placeholders():
    messages = [
        ("Cannot open the <b>database</b> %s.", "无法打开<b>数据库</b> %s。"),
        ("The database is locked.", "数据库已锁定。"),
        ("Delete {count} databases?", "删除 {count} 个数据库？"),
        ("Enter your password.", "请输入密码。"),
        ("The password of %s is wrong.", "%s 的密码错误。"),
        ("The database needs a password.", "数据库需要密码。"),
    ]
    assert entries(fit("glossary", messages, model=WITHOUT_NAMES)) == {"database": "数据库", "password": "密码"}


def test_other_languages_get_a_warning(caplog):
    fit("glossary", [("the red house", "das rote Haus"), ("a red car", "ein rotes Auto")])
    assert "English, Korean and Chinese" in caplog.text


def test_a_termbase_of_version_2_gives_its_preferred_terms_first_and_no_deprecated_one(tmp_path):
    def term(text, status="admittedTerm"):
        return f'<tig><term>{text}</term><termNote type="administrativeStatus">{status}-admn-sts</termNote></tig>'

    english = f'<langSet xml:lang="en-US">{term("email")}</langSet><langSet xml:lang="en-US">{term("mail")}</langSet>'
    korean = term("전자 우편") + term("이메일", "preferredTerm") + term("이멜", "deprecatedTerm")
    entry = f'<termEntry>{english}<langSet xml:lang="ko-KR">{korean}</langSet></termEntry>'
    (path := tmp_path / "terms.tbx").write_text(f"<martif><text><body>{entry}</body></text></martif>", encoding="utf-8")
    assert read_pairs(path, ReadOptions()) == [(source, ("이메일", "전자 우편")) for source in ("email", "mail")]
