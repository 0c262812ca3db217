import pytest
from helpers import example

import hanlex
from hanlex.models.transduction.unit_model import UnitModel, UnitSettings


@pytest.mark.parametrize(
    ("learner", "view", "window"), [("tree", "interpolated", 1), ("memory", "phoneme", 2), ("maxent", "grapheme", 5)]
)
def test_each_learner_and_view_of_the_correspondence_model(small_dictionary, tmp_path, learner, view, window):
    train = example("transliterate", "train")
    settings = {"learner": learner, "view": view, "window": window, "pronunciations": small_dictionary, "cutoff": 1}
    model = hanlex.fit("transliterate/correspondence", train, out=tmp_path, model=settings)
    assert model.evaluate(train)["metrics"]["accuracy"] > (0.3 if learner == "tree" else 0.8)
    assert hanlex.load(tmp_path).predict(["marco", "zzyzx"]) == model.predict(["marco", "zzyzx"])


def test_the_first_alignments_are_those_of_lin_wu_and_changs_table():
    model = UnitModel(UnitSettings(longest_unit=6, passes=1, initial_weight=0.5))
    matches, _ = model._similarities(["nayyar"], ["納雅"])
    assert [matches[0, 2, 2, 0].exp().item(), matches[0, 5, 2, 1].exp().item()] == pytest.approx([0.8, 0.8])
    aligned = model.align([("nayyar", "納雅"), ("kalam", "卡藍"), ("rivard", "里瓦德"), ("hitler", "希特勒")])
    assert ["-".join(unit.source for unit in units) for units in aligned[1:]] == ["ka-lam", "ri-var-d", "hi-t-ler"]


@pytest.mark.parametrize("columns", ["1,2", "2,1"])
def test_one_unit_model_goes_both_ways(columns):
    model = hanlex.fit("transliterate/units", example("mine-names", "train"), data={"columns": columns})
    forward, back = model.predict(["Marlos", "托马斯·克拉克"])
    assert forward["output"] == "马洛斯"
    assert "thomas clark" in [candidate["text"] for candidate in back["candidates"]]
