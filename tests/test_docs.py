"""The Python in the docs runs."""

import doctest
import re
import sys
from types import ModuleType

import pytest
import yaml
from helpers import ROOT, example

import hanlex
from hanlex.models import registry


def blocks(page, language):
    return re.findall(f"(?s)```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"))


def test_the_python_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    first, *others = blocks("python.md", "python")
    exec(first, names)
    assert names["model"].predict(["Roma"])[0]["output"] == "로마"
    pytest.importorskip("spacy")
    exec("\n".join(others), names)
    assert names["frame"]["guess"][:4].tolist() == ["1", "0", "1", "0"]
    assert names["nlp"]("a good film").cats["1"] > 0.5


@pytest.mark.parametrize(("place", "entry"), [("tasks.transliterate.lookup", "Lookup"), ("lookup", "lookup:Lookup")])
def test_a_method_added_as_described_trains_exports_and_loads(place, entry, tmp_path, monkeypatch):
    module = ModuleType(f"hanlex.models.{place}")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    exec(blocks("adding-a-method.md", "python")[0], vars(module))
    (tmp_path / "transliterate").mkdir()
    (tmp_path / "transliterate" / "lookup.yaml").write_text(blocks("adding-a-method.md", "yaml")[0])
    monkeypatch.setattr("hanlex.models.registry.files", lambda package: tmp_path)
    monkeypatch.setitem(registry.METHODS, "transliterate/lookup", entry)

    hanlex.fit("transliterate/lookup", example("transliterate", "train")).export(tmp_path / "bundle")
    assert hanlex.load(tmp_path / "bundle").predict(["anna"])[0]["output"] == "안나"


@pytest.mark.parametrize(
    ("page", "method", "setting", "task"),
    [
        ("word-units.md", "segment/word-units", "rules", "segment"),
        ("chunking.md", "chunk/rules-memory", "rules", "ner"),
    ],
)
def test_the_rule_files_shown_are_read(page, method, setting, task, tmp_path):
    (tmp_path / "rules.yaml").write_text(blocks(page, "yaml")[0], encoding="utf-8")
    model = hanlex.fit(method, example(task, "train"), model={setting: tmp_path / "rules.yaml"})
    assert model.module.get_extra_state()["rules"] == yaml.load(blocks(page, "yaml")[0], yaml.BaseLoader)


def test_the_templates_shown_train_a_model(tmp_path):
    (tmp_path / "mine.yaml").write_text(blocks("sequence-models.md", "yaml")[0], encoding="utf-8")
    assert len(hanlex.fit(tmp_path / "mine.yaml", example("ner", "train")).module.features.templates) == 8


@pytest.mark.parametrize("module", [hanlex.api, hanlex.model])
def test_the_examples_in_the_public_docstrings(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testmod(module, extraglobs={"hanlex": hanlex})
    assert attempted and not failed


def test_the_example_of_a_changing_index(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(blocks("indexes.md", "python")[0], names := {})
    assert [hits.ids.tolist() for hits in names["hanlex"].load("runs/drinks").retrieve(["tea", "wine"])] == [["b"], []]
