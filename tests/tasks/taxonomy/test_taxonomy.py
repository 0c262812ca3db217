import pytest
import rdflib
import torch
from helpers import example, hanlex, refusal
from medical_terms import CORPUS, TERMS

from hanlex import fit
from hanlex.data.records.term_links import Link
from hanlex.eval.tasks.taxonomy import judge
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
