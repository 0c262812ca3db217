"""Targets that are spaced symbols."""

from itertools import product

import pytest
from helpers import hanlex

CONSONANTS, VOWELS = {"k": "K", "t": "T", "p": "P", "b": "B", "m": "M"}, {"a": "AE1", "i": "IH1", "o": "AA1"}
ENTRIES = {
    first + vowel + last: f"{CONSONANTS[first]} {VOWELS[vowel]} {CONSONANTS[last]}"
    for first, vowel, last in product(CONSONANTS, VOWELS, CONSONANTS)
    if first + vowel + last not in ("pit", "pap", "kip")
}
LEXICONS = {
    "tabs": "".join(f"{word}\t{phonemes}\n" for word, phonemes in ENTRIES.items()),
    "cmudict": ";;; a comment\n"
    + "".join(f"{word.upper()}  {phonemes}\n" for word, phonemes in ENTRIES.items())
    + "KAT(2)  K AE1 T # again\n",
}


@pytest.mark.parametrize("lexicon", LEXICONS)
def test_a_lexicon_trains_a_pronouncer(lexicon, tmp_path):
    (tmp_path / "words.dict").write_text(LEXICONS[lexicon], encoding="utf-8")
    train = "--data.train", tmp_path / "words.dict"
    hanlex("fit", "--config", "transliterate/joint-ngram", *train, "--model.max_source", 1, "--out", tmp_path / "run")
    spoken = hanlex("predict", tmp_path / "run", stdin=b"kat\npit\nPAP\ntat-kip\n").out.splitlines()
    assert spoken == ["K AE1 T", "P IH1 T", "P AE1 P", "T AE1 T K IH1 P"]
    report = hanlex("evaluate", tmp_path / "run", tmp_path / "words.dict", "--json").json()
    assert (report["items"], report["metrics"]["accuracy"]) == (len(ENTRIES), 1)
