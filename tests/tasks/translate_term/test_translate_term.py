import io

import pytest
from helpers import example, hanlex
from warcio import StatusAndHeaders, WARCWriter

from hanlex import fit
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.web_pages import parse_page, read_pages

PAGES = {
    "a.html": '<title>链接</title><script>var x = "<a>"</script>'
    '<a href="http://y.test/">Yahoo</a> <a href="m">Museum</a>',
    "b.html": '<meta charset="gb2312"><p>请看<a href="http://y.test#top">雅虎</a>和<a href="m">博物馆</a></p>',
    "c.html": '<a href="http://y.test">雅虎</a><a href="http://y.test">搜索</a><a href="http://[">坏</a>',
}


@pytest.fixture(params=["folder", "warc"])
def site(request, tmp_path):
    contents = {name: text.encode("gb18030" if "gb2312" in text else "utf-8") for name, text in PAGES.items()}
    if request.param == "folder":
        for name, content in contents.items():
            (tmp_path / name).write_bytes(content)
        return tmp_path
    with (tmp_path / "site.warc.gz").open("wb") as file:
        writer, headers = WARCWriter(file), StatusAndHeaders("200 OK", [("Content-Type", "text/html")], "HTTP/1.1")
        for name, content in contents.items():
            writer.write_record(
                writer.create_warc_record(
                    f"http://s.test/{name}", "response", io.BytesIO(content), http_headers=headers
                )
            )
    return tmp_path / "site.warc.gz"


def test_anchors_that_point_to_one_page_translate_each_other(site):
    assert [page.text for page in read_pages(site, ReadOptions())][:2] == ["链接\nYahoo Museum", "请看雅虎和博物馆"]
    model = fit("translate-term/combined", site, model={"chi_square": 0, "context": 0})
    yahoo, museum, back = model.predict(["Yahoo", "museum", "雅虎"])
    assert [candidate["text"] for candidate in yahoo["candidates"]] == ["雅虎", "搜索"]
    assert (museum["output"], back["output"]) == ("博物馆", "yahoo")
    # Equation 2, for a page with four links: one with the term, and two with its translation.
    terms, anchors = model.module.terms, model.module.anchor_texts.value
    holding = model.module.targets.new_tensor(
        [index for index in range(len(model.module.targets)) if anchors[index] == "Yahoo"]
    )
    assert model.module._by_anchors(holding)[terms.index["雅虎"]] == pytest.approx(1 / 8 / (1 / 4 + 2 / 4 - 1 / 8))


@pytest.mark.parametrize(
    ("label", "codec", "text"),
    [
        ("EUC-KR", "cp949", "똠방각하"),
        ("ks_c_5601-1987", "cp949", "똠방각하"),
        ("GB2312", "gb18030", "朱镕基"),
        ("Shift_JIS", "cp932", "①髙橋"),
        ("ISO-8859-1", "cp1252", "“café”"),
        ("gb2312", "utf-8", "雅虎"),
        ("utf-16", "utf-16-le", "Yahoo"),
    ],
)
def test_a_page_is_read_in_the_superset_of_what_it_declares(label, codec, text):
    assert parse_page("a.html", f'<meta charset="{label}">\n<p>{text}</p>'.encode(codec), None).text == text


def test_the_translations_serve_as_the_dictionary_of_a_search(tmp_path):
    (tmp_path / "terms.tsv").write_text(
        hanlex("run", "translate-term", example("translate-term", "train")).out, encoding="utf-8"
    )
    documents = [("a", "Gradient descent is an optimiser."), ("b", "Overfitting harms a model.")]
    index = fit("search/bm25", documents, model={"dictionary": tmp_path / "terms.tsv"})
    assert [[hit["id"] for hit in result["candidates"]] for result in index.predict(["过拟合", "梯度下降"])] == [
        ["b"],
        ["a"],
    ]


def test_a_single_page_is_enough_for_a_glossed_term(tmp_path):
    (tmp_path / "page.html").write_text("<p>我们用的方法是梯度下降（gradient descent），它很快。</p>", encoding="utf-8")
    assert fit("translate-term", tmp_path).predict(["gradient descent"])[0]["output"] == "梯度下降"
