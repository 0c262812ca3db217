import math

import networkx
import pytest
import rdflib
import torch
from helpers import example, hanlex, refusal

from hanlex import fit
from hanlex.data.records.term_links import Link
from hanlex.eval.tasks.taxonomy import judge
from hanlex.models.layers.hits import hits
from hanlex.models.tasks.taxonomy.term_measures import TermMeasures

CORPUS = [
    "Doctors treat the chronic disease. A rare disease is here. "
    "They study a severe disease and mild diabetes mellitus.",
    "Doctors treat severe diabetes mellitus. It is a chronic disease.",
    "They study the rare Wolfram syndrome. A rare Wolfram syndrome is a disease.",
]
TERMS = ["disease", "Diabetes Mellitus", "Diabetes Mellitus, Insulin-Dependent", "Wolfram syndrome"]


def test_specificity_by_structure_and_by_modifiers():
    model = fit("specificity/compositional", TERMS, unlabelled=CORPUS)
    rows = {row["term"]: row for row in model.predict(TERMS)}
    assert rows[TERMS[2]]["head"] == TERMS[1]
    assert rows[TERMS[2]]["specificity"] > rows[TERMS[1]]["specificity"] > rows[TERMS[0]]["specificity"]
    model.module.adjust({"compositional": 0.0})
    values = {row["term"]: row["specificity"] for row in model.predict(TERMS)}
    entropies = [1.5 * math.log(2), math.log(2), None, 0]
    assert [values[term] for term in TERMS] == pytest.approx(
        [own if own is None else 1 - own / (entropies[0] + 1) for own in entropies], abs=1e-4
    )


def test_a_tie_is_wrong_and_a_term_with_no_value_is_not_covered():
    model = fit("specificity/contextual", TERMS, unlabelled=CORPUS)
    edges = [(TERMS[3], TERMS[1]), (TERMS[2], TERMS[1]), ("Wolfram Syndromes", TERMS[3])]
    assert [model.evaluate(edges)["metrics"][name] for name in ("precision", "coverage")] == pytest.approx(
        [1 / 2, 2 / 3]
    )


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
    assert parents == dict(zip(terms[1:], [terms[at] for at in (0, 1, 2, 2, 1, 0)], strict=True))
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


def test_hits_agrees_with_networkx_on_two_graphs_at_once():
    torch.manual_seed(0)
    weights = torch.rand(2, 5, 5)
    graph, source, target = (weights > 0).nonzero().T
    authorities, hubs = hits(5 * graph + source, 5 * graph + target, weights.flatten(), torch.arange(10) // 5)
    for number, own in enumerate(weights):
        expected = networkx.hits(networkx.DiGraph(own.numpy()))
        for found, wanted in zip((hubs, authorities), expected, strict=True):
            assert found.view(2, 5)[number].tolist() == pytest.approx(list(wanted.values()), abs=1e-4)


# The paper's figure is lost from our copy. These categories are rebuilt from the names and counts in its text.
PIONEER = {
    "1973 in space exploration": ["1973 in technology", "1970s in space exploration", "Years in space exploration"],
    "1973 in technology": ["1973", "Years in technology"],
    "1970s in space exploration": ["Space exploration", "1970s"],
    "Extraterrestrial probes": ["Space probes"],
    "Inactive extraterrestrial probes": ["Extraterrestrial probes"],
    "Jupiter spacecraft": ["Jupiter", "Spacecraft"],
    "Pioneer program": ["NASA probes", "NASA programs"],
    "Radio frequency propagation": ["Radio technology"],
    "Saturn spacecraft": ["Saturn", "Spacecraft"],
    "Spacecraft escaping the Solar System": ["Spacecraft", "Solar System"],
}


def test_pioneer_11_is_a_spacecraft_by_hits_and_not_by_counting():
    graph = [(child, parent) for child, parents in PIONEER.items() for parent in parents]
    links = [
        {"page": "Pioneer 11", "category": category} for category in PIONEER.keys() - {parent for _, parent in graph}
    ]
    assert len(links) == 7

    def ranked(**settings):
        return [
            row["parent"]
            for row in sorted(fit("isa/intrinsic", graph, model=settings).predict(links), key=lambda row: -row["score"])
        ]

    assert ranked(scorer="counting", impact=False)[0] == "1973 in space exploration"
    assert all("spacecraft" in category.lower() for category in ranked()[:3])


@pytest.mark.parametrize(
    ("settings", "link", "expected"),
    [
        ({"rule": "head"}, {"child": "Sailing ships", "parent": "Ships of Korea"}, True),
        ({"rule": "ponzetto"}, {"child": "Crime comics", "parent": "Crimes"}, False),
        ({"rule": "ponzetto"}, {"child": "Ferries", "parent": "Ships"}, True),
        ({}, {"page": "Titanic", "category": "Ocean liners"}, True),
        ({"roles": True}, {"page": "Cristiano Ronaldo", "category": "La Liga footballers"}, False),
        ({}, {"page": "Titanic", "category": "1912 in transport"}, False),
    ],
)
def test_the_rules(settings, link, expected):
    assert fit("isa/rules", [link], model=settings).predict([link])[0]["is_a"] == expected
