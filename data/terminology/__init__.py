"""Terms, their candidates in a corpus, and the links between them."""
