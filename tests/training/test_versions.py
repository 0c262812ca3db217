from importlib import metadata

import pytest
from helpers import example, hanlex

from hanlex import fit


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("ner/crf", {"kiwipiepy", "kiwipiepy_model"}),
        ("wsd/maxent", {"textblob", "wordnet"}),
        ("classify/linear", set()),
    ],
)
def test_the_card_names_what_the_results_depend_on(name, expected):
    versions = fit(name, example(name, "train")).card.versions
    assert expected <= set(versions) and bool(versions) == bool(expected)
    assert all(version == ("3.0" if key == "wordnet" else metadata.version(key)) for key, version in versions.items())


def test_loading_warns_of_another_version(tmp_path, monkeypatch):
    fit("ner/crf", example("ner", "train"), out=tmp_path / "run").export(tmp_path / "bundle")
    assert hanlex("predict", tmp_path / "bundle", "--text", "서울").err == ""
    installed, version = metadata.version("kiwipiepy"), metadata.version
    monkeypatch.setattr(metadata, "version", lambda name: "0.1" if name == "kiwipiepy" else version(name))
    for model in ("run", "bundle"):
        warning = hanlex("predict", tmp_path / model, "--text", "서울").err
        assert f"trained with kiwipiepy {installed}, but 0.1 is installed" in warning
