import math

import numpy as np
import pytest
import torch
from helpers import hanlex
from scipy.cluster.hierarchy import linkage

from hanlex import fit
from hanlex.models.layers.agglomeration import agglomerate
from hanlex.models.tasks.terms.abbreviations import is_abbreviation
from hanlex.models.tasks.terms.hierarchy import domain_similarity
from hanlex.models.terminology.familiarity import familiarity
from hanlex.text.term_strings import TermKeys, Units


def column(model, texts, name="score"):
    return {row["term"].lower(): row[name] for row in model.predict(texts)}


def test_c_value_discounts_a_nested_phrase():
    text = "The basal cell carcinoma grew. " * 3 + "A basal cell divided. " * 2
    scores = column(fit("terms/c-value", [text]), [text])
    assert scores["basal cell carcinoma"] == pytest.approx(math.log2(4) * 3, abs=1e-3)
    assert scores["basal cell"] == pytest.approx(math.log2(3) * (5 - 3), abs=1e-3)


@pytest.mark.parametrize(
    ("text", "term"),
    [
        (
            "분산 데이터베이스는 여러 곳에 있다. 우리는 분산 데이터베이스를 쓴다. 분산 데이터베이스가 빠르다.",
            "분산 데이터베이스",
        ),
        ("卷积神经网络很有用。我们训练了卷积神经网络。这是卷积神经网络的结构。", "卷积神经网络"),
    ],
)
def test_terms_of_korean_and_chinese_need_no_training(text, term):
    assert hanlex("run", "terms", "-", "--format", "jsonl", stdin=text.encode()).records()[0]["term"] == term


def test_the_forms_of_a_term_share_a_row():
    text = "A rotor blade broke. The rotor blades were new. Two rotor blades fell."
    rows = hanlex("run", "terms", "-", "--format", "jsonl", stdin=text.encode()).records()
    (row,) = (row for row in rows if row["term"] in ("rotor blade", "rotor blades"))
    assert (row["term"], row["variants"], row["count"]) == ("rotor blades", "rotor blade", 3)


@pytest.mark.parametrize(("common", "technical"), [("people", "transistor"), ("사람", "항체"), ("时间", "晶体管")])
def test_general_words_are_more_familiar_than_technical_ones(common, technical):
    assert familiarity(common) > familiarity(technical) + 0.3


def test_wards_merges_are_scipys():
    vectors = torch.randn(12, 4, generator=torch.Generator().manual_seed(0))
    growth = 1 - agglomerate(vectors @ vectors.T, ward=True).similarities
    assert (2 * growth).sqrt().tolist() == pytest.approx(linkage(vectors.numpy(), "ward")[:, 2], abs=1e-3)


def test_the_papers_worked_examples():
    parents = {"chemistry": "C9", "chemical engineering": "C9", "C9": "C8", "C8": "root"}
    assert domain_similarity(parents, "chemistry", "chemical engineering") == 0.75
    assert is_abbreviation("ISO", "International Standardization Organization")
    assert not is_abbreviation("ISO", "national body")


def test_related_dictionaries_and_abbreviations_raise_a_term(tmp_path):
    lists = {
        "physics": "atom\nenergy\nphoton",
        "chemistry": "atom\nenergy\nsolvent",
        "cooking": "dough\noven",
        "baking": "oven\nyeast",
    }
    (tmp_path / "lists").mkdir()
    for name, text in lists.items():
        (tmp_path / "lists" / f"{name}.txt").write_text(text)
    text = "A photon, a solvent, the dough and a window. "
    text += "The graphical user interface (GUI) is new. A GUI helps. A lamp, a lamp."
    options = (
        "--model.dictionaries",
        tmp_path / "lists",
        "--model.domain",
        "physics",
        "--report",
        tmp_path / "report.html",
    )
    rows = {
        row["term"]: row
        for row in hanlex("run", "terms/hierarchy", "-", *options, "--format", "jsonl", stdin=text.encode()).records()
    }
    assert [rows[term]["dictionary"] for term in ("photon", "solvent", "dough", "window")] == pytest.approx(
        [1, 5 / 6, 2 / 3, 1 / 2], abs=1e-3
    )
    assert rows["GUI"]["frequency"] == rows["graphical user interface"]["frequency"] > rows["lamp"]["frequency"]
    assert rows["photon"]["score"] == pytest.approx(0.6 + 0.3 * rows["photon"]["frequency"], abs=1e-3)
    assert (tmp_path / "report.html").read_text(encoding="utf-8").count("<path") == 6


def test_loanwords_are_told_from_korean_words():
    text = "시스템, 컴퓨터, 프로토콜, 네트워크, 정보, 분산, 연구, 방법."
    weights = column(fit("terms/hierarchy", [text]), [text], "loanwords")
    assert [term for term in text.rstrip(".").split(", ") if weights[term]] == [
        "시스템",
        "컴퓨터",
        "프로토콜",
        "네트워크",
    ]


def test_repeated_strings_and_their_entropies():
    units = Units(["A language model of speech. The language model ran", "语言模型和语言模型。新语言"])
    entropies = {
        units.text(place, strings.size): units.entropies(strings)[:, group].tolist()
        for strings in units.repeats(2)
        for place, group in zip(strings.places, strings.groups, strict=True)
    }
    assert entropies["language model"] == entropies["语言模型"] == pytest.approx([math.log(2)] * 2)
    assert entropies["language"] == pytest.approx([math.log(2), 0])
    assert np.array_equal(units.counts(TermKeys(["语言", "Language Model"])).counts, [2, 3])


def test_a_term_inside_a_longer_one_can_be_left_uncounted():
    terms, units = TermKeys(["neural", "neural network", "network"]), Units(["a neural network", "network, neural"])
    assert units.counts(terms).ids.tolist() == [0, 1, 2, 0, 2]
    assert units.counts(terms, nested=False).ids.tolist() == [1, 0, 2]
