"""Unicode, Hangul, Han, words, sentences, hashing and vocabularies. Nothing here reads a file or knows a task."""
