from functools import cache

import pytest
import torch
from fastapi.testclient import TestClient
from helpers import ROOT, example, hanlex, refusal

from hanlex import fit, load
from hanlex.data.resources.hownet import read_hownet
from hanlex.models.layers.pattern_tree import alignment_scores
from hanlex.models.layers.trie import Trie
from hanlex.models.tasks.dialog.domain_ontology import Ontology, operative_words
from hanlex.serving.app import create_app

SERVICES = example("dialog", "train")
TALK = [
    (
        "I have a headache and a fever",
        "For headache, fever, go to internal medicine. Say so if you would like to book.",
    ),
    ("please book that", "Which day suits you?"),
    ("where can I park my car?", "Parking is behind the east wing. Which day suits you?"),
    ("2027-01-05", "In the morning or the afternoon?"),
    ("after lunch", "You are booked: internal medicine, 2027-01-05, afternoon."),
    ("book the dentist", "Which day suits you?"),
    ("never mind", "All right. What else can I do for you?"),
]


@pytest.fixture(scope="module", params=["linear", "ontology"])
def run(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dialog") / "run"
    fit(
        f"dialog/{request.param}", SERVICES, out=folder, model={"hownet": "none"} if request.param == "ontology" else {}
    )
    return folder


def test_a_chat_infers_shares_and_resumes(run):
    assert hanlex("chat", run, stdin="".join(f"{said}\n" for said, _ in TALK).encode()).out.splitlines() == [
        reply for _, reply in TALK
    ]


def test_over_http_the_client_holds_the_state(run):
    with TestClient(create_app({"clinic": load(run)})) as client:
        state = None
        for said, reply in TALK:
            (result,) = client.post(
                "/v1/models/clinic/predict", json={"inputs": [{"text": said, "state": state}]}
            ).json()["results"]
            state = result["state"]
            assert result["reply"] == reply
        for state in ({"service": "taxi"}, {"asked": "day"}, {"service": "faq", "asked": "day"}):
            assert (
                client.post(
                    "/v1/models/clinic/predict", json={"inputs": [{"text": "Monday", "state": state}]}
                ).status_code
                == 422
            )


def test_rows_from_a_table_and_free_text(tmp_path):
    (tmp_path / "rooms.csv").write_text("room,size\nA,small\nB,large\n")
    (tmp_path / "rooms.yaml").write_text(
        "slots:\n  size: {ask: 'Size?', values: [small, large, huge]}\n  name: {ask: 'Name?'}\nservices:\n"
        "  room: {examples: [reserve a room], needs: [size, name], rows: rooms.csv, reply: '{room} for {name}'}\n"
        "  bye: {examples: [goodbye], reply: Bye.}\n"
    )
    fit("dialog", tmp_path / "rooms.yaml", out=tmp_path / "run")
    talk = b"reserve a large room\nthe choir\nreserve a room\nany\nus\nreserve a huge room\nus\n"
    replies = ["Name?", "B for the choir", "Size?", "Name?", "A for us", "Name?", "Sorry, I found nothing that fits."]
    assert hanlex("chat", tmp_path / "run", stdin=talk).out.splitlines() == replies


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("needs: [symptoms]", "needs: [age]", "the slot age"),
        ("{time}.", "{hour}.", "{hour}"),
        ("many:", "meny:", 'found "meny"'),
    ],
)
def test_a_faulty_service_is_named(old, new, message, tmp_path):
    (path := tmp_path / "services.yaml").write_text(SERVICES.read_text().replace(old, new))
    assert message in refusal("data", "check", path, "--task", "dialog")


def test_alignment_follows_the_papers_recurrence():
    torch.manual_seed(0)
    patterns, lengths, tree = [[0, 1, 2], [0, 1], [2], [0, 2, 2, 1]], [5, 2, 1], Trie()
    similarities = torch.rand(3, 3, 5)
    tree.hold(patterns)

    @cache
    def best(row, number, i, j):
        before = [best(row, number, a, b) for a, b in ((i - 1, j - 1), (i - 1, j), (i, j - 1)) if min(a, b) >= 0]
        return max(before, default=0) + float(similarities[patterns[number][i], row, j])

    expected = [
        [
            best(row, number, len(pattern) - 1, size - 1) / (len(pattern) + size - 1)
            for number, pattern in enumerate(patterns)
        ]
        for row, size in enumerate(lengths)
    ]
    assert torch.allclose(
        alignment_scores(tree, similarities, torch.tensor(lengths)), torch.tensor(expected), atol=1e-5
    )


def test_the_ontology_is_cut_by_contrast():
    words = operative_words([["doctor", "day"], ["fever", "车", "汽车"]], [["day"], ["day", "ship"]])
    assert words == ["doctor", "fever", "车", "汽车"]
    ontology = Ontology.cut(words, read_hownet(ROOT / "tests" / "examples" / "hownet"))
    assert "ship" not in ontology.concepts
    assert dict(ontology.similar("physician"))["doctor"] == dict(ontology.similar("surgeon"))["doctor"] == 0.5
    assert dict(ontology.similar("车"))["汽车"] == 0.5
