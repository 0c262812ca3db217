import pytest
import rdflib
import torch
from helpers import example, hanlex, refusal
from medical_terms import CORPUS, TERMS

from hanlex import HanlexError, fit
from hanlex.data.records.prose_terms import is_prose
from hanlex.data.records.term_links import Link
from hanlex.eval.tasks.taxonomy import judge
from hanlex.models.tasks.taxonomy.field_overlap import field_overlap
from hanlex.models.tasks.taxonomy.term_measures import TermMeasures


def test_similarities_follow_their_equations():
    measures = TermMeasures(fit("taxonomy/insertion", TERMS, unlabelled=CORPUS).module, TERMS)
    similarity = {name: measures.similarity(name, torch.tensor([1]))[0].tolist() for name in ("coldoc", "in", "varg")}
    assert similarity["coldoc"] == pytest.approx([2 * 2 / (2 + 3), 1, 0, 0])
    assert similarity["in"] == pytest.approx([0, 1, 2 * 2 / (2 + 4), 0])
    assert similarity["varg"][0] > 0 == similarity["varg"][3]
    assert measures.specificity("coldoc")[[0, 1, 3]].tolist() == [0, 1, 1]


@pytest.mark.parametrize(("system", "child", "parent"), [("insertion", 1, 0), ("coldoc", 1, 0), ("fca", 0, 1)])
def test_each_system_links_diabetes_and_disease(system, child, parent):
    """A formal concept with more attributes is the narrower, and more verbs go with disease."""
    rows = fit("taxonomy/insertion", TERMS[:2], unlabelled=CORPUS, model={"system": system}).predict(TERMS[:2])
    assert {row["child"]: row["parent"] for row in rows} == {TERMS[child]: TERMS[parent], TERMS[parent]: ""}


def test_a_bare_list_becomes_a_tree_that_rdflib_reads(tmp_path):
    terms = ["science", "natural science", "biology", "marine biology", "neurobiology", "physics", 'a "quoted" science']
    out = hanlex(
        "run", "taxonomy", "-", "--format", "skos", "--report", tmp_path / "tree.html", stdin="\n".join(terms).encode()
    ).out
    graph = rdflib.Graph().parse(data=out, format="turtle")
    labels = {concept: str(label) for concept, label in graph.subject_objects(rdflib.SKOS.prefLabel)}
    parents = {labels[child]: labels[parent] for child, parent in graph.subject_objects(rdflib.SKOS.broader)}
    assert parents == dict(zip(terms[1:], [terms[index] for index in (0, 1, 2, 2, 1, 0)], strict=True))
    assert (tmp_path / "tree.html").read_text(encoding="utf-8").count("<path") == 6


def test_a_taxonomy_that_has_every_term_says_how_to_score_it(tmp_path):
    hanlex("fit", "--config", "taxonomy/suffix", "--data.train", example("taxonomy", "train"), "--out", tmp_path)
    assert "extend=false" in refusal("evaluate", tmp_path, example("taxonomy", "train"))
    assert (
        hanlex("evaluate", tmp_path, example("taxonomy", "train"), "--set", "extend=false", "--json").json()["metrics"][
            "accuracy"
        ]
        == 0.6
    )


def test_taxonomic_overlap_by_hand():
    rows = [{"child": child, "parent": parent} for child, parent in (("a", ""), ("b", "a"), ("c", "a"), ("d", ""))]
    metrics = judge([Link("b", "a"), Link("c", "b"), Link("d", "a")], rows).metrics
    assert [metrics[name] for name in ("accuracy", "edge_f1", "lexical_recall", "overlap")] == pytest.approx(
        [1 / 3, 2 / 5, 3 / 4, (1 + 2 / 3 + 2 / 3) / 3]
    )


GOODS = {"apple": "fruit", "citrus fruit": "fruit", "fruit": "", "sports car": "car", "car": "vehicle", "vehicle": ""}


def parents_of(rows):
    return {row["child"]: row["parent"] for row in rows}


@pytest.fixture(scope="module")
def diseases():
    return fit("taxonomy", example("taxonomy", "train"))


