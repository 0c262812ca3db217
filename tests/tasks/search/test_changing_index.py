import json
import random
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from encoders import tiny_encoder_settings
from fastapi.testclient import TestClient
from helpers import hanlex, refusal

from hanlex import HanlexError, fit, load
from hanlex.models.indexing import segment_builder
from hanlex.serving.app import create_app

WORDS = [*(f"{first}{second}x" for first in "bcdfghkl" for second in "aeiou"), "the", "of", "학교", "급식", "北京"]
DRINKS = [{"id": "a", "text": "red wine", "year": 2019}, {"id": "b", "text": "green tea", "year": 2021}]
TOKEN = {"Authorization": "Bearer secret"}


def ids(model, query, **options):
    return [hit["id"] for hit in model.predict([query], 10, **options)[0]["candidates"]]


def random_document(generator, name):
    size = generator.choice([1, 2, 3, 8, 20, 300])
    text = " ".join(generator.choice(WORDS) + "." * (generator.random() < 0.1) for _ in range(size))
    title = generator.choice(["", *WORDS[:4], f"new{generator.randrange(99)}"])
    return {"id": name, "title": title, "text": text, "group": generator.randrange(3)}


@pytest.fixture
def index(tmp_path):
    fit("search/bm25", DRINKS, out=tmp_path / "index")
    return tmp_path / "index"


@pytest.mark.parametrize("seed", range(4))
def test_after_any_changes_bm25_ranks_as_a_fresh_index_does(seed, tmp_path):
    generator = random.Random(seed)
    settings = {"passage_length": 500, "lead": 1.5, "fields": {"title": 2.5}}
    held = {str(name): random_document(generator, str(name)) for name in range(40)}
    model = fit("search/bm25", list(held.values()), out=tmp_path / "index", model=settings)
    queries = [" ".join(generator.sample([*WORDS, "new7"], generator.randint(1, 5))) for _ in range(30)]
    queries += [f'"{generator.choice(WORDS)} {generator.choice(WORDS)}"' for _ in range(10)]
    for step in range(30):
        names = list(map(str, generator.sample(range(70), generator.choice([1, 1, 3, 12]))))
        if (draw := generator.random()) < 0.55:
            new = {name: random_document(generator, name) for name in names}
            change = model.add(list(new.values()))
            assert change["replaced"] == len(new.keys() & held.keys())
            held |= new
        elif draw < 0.95:
            change = model.delete(names)
            assert change["not_found"] == [name for name in names if held.pop(name, None) is None]
        else:
            model.rebuild()
            continue
        assert change["documents"] == len(held)
        if step % 6 == 5:
            fresh = fit("search/bm25", generator.sample(list(held.values()), len(held)), model=settings)
            for top_k, wanted in ((3, None), (100, None), (10, {"group": [0, 2]})):
                expected = fresh.predict(queries, top_k, filter=wanted)
                assert load(tmp_path / "index").predict(queries, top_k, filter=wanted) == expected
                assert model.predict(queries, top_k, filter=wanted) == expected
    assert len(list((tmp_path / "index" / "changes").glob("*.segment"))) <= 6


def test_building_in_many_parts_gives_the_same_index(monkeypatch):
    generator = random.Random(0)
    documents = [random_document(generator, str(name)) for name in range(120)]
    whole = fit("search/bm25", documents)
    monkeypatch.setattr(segment_builder, "_PART_CHARACTERS", 900)
    monkeypatch.setattr(segment_builder, "_SORTED_POSTINGS", 70)
    assert fit("search/bm25", documents).predict(WORDS, 20) == whole.predict(WORDS, 20)


