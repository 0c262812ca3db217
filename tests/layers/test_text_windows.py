import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from tokenizers import Tokenizer, models, pre_tokenizers

from hanlex.models.encoding.text_windows import TextWindows, windows_for

SPECIAL = ["[CLS]", "[SEP]", "[PAD]", "[UNK]"]


def state_of(model, pre_tokenizer, positions=512):
    tokenizer = Tokenizer(model)
    tokenizer.pre_tokenizer = pre_tokenizer
    tokenizer.add_special_tokens(SPECIAL)
    config = {"max_position_embeddings": positions}
    return {"config": config, "tokenizer": tokenizer.to_str(), "marks": [0, 1, 2, 3], "reads_whole_texts": True}


def word_pieces(positions=512):
    pieces = [*SPECIAL, "학교", "에서", "##에서", "간", "##다", "[", "]", "SEP", *"abc", "##a", "##b", "##c"]
    model = models.WordPiece({piece: number for number, piece in enumerate(pieces)}, unk_token="[UNK]")
    return state_of(model, pre_tokenizers.BertPreTokenizer(), positions)


def sentence_pieces():
    pieces = [*SPECIAL, "▁", "北京", "大学生", "在", "▁in", "▁Paris"]
    return state_of(models.Unigram([(piece, -1.0) for piece in pieces], 3), pre_tokenizers.Metaspace())


def read(state, *sentences):
    """Each word's first piece, and the rest of the batch."""
    windows = windows_for(state)
    words = [word for sentence in sentences for word in sentence]
    ids, firsts, _, *places = windows(words, np.array(list(map(len, sentences))))
    return list(map(windows.tokenizer.id_to_token, ids.ravel()[firsts].tolist())), *map(list, places)


def test_a_particle_keeps_its_place_in_the_word():
    assert read(word_pieces(), ["학교", "에서 ", "간다"]) == (["학교", "##에서", "간"], [0, 0, 0])


def test_a_model_of_format_1_still_reads_each_word_alone():
    state = {key: value for key, value in word_pieces().items() if key != "reads_whole_texts"}
    assert read(state, ["학교", "에서 ", "간다"]) == (["학교", "에서", "간"],)


def test_no_character_is_read_as_a_bare_space():
    pieces, places = read(sentence_pieces(), list("北京大学生"), ["在 ", "in ", "Paris ", "在"])
    assert pieces == ["北京", "北京", "大学生", "大学生", "大学生", "在", "▁in", "▁Paris", "在"]
    assert places == [2, 1, 2, 3, 1, 0, 0, 0, 0]


def test_a_special_token_in_a_text_is_text():
    assert read(word_pieces(), ["[SEP]"])[0] == ["["]


def test_a_sentence_with_no_piece_does_not_borrow_its_neighbours():
    assert read(word_pieces(), ["a"], [" "], ["b"])[0] == ["a", "[UNK]", "b"]


@given(st.lists(st.text("abc", min_size=1, max_size=60), min_size=1, max_size=4), st.sampled_from(["", "b c "]))
def test_each_piece_is_read_in_the_window_that_gives_it_the_most_context(texts, prefix):
    windows = TextWindows(word_pieces(positions=18))
    found = windows.of_texts([" ".join(text) for text in texts], prefix)
    opening = [0, *windows.tokenizer.encode(prefix).ids]
    expected = [windows.tokenizer.token_to_id(letter) for text in texts for letter in text]
    assert found.ids.ravel()[found.places].tolist() == expected
    assert found.sizes.max() <= 16
    assert all(row[: len(opening)] == opening for row in found.ids.tolist())
    assert (found.ids[np.arange(len(found.ids)), found.sizes - 1] == 1).all()
    rows, columns = np.divmod(found.places, found.ids.shape[1])
    assert found.owners[rows].tolist() == [number for number, text in enumerate(texts) for _ in text]
    before, after = columns - len(opening), found.sizes[rows] - 2 - columns
    in_text = np.array([(place, len(text) - 1 - place) for text in texts for place in range(len(text))])
    assert (before >= in_text[:, 0].clip(max=1)).all()
    assert (after >= in_text[:, 1].clip(max=1)).all()


@pytest.mark.parametrize("word", ["\ud800", "a" * 5000, "\u200b"])
def test_odd_words_do_not_shift_the_others(word):
    pieces, _ = read(word_pieces(), ["학교 ", word + " ", "간다"])
    assert (pieces[0], pieces[2]) == ("학교", "간")