def test_unrelated_terms_are_roots_and_skos_has_the_scores():
    out = hanlex("run", "taxonomy", "-", "--format", "skos", stdin="\n".join(GOODS).encode()).out
    graph = rdflib.Graph().parse(data=out, format="turtle")
    scores = {}
    for statement, score in graph.subject_objects(rdflib.RDF.value):
        ends = (graph.value(statement, side) for side in (rdflib.RDF.subject, rdflib.RDF.object))
        scores[tuple(str(graph.value(concept, rdflib.SKOS.prefLabel)) for concept in ends)] = float(score)
    rows = fit("taxonomy", list(GOODS)).predict(list(GOODS))
    assert parents_of(rows) == GOODS
    assert scores == {(row["child"], row["parent"]): row["score"] for row in rows if row["parent"]}


def test_terms_of_another_field_make_their_own_trees(diseases):
    assert parents_of(diseases.predict(list(GOODS))) == GOODS


def test_a_term_with_nothing_in_common_is_not_guessed_into_a_small_taxonomy():
    model = fit("taxonomy", [("사과", "과일"), ("배", "과일"), ("버스", "탈것"), ("기차", "탈것")])
    assert parents_of(model.predict(["열대 과일", "민주주의"])) == {"열대 과일": "과일", "민주주의": ""}


def test_a_field_is_known_by_how_its_terms_end():
    known = [f"{organ} {kind}" for organ in ("heart", "lung", "liver", "skin") for kind in ("diseases", "injuries")]
    assert field_overlap(known, ["bone disease", "Injuries, Knee"] * 10) == 1
    assert field_overlap(known, ["heart valve", "lung", "skin cell"] * 10) == 0


def test_the_threshold_turns_unsure_links_into_roots():
    model = fit("taxonomy", list(GOODS))
    scores = {row["child"]: row["score"] for row in model.predict(list(GOODS))}
    model.module.adjust({"threshold": (scores["apple"] + scores["sports car"]) / 2})
    parents = parents_of(model.predict(list(GOODS)))
    assert (parents["apple"], parents["sports car"]) == ("", "car")


def test_the_transformer_finds_a_parent_by_its_childrens_vectors(pretrained, monkeypatch):
    """No term shares a letter with another, so only the vectors can tell."""
    groups = {"甲": "一二三四五", "乙": "六七八九十"}
    axes = {term: axis for axis, terms in enumerate((*groups.values(), *groups)) for term in terms}
    monkeypatch.setattr(
        "hanlex.models.encoding.frozen_vectors.FrozenVectors.of_texts",
        lambda _, texts: torch.eye(4)[[axes[text] for text in texts]],
    )
    links = [(child, parent) for parent, children in groups.items() for child in children[:-1]]
    model = fit("taxonomy/transformer", links, model={"pretrained": str(pretrained)})
    assert parents_of(model.predict(["五", "十"])) == {"五": "甲", "十": "乙"}


@pytest.mark.parametrize(
    "text",
    [
        "The heart pumps blood.",
        "diseases of the heart are common in old age and doctors treat them with",
        "심장은 온몸에 피를 보낸다.",
        "오늘은 날씨가 좋습니다",
        "心脏把血液送到全身。",
        "心脏把血液送到全身,肺部负责气体交换",
    ],
)
def test_prose_is_refused_as_terms(diseases, text):
    with pytest.raises(HanlexError, match="read as prose"):
        diseases.predict([text])


def test_a_file_of_prose_is_refused_and_one_sentence_among_terms_is_named(diseases, caplog):
    assert "hanlex run terms" in refusal(
        "run", "taxonomy", "-", stdin=b"The heart pumps blood.\nIt never rests at all."
    )
    assert len(diseases.predict([*GOODS, "See the list below."])) == len(GOODS) + 1
    assert "1 of 7 terms read as prose" in caplog.text


def test_long_and_dotted_terms_are_no_prose():
    terms = [
        "St. Louis Encephalitis",
        "Congenital, Hereditary, and Neonatal Diseases and Abnormalities",
        "Samsung Electronics Co. Ltd.",
        "깊은 바다",
        "주택 수요",
        "慢性阻塞性肺疾病",
    ]
    assert list(filter(is_prose, terms)) == []
