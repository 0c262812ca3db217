"""The commands in the docs run, on small files under the names that the docs use. Their links lead somewhere."""

import re
import shlex
import shutil
from functools import cache
from itertools import pairwise
from pathlib import Path

import pytest
from helpers import ROOT, example, hanlex

from hanlex.data.resources.places import place_names
from hanlex.models.registry import METHODS, method_class
from hanlex.models.tasks.mine_names import name_miner

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLES = ROOT / "tests" / "examples"

PROSE = "The sky is blue because air scatters blue light. The economy grew. A rotor blade turns in the wind.\n"
SENSES = "".join(
    f"The {word} {rest}.\n" for word in ("bank", "crane") for rest in ("lent money", "stood by the river") * 3
)
KOREAN = "김민수 교수가 서울에 갔다.\n"
SIDES = '<tuv xml:lang="en"><seg>red book</seg></tuv><tuv xml:lang="zh"><seg>红书</seg></tuv>'
TREEBANK = "1\t상을\t상+을\tNOUN\tNNG+JKO\t_\t2\tobj\t_\t_\n2\t받았다\t받+았+다\tVERB\tVV+EP+EF\t_\t0\troot\t_\t_\n"
# What stands for each name: an example to copy, a text, or a folder of those. A key may start with its page.
FILES = {
    "names.tsv": example("transliterate", "train"),
    "test.tsv": example("transliterate", "test"),
    **dict.fromkeys(("documents", "news", "abstracts", "english", "docs"), {"one.txt": PROSE}),  # noqa: RUF024
    "hownet": EXAMPLES / "hownet",
    "sumo": EXAMPLES / "sumo",
    "examples": ROOT / "examples",
    "zh-en.tsv": "医生\tdoctor\n钱\tmoney\n",
    "ko-en.tsv": "도서관\tlibrary\n바람\twind\n",
    "memory.tmx": f"<tmx><body><tu>{SIDES}</tu></body></tmx>",
    "memory.tsv": example("glossary", "train"),
    "corpus.en": "the red book\n",
    "corpus.zh": "红 的 书\n",
    "terms.tsv": "source\ttarget\nheart disease\t심장 질환\nheart\t심장\n",
    "corpus.tsv": example("align", "train"),
    "phrases.tsv": "公共卫生\tpublic health\n自然资源\tnatural resource\n"
    "化学反应\tchemical reaction\n社会问题\tsocial problem\n",
    "pages": {
        "one.html": "<p>梯度下降（gradient descent）很快。</p>",
        "two.html": "<p>我们用梯度下降（gradient descent）。</p>",
    },
    "relations.tsv": example("select-translation", "train"),
    **dict.fromkeys(("reviews.csv", "test.csv"), example("classify", "train")),
    "coreference.conllu": example("anaphora", "train"),
    "entries.jsonl": example("ellipsis", "train"),
    "korean.conllu": TREEBANK,
    **dict.fromkeys(("train.conll", "dev.conll", "test.conll"), example("ner", "train")),
    **dict.fromkeys(("pool.txt", "news.txt"), KOREAN),
    "entities.md names.tsv": "김민수\tPS\n서울\tLC\n",
    "hanja.txt": example("hanja", "train"),
    "mine-names.md corpus.tsv": "source\ttarget\n" + "He met Maria in London today.\t他今天在伦敦见了玛丽亚。\n" * 3,
    **dict.fromkeys(("corpus.txt", "text.txt", "dev.conllu"), example("tag", "train")),
    "queries.jsonl": '{"id": "q1", "text": "blue sky"}\n',
    "qrels": {"test.tsv": "query-id\tcorpus-id\tscore\nq1\tone.txt\t1\n"},
    "examples.jsonl": example("wsd", "train"),
    "corpus": {"one.txt": SENSES},
    "chinese": {"one.txt": "经济成长很快。\n"},
    "gum.conllu": example("analyze", "train"),
    "treebank.conllu": example("frames", "train"),
    "trees.mrg": example("parse", "train"),
    "sejong.txt": "(S (NP_SBJ 비/NNG + 가/JKS) (VP 오/VV + ㄴ다/EF))\n",
    "long.txt": PROSE,
    **dict.fromkeys(("wind.docs.jsonl", "horses.docs.jsonl"), example("terms", "train")),
    **dict.fromkeys(("terms.txt", "new-terms.txt"), example("specificity", "train")),
    "ours.tsv": example("taxonomy", "train"),
    **dict.fromkeys(("links.tsv", "pages.tsv"), example("isa", "train")),
    "papers.jsonl": example("topics", "train"),
}
# Models that a page takes for granted.
RUNS = {"runs/miner": "mine-names", "runs/segmenter": "segment", "runs/tagger": "tag", "runs/ner": "ner"}
# These need a network, a GPU or more processes, or never end. Their flags are checked, and other tests run their like.
NOT_RUN = re.compile(r"^serve |^(data|models) get \w|^predict (en-ko|en-zh|hanja) |--trainer\.devices")


