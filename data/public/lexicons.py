"""Preparing lists of words: loanwords, Hanja, and a thesaurus."""

import re
import unicodedata

from hanlex.data.public.upstream import SPLITS, Prepared, Upstream, as_table, by_split, lines_of, split_of

_PAIR = ("source", "target")
_TERM_SYLLABLES = 4
_DISEASES = "C"


def loanwords(upstream: Upstream) -> Prepared:
    """Words are split by their hash. Phrases and acronyms that hold a dev or test word are dropped."""
    parts: dict[str, set[tuple[str, str]]] = {name: set() for name in (*SPLITS, "phrases", "acronyms")}
    for line in lines_of(*upstream.values()):
        source, _, target = (cell.strip() for cell in line.partition("\t"))
        if re.fullmatch("[A-Za-z]+", source) and re.fullmatch("[가-힣]+", target):
            if source.isupper():
                parts["acronyms"].add((source, target))
            else:
                parts[split_of(source.lower())].add((source.lower(), target))
        elif re.fullmatch("[A-Za-z]+( +[A-Za-z]+)+", source) and re.fullmatch("[가-힣 ]+", target):
            parts["phrases"].add((source.lower(), target))

    held_out = {source for source, _ in parts["dev"] | parts["test"]}
    for name in ("phrases", "acronyms"):
        words = {row: row[0].lower().split() for row in parts[name]}
        parts[name] = {row for row in words if held_out.isdisjoint([*words[row], "".join(words[row])])}
    return {f"{name}.tsv": as_table(_PAIR, sorted(rows)) for name, rows in parts.items()}


def hanja(upstream: Upstream) -> Prepared:
    """Dev and test each take a 25th of the long terms that are all Hanja."""
    dictionary, *frequencies = (
        [unicodedata.normalize("NFC", line) for line in lines_of(content)] for content in upstream.values()
    )
    scores = dict(line.split(":") for lines in frequencies for line in lines if line.count(":") == 1)
    spellings: dict[str, dict[str, None]] = {}
    for source, target, *_ in (line.split(":") for line in dictionary if ":" in line and line[0] != "#"):
        if len(source) == len(target) and re.fullmatch("[가-힣]+", source):
            spellings.setdefault(source, {})[target] = None
    rows: dict[str, list[tuple[str, str, str]]] = {name: [] for name in SPLITS}
    for source, targets in spellings.items():
        is_term = len(source) >= _TERM_SYLLABLES and not re.search("[가-힣]", "".join(targets))
        rows[split_of(source, 25) if is_term else "train"] += [
            (source, target, scores.get(target, "0")) for target in targets
        ]
    return {f"{name}.tsv": as_table((*_PAIR, "score"), split) for name, split in rows.items()}


def mesh_diseases(upstream: Upstream) -> Prepared:
    """Dev and test each take a tenth of the terms that have no children, with all their parents."""
    cells = (line.split("\t") for line in lines_of(*upstream.values()))
    terms = {row[0]: row[2] for row in cells if row[0].startswith(_DISEASES)}
    links = sorted(
        {
            (term, terms[above])
            for tree_number, term in terms.items()
            if (above := tree_number.rpartition(".")[0]) in terms
        }
    )
    parents = {parent for _, parent in links}
    splits = by_split((link[0], link) for link in links if link[0] not in parents)
    splits["train"] += [link for link in links if link[0] in parents]
    return {f"{name}.tsv": as_table(("child", "parent"), sorted(split)) for name, split in splits.items()}
