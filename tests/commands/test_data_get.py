import gzip
import hashlib
import io
import json
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from helpers import ROOT, example, hanlex, refusal

from hanlex.data.formats.reading import ReadOptions
from hanlex.data.public import lexicons
from hanlex.data.public.catalogue import CATALOGUE, Checksum
from hanlex.eval.tasks import TASKS

NAME = "translit-en-ko"
ROWS = example("transliterate", "train").read_text(encoding="utf-8").splitlines()[1:]
UPSTREAM = "\n".join(["# a comment", *ROWS, "Anna\t안나", "BBC\t비비시", "x-ray\t엑스레이"]).encode()


def rows_of(path):
    return [tuple(line.split("\t")) for line in gzip.decompress(path.read_bytes()).decode().splitlines()]


def checksum(contents):
    digests = b"".join(hashlib.sha256(content).digest() for content in contents)
    return Checksum(sum(map(len, contents)), hashlib.sha256(digests).hexdigest())


@pytest.fixture
def server(monkeypatch, tmp_path):
    """On loopback. `serve` gives it a set's files, and gives the catalogue their checksums."""
    monkeypatch.setenv("HANLEX_DATA", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(server.status if self.path in server.files else 404)
            self.end_headers()
            self.wfile.write(server.files.get(self.path, b""))

        def log_message(self, *args):
            pass

    def serve(name, content_of):
        entry = CATALOGUE[name]
        files = {path: content_of(path) for path in entry.paths}
        entry = entry._replace(checksum=checksum(list(files.values())))
        if entry.listed:
            more = {path: content_of(path) for path in entry.listed.paths(files)}
            entry = entry._replace(listed=entry.listed._replace(checksum=checksum(list(more.values()))))
            files |= more
        monkeypatch.setitem(CATALOGUE, name, entry)
        server.files = {f"/{entry.repository}/{entry.commit}/{path}": content for path, content in files.items()}
        server.command = "data", "get", name, "--mirror", f"http://127.0.0.1:{server.server_port}"

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.status, server.serve = 200, serve
        serve(NAME, lambda path: UPSTREAM)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_the_list_is_split_by_word(server, tmp_path):
    hanlex(*server.command)
    parts = {path.name.split(".")[0]: rows_of(path)[1:] for path in (tmp_path / NAME).glob("*.tsv.gz")}
    words = [tuple(row.split("\t")) for row in ROWS if " " not in row]
    assert sorted(parts["train"] + parts["dev"] + parts["test"]) == sorted(words)
    for name, remainder in (("test", 0), ("dev", 1)):
        assert {int(hashlib.sha1(f"13:{word}".encode()).hexdigest(), 16) % 10 for word, _ in parts[name]} == {remainder}
    assert parts["acronyms"] == [("BBC", "비비시")]
    assert "--overwrite" in refusal(*server.command)


@pytest.mark.parametrize(
    ("status", "body", "message"),
    [(200, UPSTREAM[:99], "ended after 99"), (200, UPSTREAM[::-1], "checksum"), (500, b"", "500")],
    ids=["cut short", "altered", "server error"],
)
def test_a_broken_download_writes_nothing(server, tmp_path, status, body, message):
    server.status, server.files = status, dict.fromkeys(server.files, body)
    assert message in refusal(*server.command)
    assert not any(tmp_path.iterdir())


def test_the_reference_splits_come_out_of_their_own_rows(data_sets):
    expected = {path.stem: gzip.decompress(path.read_bytes()).decode() for path in data_sets(NAME).glob("*.tsv.gz")}
    assert lexicons.loanwords({"list": "".join(expected.values()).encode()}) == expected


def archive(name):
    turn = {"role": "usr", "content": "找一家餐馆", "dialog_act": [["Inform", "餐馆", "", ""], ["General", "greet"]]}
    thanks = {"role": "usr", "content": "谢谢", "dialog_act": [["General", "thank"]]}
    with zipfile.ZipFile(content := io.BytesIO(), "w") as packed:
        packed.writestr(name, json.dumps({str(number): {"messages": [turn, thanks]} for number in range(9)}))
    return content.getvalue()


def naf():
    key = '<externalRef reftype="lexical_key" reference="1:17:01::"/>'
    term = f'<term pos="NN" lemma="bank"><span><target id="b"/></span>{key}</term>'
    return f'<NAF><wf id="a" sent="1">steep</wf><wf id="b" sent="1">banks</wf>{term}</NAF>'


def documents_of(treebank):
    blocks = treebank.read_text(encoding="utf-8").strip().split("\n\n")
    return "".join(f"# newdoc id = {number}\n{block}\n\n" for number, block in enumerate(blocks))


GAP = "ID Text Pronoun Pronoun-offset A A-offset A-coref B B-offset B-coref URL".replace(" ", "\t")
# Model-written imitations of each upstream format, by a part of the path; and a line that must come of them.
IMITATIONS = {
    "hanja-libhangul": ({"freq": "學校:7\n", "": "# note: a\n학교:學校:\n학:學校:\n"}, "학교\t學校\t7"),
    "zh-uner": ({"": "# text = 去北京\n1\t去\tO\t-\n2\t北京\tB-LOC\t-\n\n"}, "京\tI-LOC"),
    "zh-pud": ({"": documents_of(example("frames", "train"))}, "# newdoc id = 0"),
    "en-craft": (
        {"ids": "1\n", "": "( (S (NP-SBJ (DT The) (NN cell)) (VP (VBD grew) (NP (-NONE- *)))) )\n"},
        "cell\tNN\tI-NP",
    ),
    "zh-csl": ({"kg": "to keywords\t研究土壤水分\t土壤_水分\n", "": "to category\t土壤研究\t农学\n"}, "土壤研究\t农学"),
    "en-fairytaleqa": (
        {
            "meta": "filename,split\nfox,val\nhen,train\n",
            "questions": 'question,cor_section\nWhy run?,"1, 2"\n',
            "": 'section,text\n1,"The fox\nran."\n',
        },
        '{"question": "Why run?", "relevant": ["fox/1", "fox/2"]}',
    ),
    "en-semcor": ({"": naf()}, '"index": 1, "lemma": "bank", "pos": "n", "senses": ["bank%1:17:01::"]}'),
    "ntrex": (
        {"IDS": "a\r\n", "eng": "It rains.\r\n", "kor": "비가 온다.\r\n", "": "下雨了。\r\n"},
        "It rains.\t비가 온다.",
    ),
    "zh-d2l": (
        {"index": "```toc\n:maxdepth: 2\n\ngd\n```\n", "": "*梯度*（gradient）$x$\n\n```\n# 注释\n```\n"},
        '"梯度（gradient）"}',
    ),
    "mesh-diseases": ({"": "Tree\tUi\tTerm\nC01\t1\tIllness\nC01.1\t2\tCold\nC01.1.1\t3\tFlu\n"}, "Cold\tIllness"),
    "en-gap": ({"": f"{GAP}\n1\tAnn met Sue as she left.\tshe\t15\tAnn\t0\tTRUE\tSue\t8\tFALSE\t-\n"}, "she left"),
    "zh-crosswoz": ({"": archive("dialogues.json")}, "找一家餐馆\t餐馆"),
}


@pytest.mark.parametrize("name", IMITATIONS)
def test_each_set_comes_out_as_its_tasks_read_it(server, tmp_path, name):
    imitations, expected = IMITATIONS[name]
    encoded = {part: text if isinstance(text, bytes) else text.encode() for part, text in imitations.items()}
    server.serve(name, lambda path: next(content for part, content in encoded.items() if part in path))
    hanlex(*server.command)
    assert any(expected.encode() in gzip.decompress(path.read_bytes()) for path in (tmp_path / name).glob("*.gz"))
    for task, file in CATALOGUE[name].tasks.items():
        assert (TASKS[task].read_training or TASKS[task].read)(tmp_path / name / f"{file}.gz", ReadOptions())


def test_the_sets_are_listed_tested_and_documented():
    listed = hanlex("data", "get").out
    page = (ROOT / "docs" / "data.md").read_text(encoding="utf-8")
    assert CATALOGUE.keys() == {NAME, *IMITATIONS}
    assert all(name in listed and f"| {name} |" in page for name in CATALOGUE)
    without_a_set = TASKS.keys() - {task for data_set in CATALOGUE.values() for task in data_set.tasks}
    assert without_a_set == {"select-translation", "isa", "ellipsis"}
