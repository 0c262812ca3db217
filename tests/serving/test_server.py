"""`hanlex serve`, as a process on loopback where that matters, and otherwise as an application."""

import asyncio
import itertools
import json
import re
import shutil
import signal
import socket
import subprocess
import threading

import httpx
import pytest
import schemathesis
from fastapi.testclient import TestClient
from helpers import example, refusal, serving
from hypothesis import HealthCheck, given, settings, strategies
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance, status_code_conformance

import hanlex
from hanlex.serving.app import create_app

pytestmark = pytest.mark.xdist_group("server")

PREDICT = "/v1/models/ner/predict"
SCRIPT = "<script>document.title='run'</script><img src=x onerror=\"document.title='run'\">"


@pytest.fixture(scope="module")
def bundles(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    for task in ("ner", "classify", "new-words/frequency", "mine-names", "analyze"):
        name = task.partition("/")[0]
        hanlex.fit(task, example(name, "train")).export(folder / name)
    return folder


@pytest.fixture(scope="module")
def models(bundles):
    return {path.name: hanlex.load(path) for path in bundles.iterdir()}


class Gated:
    """A model whose first batch waits until it is let through."""

    def __init__(self, model):
        self.model, self.task, self.batches, self.gate = model, model.task, [], threading.Event()

    def predict(self, items, top_k):
        self.batches.append(len(items))
        assert self.gate.wait(30)
        return self.model.predict(items, top_k)


def ask_at_once(model, inputs, **options):
    """The others arrive while the first is running."""
    gated = Gated(model)

    async def ask():
        transport = httpx.ASGITransport(create_app({"ner": gated}, **options))
        async with httpx.AsyncClient(transport=transport, base_url="http://test") as client:
            tasks = []
            for own in inputs:
                tasks.append(asyncio.create_task(client.post(PREDICT, json={"inputs": own})))
                await asyncio.sleep(0.01)
            gated.gate.set()
            return await asyncio.gather(*tasks)

    return asyncio.run(ask()), gated.batches


def test_requests_that_wait_are_batched_and_each_gets_its_own_answer(models):
    inputs = [["北京"], ["张三在上海", ""], [], ["上海"]]
    answers, batches = ask_at_once(models["ner"], inputs)
    assert batches == [1, 3]
    assert [answer.json()["results"] for answer in answers] == [models["ner"].predict(own) for own in inputs]


def test_a_bad_item_fails_only_its_own_request(models):
    answers, _ = ask_at_once(models["ner"], [["a"], ["b"], ["c", 5], ["d"]])
    assert [answer.status_code for answer in answers] == [200, 200, 422, 200]
    assert answers[2].json()["detail"].startswith("item 2")


@pytest.mark.parametrize(
    ("name", "item"),
    [
        ("new-words", "天气很好，天气很冷，天气不错"),
        ("mine-names", {"english": "I met Anna there.", "translation": "我在那里见到了安娜。"}),
    ],
)
def test_a_table_is_of_one_request_alone(models, name, item):
    answers, _ = ask_at_once(models[name], [[item]] * 3)
    assert [answer.json()["results"] for answer in answers] == [models[name].predict([item])] * 3


def test_a_full_queue_answers_503(models):
    answers, _ = ask_at_once(models["ner"], [["a"]] * 5, queue_size=2)
    assert [answer.status_code for answer in answers] == [200, 200, 200, 503, 503]
    assert answers[-1].headers["retry-after"]


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        (b'{"inputs": [', 400, "not valid JSON"),
        (b"\xff\xfe\xfd", 400, "not valid JSON"),
        (b"[" * 9000, 400, "nested"),
        (b'["a"]', 422, '"inputs"'),
        (b'{"inputs": "a"}', 422, "a list"),
        (b'{"inputs": [], "topk": 1}', 422, "topk"),
        (b'{"inputs": [], "top_k": true}', 422, "top_k"),
        (b'{"inputs": [], "top_k": 101}', 422, "100"),
        (b'{"inputs": [{"text": "a", "n": 1e999}]}', 422, "finite"),
        (json.dumps({"inputs": [""] * 1001}).encode(), 413, "1,000"),
        (b" " * 10_001, 413, "10,000 bytes"),
        (iter([b" " * 6000] * 2), 413, "10,000 bytes"),
    ],
    ids=itertools.count(),
)
def test_a_refusal_names_its_cause(models, body, status, cause):
    answer = TestClient(create_app(models, max_body=10_000)).post(PREDICT, content=body)
    assert answer.status_code == status
    assert cause in answer.json()["detail"]


def test_the_token_guards_all_but_health_and_the_page(models):
    client = TestClient(create_app(models, token="secret"))
    for header, status in ((None, 401), ("Bearer wrong", 401), ("secret", 401), ("bearer secret", 200)):
        headers = {"Authorization": header} if header else {}
        assert client.post(PREDICT, json={"inputs": []}, headers=headers).status_code == status
        assert [client.get(path, headers=headers).status_code for path in ("/v1/models", "/metrics")] == [status] * 2
    assert [client.get(path).status_code for path in ("/health", "/")] == [200, 200]


