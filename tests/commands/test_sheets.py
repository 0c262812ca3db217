import csv
import datetime
import io
import re
import zipfile
from functools import cache

import openpyxl
import pytest
from helpers import example, hanlex, refusal
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Font

from hanlex import Model
from hanlex.data.formats.id_columns import are_ids
from hanlex.data.formats.item_columns import looks_like_table

NO_ANSWER = {"output": None, "candidates": []}
GUESTS = 'Guests\r\n\r\nid,name,note\r\nP-0012,Anna,"a, b"\r\n,,\r\nP-0013,,x\r\nP-0014,Roma,"two\nlines"\r\n'


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    @cache
    def train(config):
        folder = tmp_path_factory.mktemp("run")
        hanlex("fit", "--config", config, "--data.train", example(config, "train"), "--out", folder)
        return folder

    return train


def rows_written(model, text, tmp_path, *flags):
    (tmp_path / "in.csv").write_text(text, encoding="utf-8")
    hanlex("predict", model, "in.csv", "--out", "out.csv", "--overwrite", *flags)
    return list(csv.DictReader(io.StringIO((tmp_path / "out.csv").read_text(encoding="utf-8"))))


def answer_with(monkeypatch, *results):
    """Each result is an output, its score and its further fields."""
    answers = [
        {"output": text, "candidates": [{"text": text, "score": score}], **more} for text, score, more in results
    ]
    monkeypatch.setattr(Model, "predict", lambda self, items: answers)


@pytest.mark.parametrize(
    ("delimiter", "encoding", "written"),
    [(",", "utf-8", "utf-8"), (";", "utf-8-sig", "utf-8-sig"), ("\t", "utf-16", "utf-16"), (",", "cp949", "utf-8-sig")],
)
@pytest.mark.parametrize("column", ["name", "2"])
def test_a_text_file_comes_back_as_it_was(run, tmp_path, monkeypatch, delimiter, encoding, written, column):
    answer_with(monkeypatch, ("안나", 0.9, {}), (f"=로{delimiter}마", 0.25, {}))
    (tmp_path / "in.txt").write_bytes(GUESTS.replace(",", delimiter).encode(encoding))
    hanlex("predict", run, "in.txt", "--columns", column, "--encoding", encoding, "--out", "out.txt")
    second = " =로 마" if delimiter == "\t" else '" =로,마"'
    expected = (
        'Guests\r\n\r\nid,name,note,output,score,review\r\nP-0012,Anna,"a, b",안나,0.9,FALSE\r\n,,,,,\r\n'
        f'P-0013,,x,,,\r\nP-0014,Roma,"two\nlines",{second},0.25,TRUE\r\n'
    )
    assert (tmp_path / "out.txt").read_bytes() == expected.replace(",", delimiter).encode(written)


def save_workbook(path):
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    for row in (
        ["Guests"],
        ["id", "name", "came", "twice"],
        [1, "Anna", datetime.datetime(2024, 1, 2), "=A3*2"],
        [],
        [2, "Roma"],
    ):
        sheet.append(row)
    sheet["D2"].font = sheet["E3"].font = sheet["K3"].font = Font(bold=True)
    chart = BarChart()
    chart.add_data(Reference(sheet, 1, 3, 1, 5))
    sheet.add_chart(chart)
    workbook.create_sheet("Other").append(["city"])
    workbook["Other"].append(["Paris"])
    workbook.save(path)


def test_a_workbook_keeps_all_that_it_had(run, tmp_path, monkeypatch):
    answer_with(monkeypatch, ("=안나&<", 0.9, {}), ("007", 0.25, {}))
    save_workbook("in.xlsx")
    hanlex("predict", run, "in.xlsx", "--columns", "name", "--out", "out.xlsx")
    with zipfile.ZipFile("in.xlsx") as before, zipfile.ZipFile("out.xlsx") as after:
        changed = [name for name in before.namelist() if before.read(name) != after.read(name)]
        assert re.findall(r'r="([A-Z])3"', after.read(changed[0]).decode()) == list("ABCDEFGK")
    assert changed == ["xl/worksheets/sheet1.xml"]
    sheet = openpyxl.load_workbook("out.xlsx").active
    assert [row[:7] for row in sheet.values][1:] == [
        ("id", "name", "came", "twice", "output", "score", "review"),
        (1, "Anna", datetime.datetime(2024, 1, 2), "=A3*2", "=안나&<", 0.9, False),
        (None,) * 7,
        (2, "Roma", None, None, "007", 0.25, True),
    ]
    assert (sheet["D3"].data_type, sheet["E3"].data_type) == ("f", "s")
    assert sheet["G2"].font.bold and sheet["K3"].font.bold


def test_the_sheet_is_found_by_its_heading(run):
    save_workbook("in.xlsx")
    hanlex("predict", run, "in.xlsx", "--columns", "city", "--out", "out.xlsx")
    assert openpyxl.load_workbook("out.xlsx", read_only=True)["Other"]["B2"].value == "파리"


@pytest.mark.parametrize("flags", [(), ("--out", "out.xlsx")])
def test_a_first_column_of_ids_is_refused(run, flags):
    save_workbook("in.xlsx")
    assert re.search("column 1 .*holds ids.*--columns", refusal("predict", run, "in.xlsx", *flags))


def test_the_column_that_is_read_is_named(run):
    outcome = hanlex("predict", run, stdin=b"id,source\n1,anna\n")
    assert outcome.out == "안나\n"
    assert "reading column 2 (source)" in outcome.err


