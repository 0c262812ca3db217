"""Kim, Kang and Choi's slots, seed labels and voting."""

import pytest
from span_helpers import cut, tagged

from hanlex import fit
from hanlex.models.tasks.entity_type.name_mentions import Mention, Parser
from hanlex.models.tasks.entity_type.seed_labels import UNLABELLED, SeedLabels
from hanlex.text.tokens import word_tokens


def test_the_five_slots_of_kim_kang_and_chois_example():
    text = "정부/NNG 는/JX 김/NNP 회장/NNG 이/JKS 사표/NNG 를/JKO 제출/NNG 하/XSV "
    text += "ㄴ다는/ETM 전제/NNG 로/JKB KIA/SL 를/JKO 지원/NNG 하/XSV"
    parser = Parser(word_tokens([tagged(text)]), "syntactic")
    assert [parser.mention(*run).case for run in parser.proper_nouns()] == [
        ("김", "NNP", "", "", "회장", "NNG", "이", "제출"),
        ("kia", "SL", "", "", "", "", "를", "지원"),
    ]


def test_co_occurrence_removes_doubtful_labels_and_adds_new_ones():
    def mention(name, head):
        return Mention(0, 1, name, (head,), ())

    seeds = SeedLabels(["PS", "OG"], {"kim": 0, "kia": 1})
    seeds.refine(
        [mention("kim", ">said")] * 3
        + [mention("kia", ">plant")] * 2
        + [mention(name, ">side") for name in ("kim", "kia")],
        2,
    )
    asked = [("kim", ">side"), ("kim", ">plant"), ("lee", ">said"), ("lee", ">plant")]
    assert [seeds.label(mention(*pair)) for pair in asked] == [UNLABELLED, 0, 0, UNLABELLED]


@pytest.mark.parametrize("voting", ["majority", "probability", "mixed"])
def test_types_are_learnt_from_a_list_of_names_and_plain_text(voting, tmp_path):
    """Probability voting accepts only the surest three quarters, so it may leave a name unlabelled."""
    (tmp_path / "names.tsv").write_text("김민수\tPS\n이지은\tPS\n서울\tLC\n부산\tLC\n", encoding="utf-8")
    text = [f"{name} 교수가 말했다." for name in ("김민수", "이지은", "박서준", "최유진")]
    text += [f"{name}에서 살았다." for name in ("서울", "부산", "대전", "광주")]
    settings = {"voting": voting, "step": 1}
    model = fit("entity-type/ensemble", tmp_path / "names.tsv", unlabelled=text, model=settings)
    given = {"text": "대구에서 살았다.", "spans": [{"start": 0, "end": 2}]}
    found = {
        (span["text"], span["label"])
        for result in model.predict(["정하늘 교수가 말했다.", given])
        for span in result["spans"]
    }
    assert found <= {("정하늘", "PS"), ("대구", "LC")}
    assert len(found) == 2 or (found and voting == "probability")


def test_one_sense_for_each_discourse():
    text = [f"{name} 교수가 말했다." for name in ("김민수", "이지은")]
    model = fit(
        "entity-type",
        [("김민수", "PS"), ("이지은", "PS")],
        unlabelled=text,
        model={"voting": "refined", "rule_count": 1},
    )
    document = "이순신 교수가 왔다. 이순신은 웃었다."
    assert (cut(model, document, one_sense=False), cut(model, document, one_sense=True)) == ("이순신", "이순신|이순신")
