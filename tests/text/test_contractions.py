import pytest

from hanlex.text.contractions import contracted


@pytest.mark.parametrize(
    ("morphemes", "written"),
    [
        ("공부|하|았|다", "공부|했||다"),
        ("학생|이|ㅂ니다", "학생|입|니다"),
        ("만들|ㄴ |집", "만든| |집"),
        ("오|아서 |보|았|다", "와|서 |봤||다"),
        ("크|었|다", "컸||다"),
        ("기다리|어 |주|ᆯ", "기다려| |줄|"),
        ("먹|었|다", "먹|었|다"),
        ("우리|아이", "우리|아이"),
        ("가 |ㄴ", "가 |ㄴ"),
        ("ㄴ|a|어", "ㄴ|a|어"),
    ],
)
def test_morphemes_are_joined_as_they_are_spelt(morphemes, written):
    assert "|".join(contracted(morphemes.split("|"))) == written
