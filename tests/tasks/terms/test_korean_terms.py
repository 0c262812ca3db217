import pytest

from hanlex import fit

SENTENCES = [  # model-written
    "전고체 배터리는 액체 전해질 대신 고체 전해질을 쓴다.",
    "여러 회사가 전고체 배터리 양산을 준비하고 있다.",
    "전고체 배터리의 에너지 밀도는 리튬이온 배터리보다 높다.",
    "비휘발성 메모리는 전원이 꺼져도 내용을 유지한다.",
    "비휘발성 메모리와 고체 전해질들은 연구가 활발하다.",
]


@pytest.mark.parametrize("method", ["c-value", "learned"])
def test_a_compound_that_is_written_as_one_word_is_never_cut(method):
    terms = {row["term"] for row in fit(f"terms/{method}", SENTENCES).predict(SENTENCES)}
    assert {"전고체 배터리", "비휘발성 메모리", "고체 전해질", "리튬이온 배터리"} <= terms
    assert terms.isdisjoint({"고체 배터리", "휘발", "비휘발", "이온 배터리", "리튬"})
