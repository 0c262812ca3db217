"""Sentences with lemmas, word categories and dependencies, from raw text or a treebank."""
