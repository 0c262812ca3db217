from xml.etree import ElementTree

import pytest
from helpers import example, example_items, hanlex, refusal

from hanlex import fit, load
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.parallel import read_parallel

TRAIN = example("align", "train")
PAIRS = [("The red ship & more.", "红色轮船。"), ("An old house.", "古老的房屋。")]
TMX = """<?xml version="1.0"?><tmx version="1.4"><header srclang="en-US"/><body>
<tu><tuv xml:lang="zh-CN"><seg>红色轮船。</seg></tuv>
<tuv xml:lang="en-US"><seg>The <bpt i="1">&lt;b&gt;</bpt>red<ept i="1">&lt;/b&gt;</ept> ship &amp; more.</seg></tuv>
</tu>
<tu><tuv xml:lang="en-US"><seg>An <hi>old</hi> house.</seg></tuv>
<tuv xml:lang="zh-CN"><seg>古老的房屋。</seg></tuv></tu>
<tu><tuv xml:lang="en-US"><seg>Not translated</seg></tuv></tu>
</body></tmx>"""


@pytest.mark.parametrize(
    "files",
    [
        {"a.tsv": "".join(f"{source}\t{other}\n" for source, other in PAIRS)},
        {"a.csv": "English,Chinese\n" + "".join(f"{source},{other}\n" for source, other in PAIRS)},
        {"a.txt": "".join(f"{source} ||| {other}\n" for source, other in PAIRS)},
        {"a.en": "\n".join(source for source, _ in PAIRS), "a.zh": "\n".join(other for _, other in PAIRS)},
        {"a.tmx": TMX},
    ],
)
def test_every_form_of_parallel_text_gives_the_same_pairs(files, tmp_path):
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    assert [
        pair[:2] for pair in read_parallel(",".join(str(tmp_path / name) for name in files), ReadOptions())
    ] == PAIRS


def test_files_that_do_not_match_and_links_that_lead_nowhere_are_refused(tmp_path):
    for name, text in (("a", "one\ntwo\n"), ("b", "一\n"), ("c", "source\ttarget\tlinks\na b\t一\t0-1\n")):
        (tmp_path / name).write_text(text, encoding="utf-8")
    assert "has 2 lines and" in refusal("run", "align", f"{tmp_path / 'a'},{tmp_path / 'b'}")
    assert "line 2: a link names a token" in refusal("run", "align", tmp_path / "c")


def test_run_gives_a_lexicon_a_glossary_and_links(tmp_path):
    rows = hanlex("run", "align", TRAIN, "--format", "jsonl", "--out", tmp_path / "run").records()
    assert {("ship", "轮船"), ("red", "红色"), ("doctors", "医生")} <= {(row["source"], row["target"]) for row in rows}
    glossary = ElementTree.fromstring(hanlex("show", tmp_path / "run", "--format", "tbx").out)
    entries = [
        [
            (side.attrib["{http://www.w3.org/XML/1998/namespace}lang"], side.findtext(".//{*}term"))
            for side in entry.findall("{*}langSec")
        ]
        for entry in glossary.findall(".//{*}conceptEntry")
    ]
    assert entries == [[("en", row["source"]), ("zh", row["target"])] for row in rows]
    links = hanlex(
        "predict", tmp_path / "run", "--format", "pharaoh", stdin="old ship ||| 古老 轮船\n\nroad ||| 道路\n".encode()
    ).out
    assert links == "0-0 1-1\n\n0-0\n"


TERMS = [
    ("blood", "혈액", "biology"),
    ("clotting", "응고", "biology"),
    ("cell", "세포", "biology"),
    ("cell", "전지", "physics"),
    ("battery", "전지", "physics"),
    ("hormone", "호르몬", "biology"),
    ("female sex", "자성", "biology"),
    ("meristem", "분열 조직", "biology"),
    ("blood cell", "혈액 세포", "biology"),
]


@pytest.mark.parametrize(
    ("source", "target", "links"),
    [
        ("clotting of blood", ["혈액", "응고"], "0-1 2-0"),
        ("female sex hormone", ["자성", "호르몬"], "0-0 1-0 2-1"),
        ("meristem cell", ["분열", "조직", "세포"], "0-0 0-1 1-2"),
        ("cell blood", ["혈액", "세포"], "0-1 1-0"),
    ],
)
def test_the_papers_kinds_of_constituent_link(source, target, links, constituents):
    assert constituents.predict([{"source": source, "target": target}])[0]["output"] == links


@pytest.fixture(scope="module")
def constituents():
    return fit(
        "align/constituents",
        [{"source": source, "target": other.split(), "domain": domain} for source, other, domain in TERMS],
    )


def test_the_constituent_lexicon_is_by_domain(constituents):
    rows = {(row["domain"], row["source"]): row for row in constituents.table()}
    assert (rows["biology", "cell"]["target"], rows["biology", "cell"]["count"]) == ("세포", 2)
    assert (rows["physics", "cell"]["target"], rows["physics", "cell"]["homonyms"]) == ("전지", "battery")


def test_words_that_are_only_ever_met_together_are_linked_in_order():
    terms = [
        (["heap", "sort"], ["힙", "정렬"]),
        (["virtual", "memory"], ["가상", "기억"]),
        (["a", "b", "c"], [*"가나다"]),
    ]
    items = [{"source": source, "target": target} for source, target in terms]
    assert [result["output"] for result in fit("align", items).predict(items)] == ["0-0 1-1", "0-0 1-1", "0-0 1-1 2-2"]


def test_an_encoder_links_equal_words_and_with_no_weight_leaves_the_hmm_alone(pretrained, tmp_path):
    settings = {"pretrained": str(pretrained), "threshold": 0.4, "same_spelling": 0.0}
    model, plain = fit("align/transformer", TRAIN, out=tmp_path, model=settings), fit("align", TRAIN)
    priors = model.module.link_priors([(["x", "y", "z"], ["x", "y", "z"])])
    assert priors[0].argmax(1).tolist() == [0, 1, 2]
    items = example_items(plain)
    assert [result["output"] for result in load(tmp_path, encoder_weight=0).predict(items)] == [
        result["output"] for result in plain.predict(items)
    ]
