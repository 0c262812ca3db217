"""Text as model input: subwords, hashed n-grams, and neural or pretrained encoders."""
