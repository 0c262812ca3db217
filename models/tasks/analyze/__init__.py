"""From raw text to sentences, words, tags, lemmas and a dependency tree."""
