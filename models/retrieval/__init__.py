"""The inverted index and BM25, which `search`, `answer` and `dialog` share."""
