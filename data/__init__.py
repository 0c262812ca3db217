"""Text and script handling, file readers, records, lexical resources and the data set catalogue."""
