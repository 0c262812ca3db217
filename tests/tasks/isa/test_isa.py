import networkx
import pytest
import torch

from hanlex import HanlexError, fit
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
        settings |= {"dummy": True, "normalise": True}  # as in its Table 4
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


def verdicts(model, links):
    rows = {(row["child"], row["parent"]): row for row in model.predict(list(links))}
    return [rows[link]["is_a"] for link in links]


@pytest.fixture(scope="module")
def rules():
    return fit("isa/rules", [("Ferries", "Ships")])


def test_a_participle_ends_the_noun_phrase_and_a_noun_that_looks_like_one_does_not(rules):
    heads = {
        "Computer programming": "programming",
        "Computer programming in Korea": "programming",
        "Shipping": "shipping",
        "Systems engineering": "engineering",
        "Raised flower bed": "bed",
        "Ships built in Korea": "ship",
        "Countries visited": "country",
        "People working in finance": "people",
        "Spacecraft escaping the Solar System": "spacecraft",
    }
    assert {row["parent"]: row["head"] for row in rules.predict([("Things", name) for name in heads])} == heads


@pytest.mark.parametrize(
    ("child", "classes", "others"),
    [
        ("熊猫", ["哺乳动物", "濒危物种"], ["四川", "动物学", "熊猫保护"]),
        ("鋼琴", ["樂器", "琴"], ["教育", "三角鋼琴"]),
        ("고양이", ["포유류", "동물들"], ["수의학", "이집트", "운전"]),
        ("수성 (행성)", ["행성"], ["천문학"]),
        ("Paris", ["Cities in France", "city"], ["France", "Rivers of France"]),
        ("dog", ["animal"], ["food"]),
    ],
)
def test_a_class_is_told_from_a_name_a_field_and_an_activity(rules, child, classes, others):
    links = [(child, parent) for parent in classes + others]
    assert verdicts(rules, links) == [True] * len(classes) + [False] * len(others)


def test_links_that_the_rules_cannot_read_get_a_warning(rules, caplog):
    rules.predict([("熊猫", "哺乳动物")])
    assert not caplog.text
    rules.predict([("Кошки", "Животные"), ("猫", "ペット")])
    assert "English, Chinese and Korean" in caplog.text
    links = [(f"熊猫{number}", "哺乳动物") for number in range(50)]
    fit("isa/rules", links, model={"lexicon": False}).predict(links)
    assert "Only 0 of 50 links" in caplog.text


def test_learned_keeps_the_rule_without_labels_and_takes_its_flags():
    links = [("Ferries", "Ships"), ("Ferries", "Shipping")]
    assert verdicts(fit("isa/learned", links), links) == [True, False]
    assert verdicts(fit("isa/learned", links, model={"rule": "head"}), links) == [False, False]


@pytest.mark.parametrize("method", ["learned", "transformer"])
def test_labels_overrule_the_rule_either_way(rules, pretrained, method):
    labels = {"音乐": "false", "运动": "true", "乐器": "true", "物理学": "false"}
    train = [(child, *label) for child in ("钢琴", "吉他", "小号", "琵琶", "二胡") for label in labels.items()]
    model = fit(f"isa/{method}", train, model={"pretrained": str(pretrained)} if method == "transformer" else {})
    links = [("长笛", parent) for parent in labels]
    assert verdicts(rules, links) == [True, False, True, False]
    assert verdicts(model, links) == [False, True, True, False]


def test_the_transformer_asks_for_labels():
    with pytest.raises(HanlexError, match="both true and false"):
        fit("isa/transformer", [("Ferries", "Ships", "true")])
