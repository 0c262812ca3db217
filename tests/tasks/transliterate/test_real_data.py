"""Floors on dev, a little under what is measured, to catch a loss of accuracy."""

import pytest

import hanlex


def dev_accuracy(folder, method, **options):
    model = hanlex.fit(f"transliterate/{method}", folder / "train.tsv.gz", folder / "dev.tsv.gz", **options)
    return model.card.dev_scores["accuracy"]


@pytest.mark.parametrize(("name", "floor"), [("translit-en-ko", 0.585), ("translit-en-zh", 0.69)])
def test_joint_ngram(data_sets, name, floor):
    assert dev_accuracy(data_sets(name), "joint-ngram") > floor


def test_a_short_training_of_the_hybrid_is_well_above_the_joint_ngram(data_sets):
    assert dev_accuracy(data_sets("translit-en-ko"), "hybrid", model={"epochs": 3, "hidden_size": 64}) > 0.63


def test_rules(data_sets):
    assert dev_accuracy(data_sets("translit-en-ko"), "rules") > 0.48


def test_hanja(data_sets):
    folder = data_sets("hanja-ko")
    assert hanlex.fit("hanja", folder / "train.tsv.gz", folder / "dev.tsv.gz").card.dev_scores["accuracy"] > 0.70
