"""File formats, the records that they give, lexical resources and open data sets. No torch."""
