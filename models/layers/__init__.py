"""Batched tensor code that the methods share. Each layer runs on any device."""
