import gzip
import hashlib
import io
import json
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import unquote

import pytest
from helpers import ROOT, example, hanlex, refusal

from hanlex import HanlexError
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.public import download, lexicons
from hanlex.data.public.catalogue import CATALOGUE, Checksum
from hanlex.data.public.headnotes import headnotes
from hanlex.data.public.upstream import split_of
from hanlex.data.resources import wordnet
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
    monkeypatch.setattr(download, "_SECONDS_BEFORE_RETRIES", (0, 0, 0))

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests += 1
            self.path = unquote(self.path)
            fault = server.faults.pop(0) if server.faults else None
            content = server.files.get(self.path, b"")
            self.send_response(fault if isinstance(fault, int) else server.status if self.path in server.files else 404)
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content[:9] if fault == "cut" else content)

        def log_message(self, *args):
            pass

    def serve(name, content_of):
        entry = CATALOGUE[name]
        entry = entry._replace(paths=entry.paths[:50])
        files = {path: content_of(path) for path in entry.paths}
        entry = entry._replace(checksum=checksum(list(files.values())))
        if entry.listed:
            more = {path: content_of(path) for path in entry.listed.paths(files)}
            entry = entry._replace(listed=entry.listed._replace(checksum=checksum(list(more.values()))))
            files |= more
        server.files = {f"/{entry.repository}/{entry.commit}/{path}": content for path, content in files.items()}
        others = []
        for other in entry.others:
            more = {
                f"/{other.name}/{other.commit}/{path}": content_of(f"{other.commit}/{path}") for path in other.paths
            }
            others.append(other._replace(checksum=checksum(list(more.values()))))
            server.files |= more
        monkeypatch.setitem(CATALOGUE, name, entry._replace(others=others))
        server.command = "data", "get", name, "--mirror", f"http://127.0.0.1:{server.server_port}"

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.status, server.serve, server.faults, server.requests = 200, serve, [], 0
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


def test_a_file_is_asked_for_again_after_a_passing_fault(server):
    server.faults = [503, "cut", 429]
    hanlex(*server.command)
    assert server.requests == 4


def test_a_missing_file_is_not_asked_for_again(server):
    server.files = {}
    assert "404" in refusal(*server.command)
    assert server.requests == 1


def institute_list(pairs):
    return json.dumps({source: [{"h": target}] for source, target in pairs.items()})


def test_no_loanword_to_train_on_holds_a_held_out_word(server, tmp_path):
    assert {split_of(word) for word in ("abbott", "abingdon")} == {"dev", "test"}
    phrases = {f"{first} {word}": "애벗" for first in "aeiou" for word in ("abbott", "abbött", "ab bott")}
    english = {
        "aaron": "에런",
        "abbott": "애벗",
        "david hill": "힐, 데이비드",
        "charles": "랭걸",
        "ord river": "오드강",
    }
    unlabelled = {"abaca": "아바카", **{f"{first} abingdon": "애빙던" for first in "aeiou"}}
    contents = {
        "1008e5b": institute_list(english | unlabelled),
        ".json": institute_list(english | phrases),
        "korean-go": "Abingdon\t애빙던\n",
        "": "",
    }
    server.serve(
        "translit-ko-origins", lambda path: next(text for part, text in contents.items() if part in path).encode()
    )
    hanlex(*server.command)
    assert rows_of(tmp_path / "translit-ko-origins" / "train.tsv.gz")[1:] == [("aaron", "에런", "en")]
    assert rows_of(tmp_path / "translit-ko-origins" / "unlabelled.tsv.gz")[1:] == [("abaca", "아바카", "und")]


