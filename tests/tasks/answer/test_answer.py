import json
import math
import re

import pytest
import torch
from helpers import example, refusal

import hanlex
from hanlex.data.resources.hownet import HowNet, features_of
from hanlex.models.layers.shortest_paths import distances_from
from hanlex.models.tasks.answer.causal_paths.connectability import Connectability
from hanlex.models.tasks.answer.descriptive.description_patterns import (
    TYPES,
    analysed_question,
    read_description_patterns,
)
from hanlex.models.tasks.answer.why.cause_patterns import causes_in, read_cause_patterns

DOCUMENTS, HOWNET = example("answer", "train"), example("answer/causal-paths", "train")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Since their enemies had been destroyed, they sent back their army.",
            [("they sent back their army", "their enemies had been destroyed")],
        ),
        ("Since that day, the flowers had spread all over the hill.", []),
        ("They shut the pipeline to check the valves.", [("They shut the pipeline", "check the valves")]),
        ("They went to town and wanted to sleep.", []),
        ("She wept, for the bird was dead.", [("She wept", "the bird was dead")]),
        ("She waited for the bus.", []),
        ("Therefore, the sky is blue.", [("the sky is blue", "")]),
        ("비가 왔기 때문에 길이 젖었다.", [("길이 젖었다", "비가 왔기")]),
    ],
)
def test_events_and_reasons(text, expected):
    assert [cause[:2] for cause in causes_in([text], read_cause_patterns("causes")[0])[0]] == expected


def test_the_papers_scores_and_its_fallback():
    scores = {"own": 0.0, "before": 0.5, "after": 0.5, "context": 0.0}
    model = hanlex.fit("answer/why", DOCUMENTS, model=scores | {"by_document": False, "min_relevance": 0.0})
    sky, dusk, ostrich = model.predict(
        ["Why is the sky blue?", "Why is the sky red at dusk?", "Why can't ostriches fly?"]
    )
    assert (sky["candidates"][0]["id"], sky["candidates"][0]["score"]) == ("sky#0", 1)
    assert (dusk["output"], dusk["candidates"][0]["score"]) == (
        "the light crosses more air",
        pytest.approx(0.5 + 0.971 / 2),
    )
    assert {candidate["id"]: candidate["score"] for candidate in ostrich["candidates"][:2]} == {
        "ostrich#0": 0.5,
        "ostrich#2": 0.5,
    }
    assert not model.predict([{"question": "Why is the sky blue?", "document": "cold"}])[0]["candidates"]


def test_questions_with_answers_teach_the_ranking():
    taught = [{"question": "Why can't ostriches fly?", "document": "ostrich", "answer_sentences": [2]}] * 30
    assert hanlex.fit("answer/why", DOCUMENTS).evaluate(taught)["metrics"]["top1"] == 0
    assert hanlex.fit("answer/why", DOCUMENTS, taught).evaluate(taught)["metrics"]["top1"] == 1


def test_the_index_unit_and_the_question_of_the_papers_figures():
    model = hanlex.fit("answer/descriptive", DOCUMENTS)
    (unit,) = (row for row in model.table() if row["type"] == "METHOD")
    assert (unit["title"], unit["value"], unit["v_title"]) == ("Cold", "washing your hands often", "")
    assert "prevent" in unit["determine_word"].split()
    assert unit["clue_words"].startswith("wash hand")
    kind, asked = analysed_question("How can we prevent a cold?", read_description_patterns("descriptions")[1])
    assert (kind, asked.name, asked.determiner) == ("METHOD", "cold", "prevent")
    assert model.predict(["How can we prevent a cold?"])[0]["output"] == "washing your hands often"


def test_each_of_the_ten_types_is_found():
    sentences = [
        "A tsunami is a large wave.",
        "The air bladder functions to maintain buoyancy.",
        "The kinds of coins are cents, dimes and quarters.",
        "The method of filing is sorting by date.",
        "The sea horse is characterized by an upright position.",
        "An automobile is used for land transport.",
        "A flood is often caused by rain.",
        "An automobile is composed of wheels and an engine.",
        "Osmosis is the principle of transfer through a membrane.",
        "The Achilles tendon is named after a Greek hero.",
    ]
    units = {(row["id"], row["type"]) for row in hanlex.fit("answer/descriptive", sentences).table()}
    assert units >= {(f"{number}#0", kind) for number, kind in enumerate(TYPES, 1)}


def test_a_question_in_a_document_is_no_answer():
    model = hanlex.fit("answer/descriptive", ["What causes rust? Rust is caused by damp air."])
    assert [candidate["text"] for candidate in model.predict(["What causes rust?"])[0]["candidates"]] == ["damp air"]