def test_a_column_number_is_not_taken_for_a_heading(run):
    assert hanlex("predict", run, "--columns", "2", stdin=b"1,anna\n2,roma\n").out == "안나\n로마\n"


def test_unknown_headings_are_not_read_as_lines(run, trained):
    table = b"Vendor,Town\nanna,roma\n"
    for model in (run, trained("ner"), trained("wsd")):
        assert "--columns" in refusal("predict", model, stdin=table)
        assert len(hanlex("predict", model, "--columns", "town", stdin=table).out.splitlines()) == 1
    assert len(hanlex("predict", run, "--input-format", "text", stdin=table).out.splitlines()) == 2


@pytest.mark.parametrize(
    "text",
    [
        "Smith, John\nDoe, Jane",
        "New York\nSan Marino",
        "q1\tblue sky\nq2\tred wine",
        "test-pro02a\tblue sky\ntest-pro03a\tred wine",
        "좋았다,또 본다.\n별로,안 본다.",
        "a,b\nc\nd\ne",
    ],
)
def test_lines_of_text_are_no_table(text):
    assert not looks_like_table(text.split("\n"))


def test_annotated_tokens_are_no_table_of_texts(trained):
    tokens = "학생이\t학생/NNG + 이/JKS\n학교에\t학교/NNG + 에/JKB\n갔다.\t가/VV + 았/EP + 다/EF\n\n" * 2
    assert len(hanlex("predict", trained("ner"), stdin=tokens.encode()).out.splitlines()) == 2


def test_ids_are_told_from_names():
    for cells in (["No", "1", "2"], ["P-0012", "P-0013"], ["123e4567-e89b-12d3-a456-426614174000"], ["INV-2024-001"]):
        assert are_ids(cells)
    for cells in (["U2", "Queen", "ABBA"], ["Boeing 747", "Apollo 11"], ["Anna", "Roma", "3M"], []):
        assert not are_ids(cells)


def test_a_results_own_review_and_source_are_written_and_no_column_is_replaced(run, tmp_path, monkeypatch):
    answer_with(
        monkeypatch,
        ("안나", 0.9, {"review": True, "source": "model"}),
        ("로마", 0.2, {"review": False, "source": "list"}),
    )
    text = "source,Score\nanna,7\nroma,8\n"
    rows = rows_written(run, text, tmp_path)
    assert rows[0] == {
        "source": "anna",
        "Score": "7",
        "output": "안나",
        "score_2": "0.9",
        "review": "TRUE",
        "source_2": "model",
    }
    assert rows[1]["review"] == "FALSE"
    assert [row["review"] for row in rows_written(run, text, tmp_path, "--review-below", 0.3)] == ["FALSE", "TRUE"]


def test_an_origin_column_goes_with_its_name(run, tmp_path, monkeypatch):
    items = []
    monkeypatch.setattr(Model, "predict", lambda self, given: [items.append(item) or NO_ANSWER for item in given])
    rows = rows_written(run, "Language,name\nja,Kyoto\n,Paris\n", tmp_path, "--columns", "name")
    assert items == [{"text": "Kyoto", "origin": "ja"}, "Paris"]
    assert [(row["output"], row["review"]) for row in rows] == [("", "TRUE")] * 2


def test_a_list_of_names_stays_one_column(run, tmp_path):
    rows = rows_written(run, "name\nanna, maria\nsan marino\n", tmp_path)
    assert [row["name"] for row in rows] == ["anna, maria", "san marino"]


def test_spans_give_their_text_and_their_least_score(trained, tmp_path):
    text = "김민수 교수가 서울에 갔다."
    (result,) = hanlex("predict", trained("ner"), "--text", text, "--format", "jsonl").records()
    (row,) = rows_written(trained("ner"), f"id,text\n1,{text}\n", tmp_path)
    assert row["output"] == hanlex("predict", trained("ner"), "--text", text).out.strip()
    assert len(result["spans"]) > 1
    assert float(row["score"]) == min(span["score"] for span in result["spans"])


def test_an_items_fields_come_from_the_columns(trained, tmp_path):
    (row,) = rows_written(trained("align"), "zh,en\n红色 桥梁,red bridge\n", tmp_path, "--columns", "en,zh")
    assert row["output"] == "0-0 1-1"
    (row,) = rows_written(trained("wsd"), "word,sentence\nbank,The bank refused the loan.\n", tmp_path)
    assert row["output"].startswith("bank")


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("source\nanna\n", "--out in.csv", "--overwrite"),
        ("source\nanna\n", "--out out.xlsx", "ends in"),
        ("source\nanna\n", "--out out.csv --top-k 2", "--top-k"),
        ("source\nanna\n", "--out out.csv --format tsv", "--format"),
        ("source\nanna\n", "--out out.csv --text anna", "--text"),
        ("source\nanna\n", "--review-below 0.5", "--out"),
        ("source\nanna\n", "--out out.csv --review-below nan", "not a score"),
        ('{"source": "anna"}\n', "--out out.csv", "JSON"),
        ("source,id\nSmith, John,1\n", "--out out.csv", "line 2: has more cells"),
        ("id,source\n1,\n", "--out out.csv", "empty"),
    ],
)
def test_what_cannot_be_obeyed_writes_nothing(run, tmp_path, content, flags, message):
    (tmp_path / "in.csv").write_text(content, encoding="utf-8")
    assert message in refusal("predict", run, "in.csv", *flags.split())
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == [content]


def test_a_task_that_gives_a_table_is_refused(trained):
    assert "one table" in refusal("predict", trained("new-words"), "--out", "out.csv", stdin=b"text\nabc\n")
