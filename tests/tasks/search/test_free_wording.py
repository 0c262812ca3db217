from helpers import example

from hanlex import fit


def ids(model, query):
    return [candidate["id"] for candidate in model.predict([query])[0]["candidates"]]


def test_keywords_find_what_lies_outside_the_answer_set_unless_it_is_the_papers_search():
    papers = {"free_wording": False, "keyword_weight": 0.0}
    default, paper = (fit("search/answer-set", example("search", "train"), model=own) for own in ({}, papers))
    query = "I had the flu last year, and now I am wheezing with a tight chest"
    assert "asthma-symptoms" in ids(default, query)
    assert all(name.startswith("flu") for name in ids(paper, query))


def test_words_that_only_ask_do_not_decide():
    texts = {
        "asks": "그것은 무엇인가요 하고 아이가 물었다. 这是为什么呢？",
        "tea": "녹차 가격 안내. 茶涨价。",
        "rice": "쌀 가격 안내. 米涨价。",
    }
    model = fit("search/answer-set", [{"id": name, "text": text} for name, text in texts.items()])
    assert [ids(model, query)[0] for query in ("녹차는 무엇인가요", "茶为什么贵呢")] == ["tea", "tea"]
