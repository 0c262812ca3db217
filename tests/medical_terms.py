"""A tiny corpus and its terms, for the tests of specificity and taxonomy."""

CORPUS = [
    "Doctors treat the chronic disease. A rare disease is here. "
    "They study a severe disease and mild diabetes mellitus.",
    "Doctors treat severe diabetes mellitus. It is a chronic disease.",
    "They study the rare Wolfram syndrome. A rare Wolfram syndrome is a disease.",
]

TERMS = ["disease", "Diabetes Mellitus", "Diabetes Mellitus, Insulin-Dependent", "Wolfram syndrome"]
