"""Each task's file gives the same records however an editor or a spreadsheet has saved it."""

import gzip
import json
import unicodedata

import pytest
from helpers import example, hanlex

from hanlex import fit
from hanlex.data.formats.reading import ReadOptions
from hanlex.eval.tasks import TASKS

ANY_FILE = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "no last line end": lambda text: text.rstrip("\n").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}
ANY_TABLE = {
    "title": lambda text: "Report\t\n\t\n" + text,
    "capital headings": lambda text: text.partition("\n")[0].upper() + "\n" + text.partition("\n")[2],
    "fence": lambda text: f"```tsv\n{text}```\n",
    "empty last column": lambda text: text.replace("\n", "\t\n"),
}
TABLES = [name for name in TASKS if example(name, "test").suffix == ".tsv"]


@pytest.fixture
def read(tmp_path):
    def read_as(task, content, reader="read"):
        (path := tmp_path / "file").write_bytes(content.encode() if isinstance(content, str) else content)
        return list(getattr(TASKS[task], reader)(path, ReadOptions()))

    return read_as


@pytest.mark.parametrize("task", TASKS)
def test_any_file(read, task):
    text = example(task, "test").read_text(encoding="utf-8")
    clean = read(task, text)
    assert clean
    assert {name: read(task, save(text)) for name, save in ANY_FILE.items()} == dict.fromkeys(ANY_FILE, clean)


@pytest.mark.parametrize("task", TABLES)
def test_any_table(read, task):
    text = example(task, "test").read_text(encoding="utf-8")

    def items(content):
        """Some keep the headings as they were written."""
        found = map(TASKS[task].item, read(task, content))
        return [{key.lower(): one[key] for key in one if key} if isinstance(one, dict) else one for one in found]

    assert [name for name, save in ANY_TABLE.items() if items(save(text)) != items(text)] == []


def test_a_label_is_one_class_however_it_is_spelt(read, caplog):
    rows = "text\tlabel\na goal\tSport\na match\tsport\na win\tsport\na cup\tsport.\na vote\tｌａｗ\n"
    assert [one.label for one in read("classify", rows)] == ["sport"] * 4 + ["law"]
    assert "'Sport' as 'sport'" in caplog.text
    model = fit("classify", [("a goal", "sport"), ("a vote", "law")] * 3, model={"held_out": 0})
    assert model.evaluate([("a goal", "SPORT"), ("a vote", "Law")])["metrics"]["accuracy"] == 1


def test_a_term_is_one_node_however_it_is_spelt(read):
    links = read("taxonomy", f"child\tparent\nbar\tcafé\nbistro\tCafé\npub\t{unicodedata.normalize('NFD', 'café')}\n")
    assert {link.parent for link in links} == {"café"}


@pytest.mark.parametrize(("declared", "saved"), [("EUC-KR", "cp949"), ("EUC-KR", "utf-8"), ("UTF-16", "utf-16")])
def test_xml_is_read_in_the_encoding_that_it_declares(read, declared, saved):
    sides = '<tuv xml:lang="en"><seg>pack</seg></tuv><tuv xml:lang="ko"><seg>똠</seg></tuv>'
    tmx = f'<?xml version="1.0" encoding="{declared}"?>\n<tmx><body><tu>{sides}</tu></body></tmx>'
    assert [pair[:2] for pair in read("align", tmx.encode(saved), "read_training")] == [("pack", "똠")]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("source\ttarget\nanna\t안나\nmaria\t마리아\n", ()),
        ("Names\n\nid;Source\n1;anna\n2;maria\n", ()),
        ('{"source": "anna"}\n{"source": "maria"}\n', ()),
        ("id,english\n1,anna\n2,maria\n", ("--columns", "english")),
    ],
)
def test_predict_reads_the_sources_of_a_table(run, content, options):
    assert hanlex("predict", run, *options, stdin=content.encode()).out == "안나\n마리아\n"


def test_a_training_line_of_ellipsis_can_be_predicted():
    line = json.loads(example("ellipsis", "test").read_text(encoding="utf-8").splitlines()[0])
    item = {"entry_word": line["entry_word"], "text": "\n".join(one["text"] for one in line["sentences"])}
    first, second = fit("ellipsis", example("ellipsis", "train")).predict([line, item])
    assert first["output"] == second["output"]
