"""Finding names and their transliterations in translated sentences."""
