"""Questions, and the patterns and knowledge that answer them."""
