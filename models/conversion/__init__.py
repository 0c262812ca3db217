"""Methods that rewrite a word in another script."""
