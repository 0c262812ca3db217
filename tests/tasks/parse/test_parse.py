import math
from functools import cache

import pytest
import torch
from helpers import example

import hanlex
from hanlex.data.formats.brackets import parse_brackets
from hanlex.data.records.constituency_treebanks import tagged_item
from hanlex.models.layers.cky import BinaryGrammar
from hanlex.models.layers.trie import Trie

TRAIN, TEST = example("parse", "train"), example("parse", "test")


def tagged(text):
    words, tags = zip(*(token.split("/") for token in text.split()), strict=True)
    return {"words": words, "pos": tags}


@pytest.mark.parametrize("seed", range(4))
def test_cky_finds_what_plain_recursion_finds(seed):
    torch.manual_seed(seed)
    grammar, lengths = BinaryGrammar(), [7, 4, 1]
    used = torch.cat([torch.randint(3, 7, (60, 1)), torch.randint(0, 7, (60, 2))], 1)
    grammar.count(used, torch.arange(7) < 3)
    words = torch.full((3, 7, 7), -math.inf)
    for row, length in enumerate(lengths):
        words[row, :length, :3] = torch.rand(length, 3).log().masked_fill(torch.rand(length, 3) < 0.2, -math.inf)
    chart = grammar(words)
    weights = dict(zip(map(tuple, grammar.rules.tolist()), grammar.weights.tolist(), strict=True))

    @cache
    def best(row, start, width, symbol):
        if width == 1:
            return float(words[row, start, symbol])
        splits = (
            (rule, weight, cut) for rule, weight in weights.items() if rule[0] == symbol for cut in range(1, width)
        )
        scores = (w + best(row, start, cut, b) + best(row, start + cut, width - cut, c) for (_, b, c), w, cut in splits)
        return max(scores, default=-math.inf)

    for row, length in enumerate(lengths):
        expected = [best(row, 0, length, symbol) for symbol in range(7)]
        assert chart.cells[row, chart.offsets[length]].tolist() == pytest.approx(expected, abs=1e-4)
        top = max(range(7), key=expected.__getitem__)
        nodes = {
            (start, width): symbol
            for _, start, width, symbol in grammar.trace(chart, torch.tensor([[row, 0, length, top]])).tolist()
        }

        def score(start, width, row=row, nodes=nodes):
            if width == 1:
                return float(words[row, start, nodes[start, 1]])
            cut = max(node_width for node_start, node_width in nodes if node_start == start and node_width < width)
            rule = nodes[start, width], nodes[start, cut], nodes[start + cut, width - cut]
            return weights[rule] + score(start, cut) + score(start + cut, width - cut)

        assert score(0, length) == pytest.approx(expected[top], abs=1e-4)


def test_the_pcfg_agrees_with_nltk():
    nltk = pytest.importorskip("nltk")
    trees = [nltk.Tree.fromstring(line.replace("-SBJ", "")) for line in TRAIN.read_text().splitlines()]
    for tree in trees:
        for place in tree.treepositions("leaves"):
            tree[place] = tree[place[:-1]].label()
    peer = nltk.ViterbiParser(
        nltk.induce_pcfg(nltk.Nonterminal("S"), [rule for tree in trees for rule in tree.productions()])
    )
    model = hanlex.fit("parse/pcfg", TRAIN, model={"vertical": 1, "horizontal": 100, "smoothing": 1e12})
    for item in map(tagged_item, model.read(TEST)):
        (best,), (ours,) = peer.parse(item["pos"]), model.predict([item])[0]["candidates"]
        assert ours["score"] == pytest.approx(best.prob() ** (1 / len(item["pos"])), abs=1e-4)


@pytest.fixture(scope="module")
def pcfg():
    return hanlex.fit("parse/pcfg", TRAIN)


def test_raw_text_is_tagged_and_parsed_sentence_by_sentence(pcfg):
    clause = "(S (NP (DT {}) (NN dog)) (VP (VBD saw) (NP (DT a) (NN boat))) (. .))"
    (result,) = pcfg.predict(["The dog saw a boat. A dog saw a boat."])
    assert result["output"] == f"(ROOT {clause.format('The')} {clause.format('A')})"


@pytest.mark.parametrize("text", ["the/DT the/DT saw/VBD ./. ./.", "the/DT dog/NN ,/. " * 60])
def test_no_word_is_lost_where_there_is_no_parse(pcfg, text):
    (parsed,) = parse_brackets([pcfg.predict([tagged(text)])[0]["output"]], "output")
    assert tuple(leaf.word for leaf in parsed.tree.leaves()) == tagged(text)["words"]


def test_a_right_split_changes_no_parse_and_shrinks_the_chart(pcfg, tmp_path):
    splitter = hanlex.fit("split", TRAIN, out=tmp_path / "split")
    assert splitter.evaluate(TEST)["metrics"]["sc"] == 1
    split, cells = hanlex.fit("parse/pcfg", TRAIN, model={"splitter": str(tmp_path / "split")}), []
    split.module.grammar.register_forward_hook(lambda _, given, chart: cells.append(chart.cells.shape[1]))
    longest = max(map(tagged_item, pcfg.read(TEST)), key=lambda item: len(item["words"]))
    assert split.predict([longest])[0]["output"] == pcfg.predict([longest])[0]["output"]
    assert len(cells) == 2
    assert sum(cells) < 0.8 * math.comb(len(longest["words"]) + 1, 2)


def test_the_trie_finds_every_occurrence():
    sequences, text, trie = [[1], [1, 2], [2, 1, 2], [3, 3]], [1, 2, 1, 2, 3, 0], Trie()
    trie.hold(sequences)
    occurrences = {
        (start, number)
        for _, starts, numbers in trie(torch.tensor(text))
        for start, number in zip(starts.tolist(), numbers.tolist(), strict=True)
    }
    assert occurrences == {
        (position, number)
        for number, sequence in enumerate(sequences)
        for position in range(6)
        if text[position : position + len(sequence)] == sequence
    }


def test_a_head_word_tells_a_structure_from_negative_evidence():
    """The paper's group G1."""
    able = "(S (pvg x) (AUXP (etm r) (nbn su) (jcs ga) (paa iss)))"
    had = "(S (pvg x) (etm r) (nbn jeok) (jcs ga) (paa iss))"
    model = hanlex.fit("parse/partial", [able, had] * 20, model={"deep": False, "verify": "groups"})
    assert [
        result["output"]
        for result in model.predict([tagged(f"x/pvg r/etm {noun}/nbn ga/jcs iss/paa") for noun in ("su", "jeok")])
    ] == [able, had]
    assert {"rule": "| etm nbn[su/nbn] jcs paa |", "builds": "(AUXP etm nbn jcs paa)", "error": 0} in model.table()


def test_a_hard_ambiguity_is_underspecified():
    """The paper's group G2."""
    trees = ["(VP (VP (v a) (v a)) (v a))", "(VP (v a) (VP (v a) (v a)))"] * 20
    model = hanlex.fit("parse/partial", trees, model={"verify": "groups", "folds": 3})
    assert model.predict([tagged("a/v a/v a/v")])[0]["output"] == "(VP (v a) (v a) (v a))"
    model.module.adjust({"underspecify": False})
    assert model.predict([tagged("a/v a/v a/v")])[0]["output"] == "(ROOT (v a) (v a) (v a))"
