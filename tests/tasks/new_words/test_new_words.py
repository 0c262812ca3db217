"""Tsai, Sung and Hsu's checks, and the chain of agents."""

import pytest
import torch
from helpers import example, hanlex, refusal
from span_helpers import cut

from hanlex import fit
from hanlex.models.tasks.new_words.confirmation_checks import confirm
from hanlex.models.tasks.new_words.evidence import Dictionary, Evidence
from hanlex.text.repeats import Clauses, Repeat

DICTIONARY = {
    "电脑": "noun",
    "公司": "noun",
    "研究": "noun verb",
    "研究生": "noun",
    "生命": "noun",
    "因为": "function",
    "台": "classifier",
}


@pytest.mark.parametrize(
    ("text", "clause", "times", "code"),
    [
        ("电脑公司", "{}", 3, "K2"),
        ("研究公司", "{}", 3, "K4"),  # a word of two classes fits no pattern
        ("公司电脑", "{}", 3, "K1"),
        ("电脑新公司", "{}", 3, "K3"),
        ("电脑", "{}", 3, "K4"),  # left out of the dictionary
        ("网红", "{}研究生命", 10, "K5"),
        ("网红", "{}研究生命", 9, "D5"),
        ("因为电脑", "{}", 3, "D1"),
        ("电脑的公司", "{}", 3, "D2"),
        ("的电脑", "{}", 3, "D2"),
        ("公司三", "{}", 3, "D6"),
        ("5公司", "{}", 3, "D7"),
        ("台电脑", "{}", 3, "D8"),
        ("电脑☆", "{}", 3, "D9"),
    ],
)
def test_each_confirmation_code(text, clause, times, code):
    clauses = Clauses([clause.format(text)] * times)
    repeat = Repeat(text, clauses.bounds[:-1], times, times)
    evidence = Evidence(Dictionary(DICTIONARY), clauses, 10, torch.as_tensor)
    evidence.look_at_clauses([repeat], 30)
    assert confirm(repeat, evidence, {"公司", "电脑"} if code == "K1" else (), 10) == code


def test_run_finds_words_that_then_serve_as_a_user_dictionary(tmp_path):
    corpus = (
        "".join(f"{before}氪金侠{after}。\n" for before, after in zip("我你他她", "来去走跑", strict=True))
        + "的猫\n吃的猫\n的猫叫\n"
    )
    table = hanlex("run", "new-words/confirm", "-", stdin=corpus.encode()).out
    assert [line.split("\t")[:4] for line in table.splitlines()[1:]] == [
        ["氪金侠", "4", "True", "K4"],
        ["的猫", "3", "False", "D2"],
    ]
    (tmp_path / "new.tsv").write_text(table, encoding="utf-8")
    model = fit("segment/longest-match", example("segment", "train"), model={"user_dictionary": tmp_path / "new.tsv"})
    assert cut(model, "氪金侠的猫") == "氪金侠|的|猫"
    assert "learns from labels" in refusal("run", "segment", example("segment", "train"))


def test_a_later_agent_confirms_what_an_earlier_one_did_not():
    model = fit(
        "new-words/confirm",
        [["电脑", "公司"]],
        model={"agents": ["confirm", "frequency"], "enough": 4, "checks": "no-patterns"},
    )
    rows = model.predict(["的猫"] * 4 + ["网红", "电脑", "的狗"] * 3)
    assert [(row["word"], row["agent"], row["code"]) for row in rows] == [
        ("的猫", "frequency", "K5"),
        ("网红", "confirm", "K4"),
        ("电脑", "dictionary", "K0"),
        ("的狗", "frequency", "D0"),
    ]


@pytest.mark.parametrize(
    ("text", "times", "codes"),
    [
        ("电脑公司", 3, ["K2", "K2", "K7"]),
        ("研究公司", 3, ["D4", "K4", "K7"]),
        ("研究公司", 10, ["K5", "K4", "K7"]),
        ("因为电脑", 3, ["D1", "D1", "K7"]),
        ("的电脑", 10, ["D2", "D2", "D2"]),
    ],
)
def test_a_rare_pair_must_fit_a_pattern_of_parts_of_speech(text, times, codes):
    clauses = Clauses([text] * times)
    repeat = Repeat(text, clauses.bounds[:-1], times, times)
    evidence = Evidence(Dictionary(DICTIONARY), clauses, 10, torch.as_tensor)
    evidence.look_at_clauses([repeat], 30)
    assert [confirm(repeat, evidence, (), 10, checks) for checks in ("all", "no-patterns", "filters")] == codes
