import gzip

import pytest

from hanlex.data.records.analysed_sentences import analysis_of
from hanlex.data.records.dependency_treebanks import read_treebank
from hanlex.models.analysis.brill import tag_english
from hanlex.models.analysis.dependency_rules import with_links
from hanlex.models.analysis.languages import language_of, tag_by_language
from hanlex.models.analysis.tools import analyze


def links(text):
    sentence = with_links(analysis_of(tag_by_language([text])[0]))
    rows = zip(sentence.lemmas, sentence.relations, sentence.heads, strict=True)
    return {(lemma, relation, sentence.lemmas[head]) for lemma, relation, head in rows if head >= 0}


def test_context_changes_an_english_tag_only_to_one_that_the_word_can_have():
    assert [
        sentence.pos[2] for sentence in analyze("english", ["They will book it.", "I read books.", "Go to church."])
    ] == [
        "VB",
        "NNS",
        "NN",
    ]
    sentences = [["We", "want"], [], ["to"], ["book", "it"]]
    assert tag_english(sentences) == [tag_english([sentence])[0] for sentence in sentences]


def test_the_english_tagger_on_a_treebank(data_sets):
    lines = gzip.decompress((data_sets("en-gum") / "dev.conllu.gz").read_bytes()).decode().splitlines()
    gold = [cells[4] for line in lines if (cells := line.split("\t"))[0].isdecimal()]
    predicted = [tag for tags in tag_english([sentence.words for sentence in read_treebank(lines, "")]) for tag in tags]
    pairs = [(true, tag) for true, tag in zip(gold, predicted, strict=True) if true.startswith(("NN", "VB", "JJ"))]
    assert sum(true[:2] == tag[:2] for true, tag in pairs) > 0.93 * len(pairs)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "The old banks have lent money.",
            {("bank", "nsubj", "lend"), ("money", "obj", "lend"), ("old", "amod", "bank")},
        ),
        ("Prices were cut and the economy is weak.", {("price", "nsubj:pass", "cut")}),
        (
            "어려운 책을 학생이 도서관에서 읽었다.",
            {("학생", "nsubj", "읽"), ("책", "obj", "읽"), ("어렵", "amod", "책"), ("도서관", "obl", "읽")},
        ),
        ("台灣的經濟快速成長。", {("经济", "nsubj", "成长"), ("台湾", "nmod", "经济")}),
    ],
)
def test_links_are_guessed_in_each_language(text, expected):
    assert expected <= links(text)


def test_a_few_foreign_words_do_not_change_the_language():
    texts = [
        "The city of Seoul (서울) is large and very old indeed",
        "IBM의 새 컴퓨터",
        "IBM的新电脑",
        "Новый компьютер",
    ]
    assert list(map(language_of, texts)) == ["en", "ko", "zh", ""]
