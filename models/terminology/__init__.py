"""Term corpora and bilingual lexicons, which the tasks on terms share."""
