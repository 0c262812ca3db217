"""Lexical resources: WordNet, HowNet and SUMO."""