def lines_in(page):
    """Each command's words, and the file that its output goes to."""
    for block in re.findall(r"(?s)```sh\n(.*?)```", page.read_text(encoding="utf-8")):
        for line in block.replace("\\\n", " ").splitlines():
            if match := re.search(r"(?:^|\| )hanlex ([^|>]*)(?:> (\S+))?", line):
                yield shlex.split(match[1], comments=True), match[2]


def commands_in(page):
    return [words for words, _ in lines_in(page)]


def put(path, content):
    if isinstance(content, dict):
        path.mkdir()
        for name, own in content.items():
            put(path / name, own)
    elif isinstance(content, str):
        path.write_text(content, encoding="utf-8")
    else:
        (shutil.copytree if content.is_dir() else shutil.copy)(content, path)


@pytest.mark.parametrize("page", list(filter(commands_in, PAGES)), ids=lambda page: page.name)
def test_commands_run(page, tmp_path, monkeypatch, small_dictionary):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("HANLEX_DATA", raising=False)
    monkeypatch.setattr(name_miner, "place_names", lambda script: place_names(script)[::8])  # all take a minute
    for words, output in lines_in(page):
        if NOT_RUN.search(" ".join(words)):
            continue
        words = [Path(word).name if word.startswith("/usr/") else word for word in words]
        for name in {part.partition("/")[0] for word in words[1:] for part in word.split(",")}:
            if (content := FILES.get(f"{page.name} {name}", FILES.get(name))) and not Path(name).exists():
                put(Path(name), content)
        if len(words) > 1 and words[1] in RUNS and not Path(words[1]).exists():
            hanlex(
                "fit", "--config", RUNS[words[1]], "--data.train", example(RUNS[words[1]], "train"), "--out", words[1]
            )
        if words[:3] == ["fit", "--config", "transliterate"]:
            words += ["--trainer.max_epochs", 1, "--model.pronunciations", small_dictionary]
        printed = hanlex(*words, stdin=b"hello\n").out
        assert printed or words[0] in ("fit", "export"), words
        if output:
            Path(output).write_text(printed, encoding="utf-8")


@cache
def flags_of(*command):
    return set(re.findall(r"--[\w.-]+", hanlex(*command, "--help").out))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_flags_and_settings_exist(page):
    adjustable = {name for method in METHODS for name in method_class(method).adjustable}
    for words in commands_in(page):
        known = flags_of(*words[: 2 if words[0] == "data" else 1])
        config = words[1] if words[0] == "run" else words[words.index("--config") + 1] if "--config" in words else ""
        if config and not config.endswith(".yaml"):
            known = known | flags_of("fit", "--config", config)
        assert {word.partition("=")[0] for word in words if word.startswith("--")} <= known, words
        assert {after.partition("=")[0] for word, after in pairwise(words) if word == "--set"} <= adjustable


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")):
        headings = re.findall(r"(?m)^#+ (.*)", (page.parent / path if path else page).read_text(encoding="utf-8"))
        anchors = [re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings]
        assert anchor in ("", *anchors), path
