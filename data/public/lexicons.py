"""Preparing lists of words: names, Hanja, a dictionary and a thesaurus."""

import re
import unicodedata
from typing import NamedTuple

import yaml

from hanlex.data.public.upstream import SPLITS, Prepared, Upstream, as_table, by_split, lines_of, split_of

_PAIR = ("source", "target")
_TERM_SYLLABLES = 4
_LOST_CHARACTER = re.compile("[\u3000\ue000-\uf8ff\ufffd]")  # a space, private use, or the replacement character
_DISEASES = "C"


class _HanjaSpelling(NamedTuple):
    source: str
    target: str
    rank: int  # in the dictionary's order, from 1
    score: str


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


def wikidata_names(upstream: Upstream) -> Prepared:
    """The authors' split. Upstream has spaces between the syllables, and a count."""
    prepared = {}
    for name, content in zip(SPLITS, upstream.values(), strict=True):
        rows = (line.split("\t") for line in lines_of(content))
        prepared[f"{name}.tsv"] = as_table(_PAIR, ((source, target.replace(" ", "")) for source, target, _ in rows))
    return prepared


def chinese_names(upstream: Upstream) -> Prepared:
    """The authors' split. Upstream has spaces between the letters and between the characters."""
    prepared = {}
    for name, content in zip(SPLITS, upstream.values(), strict=True):
        rows = (line.split("\t") for line in lines_of(content)[1:])
        joined = ((source.replace(" ", ""), target.replace(" ", ""), pinyin) for source, target, pinyin, _ in rows)
        prepared[f"{name}.tsv"] = as_table((*_PAIR, "pinyin"), joined)
    return prepared


def hanja(upstream: Upstream) -> Prepared:
    splits = _hanja_splits(upstream, keeps_damaged=True)
    return {
        f"{name}.tsv": as_table((*_PAIR, "score"), ((row.source, row.target, row.score) for row in rows))
        for name, rows in splits.items()
    }


def ranked_hanja(upstream: Upstream) -> Prepared:
    """As `hanja`, but train has ranks too, dev and test only the pairs, and none has a lost character."""
    splits = _hanja_splits(upstream, keeps_damaged=False)
    held_out = {f"{name}.tsv": as_table(_PAIR, (row[:2] for row in splits[name])) for name in ("dev", "test")}
    return {"train.tsv": as_table(_HanjaSpelling._fields, splits["train"]), **held_out}


def _hanja_splits(upstream: Upstream, keeps_damaged: bool) -> dict[str, list[_HanjaSpelling]]:
    """Dev and test each take a 25th of the long terms that are all Hanja."""
    dictionary, *frequencies = (
        [unicodedata.normalize("NFC", line) for line in lines_of(content)] for content in upstream.values()
    )
    scores = dict(line.split(":") for lines in frequencies for line in lines if line.count(":") == 1)
    spellings: dict[str, dict[str, None]] = {}
    for source, target, *_ in (line.split(":") for line in dictionary if ":" in line and line[0] != "#"):
        is_damaged = _LOST_CHARACTER.search(target) is not None
        if len(source) == len(target) and re.fullmatch("[가-힣]+", source) and (keeps_damaged or not is_damaged):
            spellings.setdefault(source, {})[target] = None
    splits: dict[str, list[_HanjaSpelling]] = {name: [] for name in SPLITS}
    for source, targets in spellings.items():
        is_term = len(source) >= _TERM_SYLLABLES and not re.search("[가-힣]", "".join(targets))
        splits[split_of(source, 25) if is_term else "train"] += [
            _HanjaSpelling(source, target, rank, scores.get(target, "0")) for rank, target in enumerate(targets, 1)
        ]
    return splits


def korean_dictionary(upstream: Upstream) -> Prepared:
    """A row for each definition."""
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)  # both read every value as text
    rows = (
        (entry["word"], " ".join(sense["def"].split()), entry.get("pos", ""), entry.get("hanja", ""))
        for entry in yaml.load(b"".join(upstream.values()), loader)
        for sense in entry.get("defs") or ()
        if sense.get("def")
    )
    return {"entries.tsv": as_table(("word", "definition", "pos", "hanja"), rows)}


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


def unchanged_files(upstream: Upstream) -> Prepared:
    return {path.rpartition("/")[2]: content.decode() for path, content in upstream.items()}
