import pytest
from helpers import approximately, example, example_items, hanlex
from torchless import predictions_without_torch

from hanlex import fit, load
from hanlex.core.errors import HanlexError
from hanlex.models.tasks.dialog.faq_index import FaqIndex
from hanlex.models.tasks.dialog.runner import DialogRunner

TALK = ["I have a headache and a fever", "please book that", "where can I park my car?", "2027-01-05", "after lunch"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dialog")
    fit("dialog/linear", example("dialog", "train"), out=folder / "run").export(folder / "bundle", onnx=True)
    return folder


def test_a_fresh_process_takes_the_checkpoints_turns_without_torch(folder):
    model, items, state = load(folder / "run"), [], None
    for said in TALK:
        items.append({"text": said, "state": state})
        state = model.predict(items[-1:])[0]["state"]
    items += ["", *example_items(model)]
    assert predictions_without_torch(folder / "bundle", items) == approximately(model.predict(items))


def test_a_chat_with_the_bundle_is_that_with_the_checkpoint(folder):
    bundle, run = (hanlex("chat", folder / name, stdin="\n".join(TALK).encode()).out for name in ("bundle", "run"))
    assert bundle == run
    assert "Parking is behind the east wing." in bundle


def test_the_faq_is_ranked_as_its_search_ranks_it(folder):
    method = load(folder / "run").module
    entries = [(name, " ".join(entry)) for name, one in method.manager.design.services.items() for entry in one.faq]
    assert entries
    for service, text in entries:
        for question in (text, *text.split(), "xyzzy"):
            hits = [hit.split() for hit in method.faq[0].predict_for_scoring([question], 100)[0].ids]
            expected = next((int(number) for name, number in hits if name == service), None)
            assert method.faq_index().best_entry(service, question) == expected


def test_export_refuses_a_runner_that_replies_otherwise(folder, tmp_path, monkeypatch):
    def without_weights(runner) -> FaqIndex:
        return runner._faq[0]._replace(weights=0 * runner._faq[0].weights)

    monkeypatch.setattr(DialogRunner, "faq_index", without_weights)
    with pytest.raises(HanlexError, match="does not give the model's results"):
        load(folder / "run").export(tmp_path / "bundle")
