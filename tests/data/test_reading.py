import codecs
import gzip
import io
import json
import unicodedata
import zipfile

import openpyxl
import pytest
from helpers import example

from hanlex import HanlexError
from hanlex.core import limits
from hanlex.data.formats.lines import decode_lines
from hanlex.data.formats.reading import ReadOptions, read_items
from hanlex.data.records.pairs import Pair, read_pairs

CLEAN = example("transliterate", "test").read_text(encoding="utf-8")
HEADER, BODY = CLEAN.split("\n", 1)
ROWS = [line.split("\t") for line in BODY.splitlines()]
FULL_WIDTH = {code: code + 0xFEE0 for code in range(ord("a"), ord("z") + 1)}


@pytest.fixture
def read(tmp_path):
    def read_content(content, **options):
        path = tmp_path / "names"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_pairs(path, ReadOptions(**options))

    return read_content


def workbook(*sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def lines(template):
    return "".join(template.format(*row, number) + "\n" for number, row in enumerate(ROWS))


VARIANTS = {
    "byte-order mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "CP949": CLEAN.encode("cp949"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "blank lines": "\n \n" + CLEAN.replace("\n", "\n\t\n\n"),
    "title": "Names, as of March\n\n" + CLEAN,
    "no header": BODY,
    "no last line end": CLEAN.rstrip(),
    "header in capitals": " Source\tTARGET \n" + BODY,
    "other header": "English\t한국어\n" + BODY,
    "unknown header": "given as\twritten as\n" + BODY,
    "other order": "id\ttarget\tnote\tsource\n" + lines("{2}\t{1}\tchecked\t{0}"),
    "numbered rows": lines("{2}\t{0}\t{1}\t0.5"),
    "joined files": CLEAN + "\ufeff" + CLEAN,
    "commas": CLEAN.replace("\t", ","),
    "quoted": lines('"{0}", "{1}"'),
    "quoted with tabs": lines('"{0}"\t"{1}"'),
    "semicolons": "source;target;score\n" + lines("{0};{1};1,5"),
    "separator hint": "sep=|\n" + CLEAN.replace("\t", "|"),
    "decomposed": unicodedata.normalize("NFD", CLEAN),
    "full width": CLEAN.translate(FULL_WIDTH),
    "padded": lines("\u00a0{0} \t\u200b{1}\u3000"),
    "JSON Lines": "".join(json.dumps({"target": target, "source": source}) + "\n" for source, target in ROWS),
    "JSON array": json.dumps([{"en": source, "ko": target} for source, target in ROWS], indent=1),
    "workbook": workbook([["A note"]], [["Names"], [], [None, "Source", "Target"], *([None, *row] for row in ROWS)]),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_variant_reads_as_the_clean_file(read, variant):
    pairs = read(VARIANTS[variant])
    assert [[pair.source, target] for pair in pairs for target in pair.targets] == ROWS


@pytest.mark.parametrize(
    ("codec", "name", "targets"),
    [
        ("cp949", "CP949", "스미스 마리아 런던 파리 베를린 토머스 로버트 캐나다"),
        ("gb18030", "GB18030", "史密斯 玛丽亚 伦敦 巴黎 柏林 托马斯 罗伯特 加拿大"),
        ("big5", "Big5", "史密斯 瑪麗亞 倫敦 巴黎 柏林 托馬斯 羅伯特 加拿大"),
        ("shift_jis", "Shift-JIS", "スミス マリア ロンドン パリ ベルリン トーマス ロバート カナダ"),
    ],
)
def test_a_legacy_encoding_is_recognised_and_named(read, caplog, codec, name, targets):
    sources = ["smith", "maria", "london", "paris", "berlin", "thomas", "robert", "canada"]
    rows = list(zip(sources, targets.split(), strict=True))
    pairs = read("".join(f"{source}\t{target}\n" for source, target in rows).encode(codec))
    assert pairs == [Pair(source, (target,)) for source, target in rows]
    assert f"read as {name}" in caplog.text


def test_an_unclear_encoding_must_be_named(read):
    content = "lee\t리\nkim\t김\n".encode("cp949")
    with pytest.raises(HanlexError, match=r"line 1: .*--encoding"):
        read(content)
    assert read(content, encoding="euc-kr") == [Pair("lee", ("리",)), Pair("kim", ("김",))]


@pytest.mark.parametrize("codec", ["cp1251", "koi8-r"])
@pytest.mark.parametrize("case", [str.title, str.lower, str.upper])
def test_a_short_cyrillic_file_is_not_taken_for_an_east_asian_one(read, codec, case):
    rows = [("moscow", case("Москва")), ("london", case("Лондон")), ("berlin", case("Берлин")), ("omsk", case("Омск"))]
    content = "".join(f"{source}\t{target}\n" for source, target in rows).encode(codec)
    with pytest.raises(HanlexError, match="--encoding"):
        read(content)
    assert read(content, encoding=codec) == [Pair(source, (target,)) for source, target in rows]


def test_odd_text_is_ordinary_text(read):
    rows = [
        ("null", "널"),
        ("NA", "엔에이"),
        ("a_b|c", "_|"),
        ('"weird" al', "'얼'"),
        ('"hi', "하이"),
        ("𠮷😀", "요시"),
    ]
    content = "".join(f"{source}\t{target}\n" for source, target in rows)
    assert read(content) == [Pair(source, (target,)) for source, target in rows]


def test_a_spreadsheets_quotes_keep_tabs_and_line_ends_in_a_cell(read):
    pairs = read('anna\t"안\n나"\nbob\t"바\t브"\ncarl\t칼\n')
    assert [pair.targets for pair in pairs] == [("안\n나",), ("바\t브",), ("칼",)]


def test_a_first_row_that_only_resembles_a_header_is_kept(read):
    assert read("source\t소스\n" + BODY)[0] == Pair("source", ("소스",))


def test_unusable_rows_are_counted_with_examples(read, caplog):
    pairs = read("source,target\nanna,안나\nbob\n,밥\nSmith, John,스미스\ncarl,\n")
    assert pairs == [Pair("anna", ("안나",))]
    assert "2 rows with no target (line 3: 'bob'; line 6: 'carl')" in caplog.text
    assert "1 row with no source (line 4" in caplog.text
    assert "1 row with too many cells" in caplog.text


@pytest.mark.parametrize("columns", ["target,source", "2,1", "TARGET, Source"])
def test_columns_can_be_chosen(read, columns):
    assert read(CLEAN, columns=columns)[0] == Pair("마르코", ("marco",))


def test_records_in_memory():
    expected = [Pair("sara", ("사라", "세라"))]
    assert read_pairs([("sara", "사라"), ("Sara", "세라")], ReadOptions()) == expected
    assert read_pairs([{"source": "sara", "target": ["사라", "세라"]}], ReadOptions()) == expected
    assert read_pairs(expected, ReadOptions()) == expected


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "no usable rows"),
        ("source\ttarget\n", {}, "no usable rows"),
        ("anna\nbob\n", {}, "line 1: no usable rows. Each needs 2 columns"),
        ('anna,안나\n"bob,밥\ncarl,칼\n', {}, "line 2: a quoted cell is not closed"),
        ('{"source": "a", "target": "아"}\n{"source"\n', {}, "line 2: not valid JSON"),
        (CLEAN.encode() + b"bad\t\xff\n", {}, f"line {len(ROWS) + 2}: not valid utf-8"),
        (gzip.compress(CLEAN.encode())[:-20], {}, "gzip data are damaged"),
        (workbook(ROWS)[:-99], {}, "zip data are damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), {}, "old Office or HWP file"),
        (b"\x7fELF" + bytes(99), {}, "not text"),
        (CLEAN, {"encoding": "klingon"}, "no such text encoding"),
        (CLEAN, {"columns": "en,ko"}, "no columns named en,ko; this row has source, target"),
        ("a" * (limits.ITEM_CHARACTERS + 1), {}, "line 1: longer than the limit of 2,000,000"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause(read, content, options, message):
    with pytest.raises(HanlexError, match=message):
        read(content, **options)


def test_the_unpacked_size_is_limited(read, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100)
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as writing:
        writing.writestr("sheet.xml", CLEAN)
    for content in (gzip.compress(CLEAN.encode()), archive.getvalue()):
        with pytest.raises(HanlexError, match="limit of 100 bytes"):
            read(content)


def test_items_keep_blank_lines_and_end_only_at_line_ends(tmp_path):
    (tmp_path / "items").write_bytes("a\r\n\r\nb\u2028c\x0cd\n\n e".encode())
    assert [item for batch in read_items(tmp_path / "items") for item in batch] == ["a", "", "b\u2028c\x0cd", "", " e"]


@pytest.mark.parametrize("size", [1, 2, 3, 7])
def test_a_block_may_end_anywhere(size):
    content = "anna\r\n안나 😀\r\n\r\n끝\r".encode()
    blocks = (content[start : start + size] for start in range(0, len(content), size))
    assert [line for batch in decode_lines(blocks, "pipe") for line in batch] == ["anna", "안나 😀", "", "끝"]
