from hypothesis import given, settings
from hypothesis import strategies as st

from hanlex.text.vocabulary import UNKNOWN, Vocabulary

WORDS = st.lists(st.text("ab\0가𠮷", min_size=1, max_size=5), min_size=1, max_size=20)


@settings(derandomize=True, database=None)
@given(WORDS, WORDS)
def test_substring_ids_equal_dictionary_look_ups(entries, words):
    vocabulary = Vocabulary(entries)
    for word, row in zip(words, vocabulary.encode_substrings(words, 4).tolist(), strict=True):
        for end, ids in enumerate(row, 1):
            chunks = [word[end - size : end] if size <= end <= len(word) else None for size in range(1, 5)]
            assert ids == [vocabulary.index.get(chunk, UNKNOWN) for chunk in chunks]
