from itertools import permutations

from hanlex import fit

SUBJECTS = (("도서관", "학생", "전자책", "열람실"), ("경기장", "선수", "결승전", "관중석"))


def test_korean_topics_are_named_by_nouns():
    texts = [
        f"{first}에서 {second}들이 보였다. {third}에 관한 말이 있었다."
        for nouns in SUBJECTS
        for first, second, third in permutations(nouns, 3)
    ]
    others = [f"Note {number} on something else." for number in range(30)]
    model = fit("topics", texts + others, model={"topics": 3})
    korean = [{term for term in row["terms_list"] if not term.isascii()} for row in model.table()]
    assert set().union(*korean) == set().union(*SUBJECTS)
    library, stadium = (result["output"] for result in model.predict(["도서관의 열람실에서", "결승전이 열린 경기장"]))
    assert None is not library != stadium
