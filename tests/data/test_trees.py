import pytest
from helpers import hanlex, refusal

from hanlex.core.errors import HanlexError
from hanlex.data.formats.brackets import parse_brackets, written
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.constituency_treebanks import read_treebank
from hanlex.data.records.split_points import read_splittable
from hanlex.data.records.tree_transforms import STEPS, transformed
from hanlex.eval.tasks import parse as parseval
from hanlex.models.syntax.syntax_rules import read_syntax_rules

# The papers' figures did not survive as text, so these are rebuilt from their captions.
UNGARO = "(NP_SBJ (NP 엠마누엘/NNP) (NP_SBJ 웅가로/NNP + 가/JKS))"
DESIGNER = "(NP (NP_MOD 프랑스/NNP + 의/JKG) (NP (VNP_MOD 세계/NNG + 적/XSN + 이/VCP + ㄴ/ETM) (NP 디자이너/NNG)))"
INSTALLED = "(S (NP_SBJ (NP_CNJ 마이크/NNG + 와/JC) (NP_SBJ 스피커/NNG + 가/JKS)) (VP 장착/NNG + 되/XSV + 다/EF))"
DATE = "(NP_AJT 2012/SN + ./SP + 7/SN + ./SP + 12/SN + 에/JKB)"


def tree(text):
    (parsed,) = parse_brackets(text.splitlines(), "text")
    return parsed.tree


def after(text, steps):
    return written(transformed(tree(text), steps, read_syntax_rules().entities), "sejong")


@pytest.mark.parametrize(
    ("text", "steps", "expected"),
    [
        (DATE, 1, "(NP_AJT 2012.7.12/NNG + 에/JKB)"),
        ("(NP 韓國/SH + IT/SL)", 1, "(NP 韓國/NNG + IT/NNG)"),
        (UNGARO, 2, "(NP_SBJ (NP 엠마누엘/NNP) (NP_SBJ (NP 웅가로/NNP) + 가/JKS))"),
        ("(VP 장착/NNG + 되/XSV + 어/EC)", 2, "(VP (NP 장착/NNG) + 되/XSV + 어/EC)"),
        (UNGARO, 3, "(NP_SBJ (NP (NP 엠마누엘/NNP) (NP 웅가로/NNP)) + 가/JKS)"),
        (UNGARO, 4, "(NP_SBJ (NP 엠마누엘/NNP 웅가로/NNP) + 가/JKS)"),
        (
            INSTALLED,
            5,
            "(S (NP_SBJ (NP (NP 마이크/NNG) + 와/JC (NP 스피커/NNG)) + 가/JKS) (VP (NP 장착/NNG) + 되/XSV + 다/EF))",
        ),
        (UNGARO, 6, "(JSP_SBJ (NP 엠마누엘/NNP 웅가로/NNP) + 가/JKS)"),
        (
            DESIGNER,
            6,
            "(NP (JSP_MOD (NP 프랑스/NNP) + 의/JKG) "
            "(NP (DP (NP 세계/NNG + 적/XSN) + 이/VCP + ㄴ/ETM) (NP 디자이너/NNG)))",
        ),
    ],
)
def test_each_transformation(text, steps, expected):
    assert after(text, steps) == expected


def spelt(root):
    return "".join(leaf.word if leaf.glued else f" {leaf.word}" for leaf in root.leaves())


def test_every_step_keeps_the_text_of_a_real_treebank(data_sets):
    entities = read_syntax_rules().entities
    for one in read_treebank(data_sets("ko-klue-dp") / "dev.derived-trees.txt.gz", ReadOptions()):
        for steps in range(STEPS + 1):
            assert spelt(tree(written(transformed(one.tree, steps, entities), "sejong"))) == spelt(one.tree)


def test_the_command_keeps_the_sentence_and_converts(tmp_path):
    (path := tmp_path / "trees.txt").write_text(f"; 엠마누엘 웅가로가\n{UNGARO}\n", encoding="utf-8")
    assert hanlex("data", "transform", path).out == f"; 엠마누엘 웅가로가\n{after(UNGARO, 6)}\n\n"
    penn = hanlex("data", "transform", path, "--steps", 0, "--format", "penn").out
    assert penn == "(NP_SBJ (NP (NNP 엠마누엘)) (NP_SBJ (NNP 웅가로) (JKS 가)))\n"


def test_awkward_leaves_are_read():
    leaves = tree("; text\n(NP (L (/SS)\n\t(NP 1/SN + +/SW + //SP + 2/SN) (R )/SS))").leaves()
    assert [leaf.word for leaf in leaves] == ["(", "1", "+", "/", "2", ")"]
    (one,) = read_treebank(["( (S (NP-SBJ-1 (-NONE- *)) (NP=2 (CD 1/2) (-LRB- -LRB-))) )"], ReadOptions())
    assert written(one.tree, "penn") == "(S (NP (CD 1/2) (-LRB- -LRB-)))"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(S (NN a)", "line 1: this tree is never closed"),
        ("(S (NN a))\n(S (NN b)))", "line 2: '\\)' is outside"),
        ("(S (NN a b))", "no phrase"),
        ("(A " * 300, "nested deeper"),
    ],
)
def test_faulty_brackets_are_named(text, message):
    with pytest.raises(HanlexError, match=message):
        list(parse_brackets(text.splitlines(), "text"))


def test_plain_text_is_no_treebank(tmp_path):
    (path := tmp_path / "text.txt").write_text("Just a sentence.\n")
    assert "outside any tree" in refusal("data", "check", path, "--task", "parse")


def test_parseval_by_hand():
    (gold,) = read_treebank(["(S (NP-SBJ (DT a) (NN b)) (VP (VB c) (NP (NN d))) (. .))"], ReadOptions())
    form = {"notation": "penn", "function_tags": False, "transform": 0, "entities": []}
    result = {"output": "(ROOT (NP (DT a) (NN b)) (VP (VB c) (NN d) (. .)) )", "trees": form}
    metrics = parseval.TASK.judge([gold], [result]).metrics
    assert (metrics["precision"], metrics["recall"], metrics["one_tree"]) == (1, 0.5, 0)
    assert metrics["f_0.4"] == pytest.approx(1.16 * 0.5 / (0.16 + 0.5))


def test_the_safe_point_of_the_papers_example():
    students = "(NP (NP (DT The) (NNS students)) (SBAR (WP who) (VP (VBP study) (RB hard))))"
    (one,) = read_splittable(
        [f"(S {students} (VP (MD will) (VP (VB pass) (NP (DT the) (NN exam)))) (. .))"], ReadOptions()
    )
    assert [one.item.text[point:] for point in one.points] == ["will pass the exam ."]
    (marked,) = read_splittable(["They worried #when they saw C# and #1."], ReadOptions())
    assert (marked.item, marked.points) == ("They worried when they saw C# and #1.", (13,))
