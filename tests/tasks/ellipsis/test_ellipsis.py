import pytest
from helpers import example

import hanlex
from hanlex.data.records.encyclopedia_paragraphs import OBJECT, SUBJECT
from hanlex.models.tasks.ellipsis.clauses import with_particle

TRAIN = example("ellipsis", "train")
ENTRY = {
    "title": "김대중",
    "text": "김대중은 대한민국의 정치인이다. 그 공로로 2000년 노벨 평화상을 받았다. 아들은 의원이다.",
}


@pytest.mark.parametrize(
    ("noun", "case", "expected"),
    [
        ("김대중", SUBJECT, "은"),
        ("하롱베이", SUBJECT, "는"),
        ("서울", OBJECT, "을"),
        ("제주", OBJECT, "를"),
        ("아폴로 11", SUBJECT, "은"),
        ("배 (과일)", SUBJECT, "는"),
    ],
)
def test_the_particle_fits_the_last_sound(noun, case, expected):
    assert with_particle(noun, case) == noun + expected


def test_the_papers_example_is_restored_and_indexed(tmp_path):
    model = hanlex.fit("ellipsis", TRAIN, out=tmp_path / "run")
    restored = ENTRY["text"].replace("그 공로로", "김대중은 그 공로로")
    assert [result["output"] for result in model.predict([ENTRY, ENTRY["text"]])] == [restored] * 2
    answerer = hanlex.fit("answer/descriptive", [ENTRY], model={"ellipsis": str(tmp_path / "run")})
    assert answerer.predict(["노벨 평화상"])[0]["output"] == "김대중은 그 공로로 2000년 노벨 평화상을 받았다."


def test_a_frame_of_the_treebank_matches_exactly(tmp_path):
    words = [("도시가", 3), ("섬에", 3), ("들어섰다", 0)]
    (path := tmp_path / "tree.conllu").write_text(
        "".join(f"{number}\t{word}\t_\tX\t_\t_\t{head}\tdep\t_\t_\n" for number, (word, head) in enumerate(words, 1)),
        encoding="utf-8",
    )
    model = hanlex.fit("ellipsis", TRAIN, model={"treebank": str(path), "combination": "frames"})
    assert {"verb": "들어서", "frame": "LOCATION!subject TOPOGRAPHY!에"} in model.table()
    results = model.predict(
        [{"text": "반도에 들어섰다.", "entry": "여수", "class": sense_class} for sense_class in ("LOCATION", "PERSON")]
    )
    assert [result["output"] for result in results] == ["여수는 반도에 들어섰다.", "반도에 들어섰다."]
