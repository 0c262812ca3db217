import pytest
from helpers import example, example_items

from hanlex import HanlexError, fit, load

spacy = pytest.importorskip("spacy")


def pipeline(folder, language="xx"):
    nlp = spacy.blank(language)
    nlp.add_pipe("hanlex", config={"model": str(folder)})
    return nlp


def trained(task, tmp_path, train=None, **options):
    fit(task, train or example(task, "train"), out=tmp_path / task, **options)
    return tmp_path / task


def test_an_entity_inside_a_token_splits_it(tmp_path):
    spans = [{"start": 0, "end": 2, "label": "PS"}, {"start": 4, "end": 6, "label": "LC"}]
    rows = [
        {"text": f"{name}는 {city}에 산다", "spans": spans} for name in ("민아", "지수") for city in ("부산", "서울")
    ]
    nlp = pipeline(trained("ner", tmp_path, rows))
    nlp.to_disk(tmp_path / "saved")
    (tmp_path / "ner").rename(tmp_path / "gone")
    for doc in (nlp("민아는 서울에 산다"), spacy.load(tmp_path / "saved")("민아는 서울에 산다")):
        assert doc.text == "민아는 서울에 산다"
        assert [(entity.text, entity.label_) for entity in doc.ents] == [("민아", "PS"), ("서울", "LC")]


@pytest.mark.parametrize("language", ["xx", "zh"])
def test_the_tokens_become_the_taggers_words(tmp_path, language):
    model = load(folder := trained("tag", tmp_path))
    texts = example_items(model)
    for doc, result in zip(pipeline(folder, language).pipe(texts), model.predict(texts), strict=True):
        found = [(token.text, token.tag_) for token in doc if not token.is_space]
        assert found == [(span["text"], span["label"]) for span in result["spans"]]


def test_the_tree_and_the_sentences(tmp_path):
    model = load(folder := trained("analyze", tmp_path, trainer={"max_epochs": 3}))
    text = " " + "\n\n".join(tree.text for tree in model.read(example("analyze", "test"))[:3])
    nlp, (result,) = pipeline(folder), model.predict([text])
    doc = nlp(text)
    assert [sentence.text.strip() for sentence in doc.sents] == [sentence["text"] for sentence in result["sentences"]]
    assert [(token.idx, token.head.idx, token.dep_, token.pos_) for token in doc if not token.is_space] == [
        (
            word["start"],
            own["words"][word["head"] - 1]["start"] if word["head"] else word["start"],
            word["deprel"] if word["head"] else "ROOT",
            word["upos"],
        )
        for own in result["sentences"]
        for word in own["words"]
    ]
    assert len(nlp("")) == 0


def test_categories(tmp_path):
    doc = pipeline(trained("classify", tmp_path))("축구 경기에서 골을 넣었다.")
    assert max(doc.cats, key=doc.cats.get) == "sport"
    assert sum(doc.cats.values()) == pytest.approx(1, abs=1e-4)


def test_a_model_with_nothing_to_set_is_refused(run):
    with pytest.raises(HanlexError, match="nothing to set"):
        pipeline(run)("anna")
