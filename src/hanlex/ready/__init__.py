"""The ready models: where they are kept, and building them from their recipes."""
