"""Sequence labelling, which `segment`, `tag`, `ner` and `chunk` share."""
