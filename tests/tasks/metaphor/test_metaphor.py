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


def marked(results):
    return [[(span["text"], span["label"]) for span in result["spans"]] for result in results]


def test_seeds_find_the_source_word_of_a_sentence():
    corpus = ["The economy grew.", "台灣的經濟成長。"]
    model = fit("metaphor", corpus, model={"target": "economy,经济", "sumo": "none"})
    texts = ["Last year the weak economy worried us.", "台灣的經濟起飛了。", "She ate two apples."]
    results = model.predict(texts)
    assert marked(results) == [[("weak", "PERSON")], [("起飛", "AEROPLANE")], []]
    assert [result["output"] for result in results] == ["PERSON", "AEROPLANE", None]
    assert "spans" not in model.predict(["grow up"])[0]


def test_labelled_sentences_teach_where_the_source_word_stands():
    """The noun is as like an example as the verb, and as close to the target."""
    verbs = {"fights": "War", "attacks": "War", "cures": "Medicine", "heals": "Medicine"}
    rows = [
        {"text": f"The {noun} {verb} the {target} plan.", "source_word": verb, "target_word": target, "source": domain}
        for verb, domain in verbs.items()
        for noun in ("mayor", "doctor", "army")
        for target in ("debt", "poverty")
    ]
    model = fit("metaphor", [*rows, {"source_word": "plan", "source": "Map"}], model={"sumo": "none"})
    items = ["The senator combats the debt plan.", {"text": "  A nurse heals the tax plan.", "target_word": "tax"}]
    results = model.predict(items)
    assert marked(results) == [[("combats", "War")], [("heals", "Medicine")]]
    assert results[1]["spans"][0]["start"] == items[1]["text"].index("heals")
