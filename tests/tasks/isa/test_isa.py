import networkx
import pytest
import torch

from hanlex import fit
from hanlex.models.layers.hits import hits


def test_hits_agrees_with_networkx_on_two_graphs_at_once():
    torch.manual_seed(0)
    weights = torch.rand(2, 5, 5)
    graph, source, target = (weights > 0).nonzero().T
    authorities, hubs = hits(5 * graph + source, 5 * graph + target, weights.flatten(), torch.arange(10) // 5)
    for number, matrix in enumerate(weights):
        expected = networkx.hits(networkx.DiGraph(matrix.numpy()))
        for actual, wanted in zip((hubs, authorities), expected, strict=True):
            assert actual.view(2, 5)[number].tolist() == pytest.approx(list(wanted.values()), abs=1e-4)


# The paper's example, reconstructed from the category names and counts in its text.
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