@pytest.mark.parametrize("method", ["hybrid", "transformer"])
def test_the_other_methods_change_and_a_rebuild_ends_their_drift(method, pretrained, tmp_path):
    generator, name = random.Random(1), f"search/{method}"
    documents = [random_document(generator, f"{number:03}") for number in range(130)]
    settings = tiny_encoder_settings(name, pretrained) | ({"bf16": False} if method == "transformer" else {})
    model = fit(name, documents[:110], out=tmp_path / "index", model=settings)
    model.add([*documents[110:], last := {"id": "new", "text": "zebra crossing"}])
    model.delete(["000", "111"])
    assert ids(load(tmp_path / "index"), "zebra crossing")[0] == "new"
    assert not {"000", "111"} & {name for hits in model.retrieve(WORDS, 200) for name in hits.ids}
    model.rebuild()
    fresh = fit(name, [*documents[1:111], *documents[112:], last], model=settings)
    for found, expected in zip(model.retrieve(WORDS), fresh.retrieve(WORDS), strict=True):
        assert found.scores == pytest.approx(expected.scores, abs=1e-3)


def test_all_may_be_deleted_and_added_again():
    model = fit("search", DRINKS)
    assert model.delete(["a", "b"])["documents"] == 0
    assert ids(model, "tea") == []
    model.rebuild()
    assert ids(model, "tea") == []
    model.add(DRINKS)
    assert ids(model, "tea") == ["b"]


def test_a_bad_document_changes_nothing(index):
    for documents, message in (([{"id": "c", "text": "tea"}, {"text": "no id"}], 'no "id"'), (DRINKS[0], "a list")):
        with pytest.raises(HanlexError, match=message):
            load(index).add(documents)
    assert ids(load(index), "tea") == ["b"]


def test_queries_go_on_and_see_each_change_whole(index):
    reader, writers = load(index), [load(index), load(index)]

    def write(number):
        for version in range(15):
            writers[number].add([{"id": f"{number}{half}", "text": f"pair{'xy'[number]} v{version}"} for half in "pq"])

    with ThreadPoolExecutor(2) as pool:
        jobs, seen = [pool.submit(write, number) for number in range(2)], set()
        while not all(job.done() for job in jobs):
            texts = [hit["text"] for hit in reader.predict(["pairx"])[0]["candidates"]]
            assert len(texts) in (0, 2) and len(set(texts)) <= 1
            seen.update(texts)
        assert [job.result() for job in jobs] == [None, None]
    assert len(seen) > 1
    assert len(ids(reader, "v14")) == 4


def test_a_killed_writer_leaves_the_last_whole_change(index):
    script = (
        "import hanlex, itertools, sys\nmodel = hanlex.load(sys.argv[1])\nfor version in itertools.count():\n"
        "    model.add([{'id': f'n{n}', 'text': f'batch {version}'} for n in range(50)])\n"
        "    print(version, flush=True)\n"
        "    assert 'torch' not in sys.modules"
    )
    for delay in (0.0, 0.004, 0.011, 0.023):
        with subprocess.Popen([sys.executable, "-c", script, index], stdout=subprocess.PIPE, text=True) as writer:
            first = writer.stdout.readline()
            time.sleep(delay)
            writer.kill()
            done = int((first + writer.stdout.read()).split()[-1])
        assert writer.returncode == -signal.SIGKILL
        texts = [hit["text"] for hit in load(index).predict(["batch"], 100)[0]["candidates"]]
        assert texts in ([f"batch {done}"] * 50, [f"batch {done + 1}"] * 50)
    assert load(index).delete(["a"])["documents"] == 51
    log = json.loads((index / "changes" / "log.json").read_bytes())
    assert {path.name for path in (index / "changes").iterdir()} <= {"log.json", "lock", *log["segments"]}