def test_headnotes_keep_whole_sentences_that_print_both_scripts():
    lines = [
        "## 결정요지",
        "1. 가. 헌법(憲法)에 반한다. 法律도 법(法)이다. 한글뿐이다.",
        "재판(裁判)이 끊",
        "긴 문장(文章)이다.",
        "## 전문",
        "주문(主文)이다.",
    ]
    prepared = headnotes({"kr/1990/1.md": "\n".join(lines).encode(), "kr/1990/2.md": "\n".join(lines).encode()})
    rows = [row for table in prepared.values() for row in table.splitlines()[1:]]
    assert rows == ["헌법에 반한다.\t憲法에 반한다.\t1"]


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
UNIVERSAL_NER = {"": "# text = 去北京\n1\t去\tO\t-\n2\t北京\tB-LOC\t-\n\n"}, "京\tI-LOC"
TREEBANK = {"": example("frames", "train").read_bytes()}, "# text = 学生购买课本。"
# Model-written imitations of each upstream format, by a part of the path; and a line that must come of them.
IMITATIONS = {
    "hanja-libhangul": ({"freq": "學校:7\n", "": "# note: a\n학교:學校:\n학:學校:\n"}, "학교\t學校\t7"),
    "hanja-ko": ({"freq": "學校:7\n", "": "학교:\ufffd校:\n학교:學校:\n"}, "학교\t學校\t1\t7"),
    "hanja-ko-text": (
        {"": "## 판시사항\n\n1. 구(舊) 형법(刑法)의 위헌 여부\n"},
        "구 형법의 위헌 여부\t舊 刑法의 위헌 여부",
    ),
    "dict-ko-en": ({"": "- word: 가족\n  hanja: 家族\n  pos: n\n  defs:\n    - def: no\n"}, "가족\tno\tn\t家族"),
    "translit-en-ko-wikidata": ({"": "anna\t안 나\t3\n"}, "anna\t안나\n"),
    "translit-en-zh": ({"": "SRC\tTRG\tA\tB\na n n a\t安 娜\tan na\ta n n a\n"}, "anna\t安娜\tan na\n"),
    "translit-ko-origins": (
        {
            ".json": institute_list({"aaron": "에런"}),
            "ita": 'rewrite:\n  "a" -> "아"\ntest:\n  "Roma" -> "로마"\n',
            "": "",
        },
        "roma\t로마\tit",
    ),
    "zh-uner": UNIVERSAL_NER,
    "zh-ner-gsdsimp": UNIVERSAL_NER,
    "zh-gsd": TREEBANK,
    "ko-gsd": TREEBANK,
    "coref-gum": (
        {
            "splits": "".join(
                f"## {split}\n\n * GUM_news_{split}\n * GUM_vlog_a\n" for split in ("dev", "test", "train")
            ),
            "": "# s_type = decl\n1\tAnn\tAnn\tPROPN\tNNP\t_\t0\troot\t0:root\tEntity=(1-person)|MSeg=A\n"
            "1.1\t_\t_\t_\t_\t_\t_\t_\t1:dep\t_\n2\tshe\tshe\tPRON\tPRP\t_\t1\tdep\t_\tEntity=(1-person)\n\n",
        },
        "root\t_\tEntity=(1-person)\n2\tshe",
    ),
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
    assert CATALOGUE.keys() == {NAME, "wordnet", *IMITATIONS}
    assert all(name in listed and f"| {name} |" in page for name in CATALOGUE)
    without_a_set = TASKS.keys() - {task for data_set in CATALOGUE.values() for task in data_set.tasks}
    assert without_a_set == {"select-translation", "isa", "ellipsis"}


def test_wordnet_is_read_from_its_data_set_without_the_package(server, monkeypatch, tmp_path):
    installed, pinned = wordnet.wordnet(), CATALOGUE["wordnet"].checksum
    server.serve("wordnet", lambda path: (installed.folder / path.rpartition("/")[2]).read_bytes().replace(b"\r", b""))
    assert CATALOGUE["wordnet"].checksum == pinned
    monkeypatch.setattr(wordnet, "_folder", wordnet._folder.__wrapped__)
    monkeypatch.setattr(wordnet, "package_file", lambda *_: None)
    with pytest.raises(HanlexError, match="hanlex data get wordnet"):
        wordnet.wordnet()
    hanlex(*server.command)
    fetched = wordnet.wordnet()
    assert (fetched.folder, wordnet.wordnet_version()) == (tmp_path / "wordnet", "3.0")
    assert fetched.base_form("geese", "n") == "goose"
    assert fetched.definition("bank%1:14:00::") == installed.definition("bank%1:14:00::") != ""