def test_the_list_and_the_metrics(models):
    client = TestClient(create_app({"ner": models["ner"]}))
    summary = {"name": "ner", "task": "ner", "method": "crf", "shape": "spans", "runtime": "onnx", "dev_scores": {}}
    assert client.get("/v1/models").json() == {"models": [summary]}
    client.post(PREDICT, json={"inputs": ["a", "b"]})
    assert "The models are: ner" in client.post("/v1/models/other/predict", json={"inputs": []}).json()["detail"]
    metrics = client.get("/metrics").text
    assert 'hanlex_requests_total{model="ner",status="200"} 1.0' in metrics
    assert 'hanlex_requests_total{model="",status="404"} 1.0' in metrics
    assert 'hanlex_batch_items_sum{model="ner"} 2.0' in metrics


def test_no_generated_request_breaks_the_server_or_its_document(models):
    schema = schemathesis.openapi.from_asgi("/openapi.json", create_app(models))

    @settings(max_examples=80, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))
    @given(strategies.one_of([schema.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode]))
    def check(case):
        case.call_and_validate(checks=[not_a_server_error, status_code_conformance, response_schema_conformance])

    check()


def test_sigterm_finishes_the_request_in_flight(bundles):
    body = json.dumps({"inputs": ["北京"] * 500}).encode()
    with (
        serving(bundles / "ner") as (process, url),
        socket.create_connection(("127.0.0.1", httpx.URL(url).port)) as client,
    ):
        client.sendall(
            f"POST {PREDICT} HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: {len(body)}\r\n\r\n".encode()
        )
        assert b"100 Continue" in client.recv(100)
        process.send_signal(signal.SIGTERM)
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(0.5)
        client.sendall(body)
        answer = b"".join(iter(lambda: client.recv(2**16), b""))
        assert len(json.loads(answer.partition(b"\r\n\r\n")[2])["results"]) == 500
        assert (process.wait(30), process.stderr.read()) == (0, "")


def test_mistakes_in_starting(bundles):
    assert "is taken" in refusal("serve", bundles / "ner", f"ner={bundles / 'classify'}")
    assert "token" in refusal("serve", bundles / "ner", "--token", "")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "--port" in refusal("serve", bundles / "ner", "--port", taken.getsockname()[1])


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium on the PATH")
def test_the_page_shows_each_shape_and_runs_no_input(bundles, models, tmp_path):
    from playwright.sync_api import expect, sync_playwright

    named = [bundles / name for name in ("ner", "classify", "new-words", "analyze")]
    documents = [{"id": "t1", "title": SCRIPT, "text": f"😀 Green tea {SCRIPT} from Jeju.", "year": 2024}]
    hanlex.fit("search", documents, out=tmp_path / "search")
    named.append(tmp_path / "search")
    with serving(*named, HANLEX_TOKEN="secret") as (_, url), sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        requested = []
        page.on("request", lambda request: requested.append(request.url))
        page.goto(url)
        page.get_by_label("Token").fill("secret")

        text = f"𠮷😀{SCRIPT}" + models["ner"].read(example("ner", "train"))[0].text
        page.get_by_label("Input").fill(text)
        spans = models["ner"].predict([text])[0]["spans"]
        assert spans
        expect(page.locator("mark")).to_have_text([span["text"] + span["label"] for span in spans])
        expect(page.locator("#results")).to_contain_text("😀<")

        page.get_by_label("Model").select_option("classify")
        page.get_by_label("Input").fill(f"축구 경기 {SCRIPT}")
        expect(page.locator(".quiet")).to_have_text(f"축구 경기 {SCRIPT}")
        expect(page.locator("tr").nth(1)).to_contain_text("sport")

        page.get_by_label("Model").select_option("search")
        page.get_by_label("Input").fill("jeju teas")
        expect(page.locator("mark")).to_have_text(["tea", "Jeju"])
        expect(page.locator("tr").nth(1)).to_contain_text('{"year":2024}')

        page.get_by_label("Model").select_option("new-words")
        page.get_by_label("Input").fill("天气很好，天气真冷，天气不错")
        expect(page.locator("th").first).to_have_text("word")

        page.get_by_label("Model").select_option("analyze")
        page.get_by_label("Input").fill(f"Anna reads a book. {SCRIPT}")
        words = models["analyze"].predict([f"Anna reads a book. {SCRIPT}"])[0]["sentences"][0]["words"]
        expect(page.locator("svg").first.locator("path")).to_have_count(len(words))
        expect(page.locator("svg").first).to_contain_text("root")

        page.get_by_label("Model").select_option("")
        expect(page.locator("svg").first).to_have_text(re.compile("^AnnaPROPNreads"))
        assert page.title() == "hanlex"
        assert page.locator("#results script, #results img").count() == 0
        assert all(one.startswith(url) for one in requested)
