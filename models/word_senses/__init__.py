"""Sense inventories and target words, which `wsd`, `senses` and `select-translation` share."""
