from helpers import ROOT, refusal

from hanlex import fit

EXAMPLES = ROOT / "tests" / "examples"


def test_metaphors_are_counted_explained_and_compared(tmp_path):
    english = "The economy grew. Our economy grows. It is a weak economy. They rebuilt the economy. "
    english += "Prices hurt the economy. The global economy will matter."
    for name, text in (
        ("en.txt", english),
        ("zh.txt", "台灣的經濟成長。經濟起飛了。"),
        ("words.tsv", "hurt\t-\nmatter\tPHYSICS\n"),
    ):
        (tmp_path / name).write_text(text, encoding="utf-8")
    options = {
        "target": "economy,经济",
        "compare": tmp_path / "zh.txt",
        "sumo": EXAMPLES / "sumo",
        "lexicon": tmp_path / "words.tsv",
    }
    rows = {(row["corpus"], row["domain"]): row for row in fit("metaphor", tmp_path / "en.txt", model=options).table()}
    assert set(rows) == {
        ("corpus", "PERSON"),
        ("corpus", "BUILDING"),
        ("corpus", "PHYSICS"),
        ("zh.txt", "PERSON"),
        ("zh.txt", "AEROPLANE"),
    }
    person = rows["corpus", "PERSON"]
    assert [
        person[name] for name in ("types", "tokens", "qualities", "functions", "prototype", "tokens_in_the_other")
    ] == [2, 3, "weak 1", "grow 2", "grow", 1]
    assert person["axioms"].startswith("(=> (and (instance ?G Growth)")
    assert "--model.target" in refusal("run", "metaphor", tmp_path / "en.txt")
