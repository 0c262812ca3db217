import pytest
from helpers import example, example_items
from torchless import predictions_without_torch

from hanlex import fit, load
from hanlex.core.errors import HanlexError
from hanlex.models.tasks.hanja.runner import HanjaRunner

pytestmark = pytest.mark.xdist_group("hanja")
TEXTS = ["", "경제정책은", "우리는 나무 아래에서 한국문화를 공부했다", "學校에서 歷史를 배운다", "사고학교사고"]


@pytest.fixture(scope="module", params=[True, False])
def model(request):
    return fit("hanja/hybrid", example("hanja", "train"), model={"context": request.param})


def test_a_fresh_process_gives_exactly_the_checkpoints_results_without_torch(model, tmp_path):
    model.export(tmp_path / "bundle")
    texts = TEXTS + example_items(model)
    assert predictions_without_torch(tmp_path / "bundle", texts) == model.predict(texts)


def test_settings_given_to_export_reach_the_runner(model, tmp_path):
    model.export(tmp_path / "plain")
    (glossary := tmp_path / "glossary.tsv").write_text("학교\t鶴橋\n", encoding="utf-8")
    load(tmp_path / "plain", glossary=glossary, gloss=True).export(tmp_path / "glossed")
    bundle = load(tmp_path / "glossed")
    assert (bundle.runtime, bundle.predict(["학교"])[0]["output"]) == ("numpy", "학교(鶴橋)")


def test_export_refuses_a_runner_that_spells_otherwise(model, tmp_path, monkeypatch):
    search = HanjaRunner._paths

    def unlikely(runner, words):
        paths = search(runner, words)
        return paths._replace(scores=paths.scores - 100)

    monkeypatch.setattr(HanjaRunner, "_paths", unlikely)
    with pytest.raises(HanlexError, match="does not give the model's results"):
        model.export(tmp_path / "bundle")