def test_the_commands(index, tmp_path):
    (tmp_path / "more.csv").write_text("id,text,year\nb,black tea,2022\nc,mint tea,2018\n")
    assert hanlex("index", "add", index, tmp_path / "more.csv").out == "Added 1 and replaced 1. Documents: 3.\n"
    assert hanlex("predict", index, "--text", "tea", "--filter", "year>=2020").out == "b\tblack tea\n\n"
    outcome = hanlex("index", "delete", index, "c", "zz", "--json")
    assert (outcome.json()["deleted"], "zz" in outcome.err) == (1, True)
    hanlex("export", index, "--out", tmp_path / "bundle")
    hanlex("index", "add", tmp_path / "bundle", "-", stdin=b'{"id": 7, "text": "iced tea"}\n')
    hanlex("index", "rebuild", tmp_path / "bundle")
    assert (ids(load(tmp_path / "bundle"), "tea"), ids(load(index), "tea")) == (["b", "7"], ["b"])
    assert "no field 'colour'" in refusal("predict", index, "--filter", "colour=red", "--text", "tea")
    assert 'no "id"' in refusal("index", "add", index, "-", stdin=b"a line of text\n")


def test_a_new_index_in_the_same_folder_starts_clean(index):
    (stale := load(index)).delete(["b"])
    fit("search/bm25", DRINKS, out=index, overwrite=True)
    assert (ids(load(index), "tea"), ids(stale, "tea")) == (["b"], [])
    with pytest.raises(HanlexError, match="replaced since"):
        stale.delete(["a"])


def test_damage_is_refused(index):
    load(index).add([{"id": "c", "text": "mint tea"}])
    (segment,) = (index / "changes").glob("*.segment")
    for path, old in ((segment, b"mint tea"), (index / "model.ckpt", b"green tea")):
        content = path.read_bytes()
        path.write_bytes(content.replace(old, old.upper()))
        with pytest.raises(HanlexError, match="checksum"):
            load(index)
        path.write_bytes(content)
    segment.unlink()
    with pytest.raises(HanlexError, match="missing"):
        load(index)


def test_over_http_changes_need_leave_and_the_token(index):
    route, body = "/v1/models/drinks/documents", {"documents": [{"id": "x/1", "text": "iced tea", "year": 2024}]}
    with pytest.raises(HanlexError, match="token"):
        create_app({"drinks": load(index)}, allow_changes=True)
    with TestClient(create_app({"drinks": load(index)}, "secret")) as client:
        assert client.post(route, json=body, headers=TOKEN).status_code == 403
    with TestClient(create_app({"drinks": load(index)}, "secret", allow_changes=True)) as client:
        assert client.post(route, json=body).status_code == client.delete(f"{route}/a").status_code == 401
        assert client.post(route, json={"documents": ["a.txt"]}, headers=TOKEN).status_code == 422
        assert client.post(route, json=body, headers=TOKEN).json()["added"] == 1
        query = {"inputs": ["tea"], "filter": {"year": {"gt": 2021}}}
        (result,) = client.post("/v1/models/drinks/predict", json=query, headers=TOKEN).json()["results"]
        assert [(hit["id"], hit["matches"], hit["fields"]) for hit in result["candidates"]] == [
            ("x/1", [[5, 8]], {"year": 2024})
        ]
        assert client.delete(f"{route}/x/1", headers=TOKEN).json()["documents"] == 2
        assert route.replace("drinks", "{name}") in client.get("/openapi.json").json()["paths"]
    assert ids(load(index), "tea") == ["b"]


@pytest.mark.parametrize("method", ["bm25", "hybrid"])
def test_an_index_of_format_1_says_how_to_get_one_that_changes(method, tmp_path):
    shutil.unpack_archive(Path(__file__).parents[2] / "released" / "format-1.tar.xz", tmp_path, filter="data")
    old = tmp_path / "search" / method / "bundle"
    assert "index rebuild" in refusal("index", "delete", old, "a")
    with pytest.raises(HanlexError, match="index rebuild"):
        load(old).predict([{"text": "tea", "filter": {"year": 2020}}])
    hanlex("index", "rebuild", old, "--out", tmp_path / "new")
    queries = json.loads((old.parent / "expected.json").read_bytes())["items"]
    before, after = (
        [hits.ids[:1].tolist() for hits in load(path).retrieve(queries)] for path in (old, tmp_path / "new")
    )
    assert np.mean([first == second for first, second in zip(before, after, strict=True)]) > 0.8
    assert load(tmp_path / "new").add(DRINKS)["added"] == 2