def test_the_is_a_filter():
    sentences = ["Duties are taxes that people pay for importing goods.", "Duties are high this year."]
    assert [row["id"] for row in hanlex.fit("answer/descriptive", sentences).table()] == ["1#0"]
    assert len(hanlex.fit("answer/descriptive", sentences, model={"is_a": False}).table()) == 2


def test_patterns_are_learned_and_united(tmp_path):
    marked = [
        {"text": f"[X:a {noun}] {verb} [Y:some {noun} thing]", "type": "DEFINITION"}
        for verb in ("denotes", "signifies")
        for noun in "bcd"
    ]
    (path := tmp_path / "examples.jsonl").write_text("\n".join(map(json.dumps, marked)))
    model = hanlex.fit("answer/descriptive", ["Entropy signified disorder."], model={"examples": str(path)})
    assert [(row["pattern"], row["value"]) for row in model.table()] == [("X denotes|signifies Y", "disorder")]


def test_the_similarities_of_the_papers_examples():
    chain = ["entity", "thing", "physical", "animate", "AnimalHuman", "human"]
    parents = dict(zip(chain[1:], chain, strict=False)) | {"money": "thing", "earn": "event", "cure": "event"}
    doctor, patient, money = "human,*cure,#earn", "human,$cure", "money,$earn"
    links = Connectability(HowNet({word: [["N", word]] for word in (doctor, patient, money)}, parents))
    assert links.path_similar(doctor, patient) == pytest.approx(0.857, abs=1e-3)
    assert (links.path_similar(money, "earn"), links.feature_similar(money, "earn")) == (0, 1)
    assert (links.feature_similar("cure", money), links.inverse_similar("cure", doctor)) == (0.5, 1)
    assert links.inverse_similar("cure", money) < links.sister_similar("cure", money) == 1


def test_paths_switch_roles_and_are_counted():
    model = hanlex.fit("answer/causal-paths", HOWNET)
    cured, earned = model.predict(["医生为什么医治病人？", "医生为什么赚钱？"])
    assert cured["output"] == "医生 ~ *cure ~ $cure ~ 病人"
    assert earned["output"] == "医生 ~ #occupation ~ occupation ~ 职业 ~ *earn ~ $earn ~ 钱"
    glossary = model.module.connectability.net.glossary
    sememes = {
        definition: {feature.sememe for feature in features_of(definition)}
        for senses in glossary.values()
        for _, definition in senses
    }
    doctor, patient = (sememes[glossary[word][0][1]] for word in ("医生", "病人"))
    assert cured["paths"][:2] == [
        len(doctor & patient),
        sum(len(doctor & word_sememes) * len(word_sememes & patient) for word_sememes in sememes.values()),
    ]


def test_the_papers_questions_on_the_real_glossary(data_sets):
    model = hanlex.fit("answer/causal-paths", data_sets("lexicon-hownet"))
    paid, read = (result["output"] for result in model.predict(["病人为什么付钱？", "研究员为什么读教科书？"]))
    assert all(step in paid for step in ("医生", "#occupation", "earn"))
    assert "$study" in read
    reached = {row["concept"]: row["reached_in_1"] for row in model.table()}
    assert reached["cure|医治"] == sum(
        bool(re.search(r"(?<![\w^])[*$#@%?]?cure\|", word)) for word in model.module.connectability.words
    )


def test_shortest_paths_agree_with_floyd_and_warshall():
    torch.manual_seed(0)
    (sources, targets), costs = torch.randint(9, (2, 20)), torch.rand(20) + 0.1
    table = (
        torch.full((81,), math.inf).scatter_reduce(0, sources * 9 + targets, costs, "amin").view(9, 9).fill_diagonal_(0)
    )
    for middle in range(9):
        table = table.minimum(table[:, middle, None] + table[middle])
    starts = torch.tensor([0.0] + [math.inf] * 8)
    assert distances_from(starts, sources, targets, costs, 9)[0].tolist() == pytest.approx(table[0].tolist())


def test_each_method_names_the_source_that_it_needs(tmp_path):
    for method, source, remedy in (("why", HOWNET, "causal-paths"), ("causal-paths", DOCUMENTS, "HowNet")):
        assert remedy in refusal(
            "fit", "--config", f"answer/{method}", "--data.train", source, "--out", tmp_path / method
        )


def test_why_beats_bm25_on_the_stories(data_sets):
    folder = data_sets("why-fairytaleqa")
    model = hanlex.fit("answer/why", folder / "test.stories.jsonl.gz")
    assert model.evaluate(folder / "test.questions.jsonl.gz")["metrics"]["mrr"] > 0.598
