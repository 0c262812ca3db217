"""The public data sets that `hanlex data get` prepares."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from hanlex.data.splits import stable_hash

Tables = dict[str, list[tuple[str, ...]]]  # by name; each starts with its header


@dataclass(frozen=True)
class DataSet:
    repository: str
    commit: str
    path: str
    size: int
    sha256: str
    credit: str
    prepare: Callable[[str], Tables]


def prepare_loanwords(text: str) -> Tables:
    """Words are split by their hash. Phrases and acronyms that hold a dev or test word are dropped."""
    parts: dict[str, set[tuple[str, str]]] = {name: set() for name in ("train", "dev", "test", "phrases", "acronyms")}
    for line in text.splitlines():
        source, _, target = (cell.strip() for cell in line.partition("\t"))
        if re.fullmatch("[A-Za-z]+", source) and re.fullmatch("[가-힣]+", target):
            if source.isupper():
                parts["acronyms"].add((source, target))
            else:
                part = {0: "test", 1: "dev"}.get(stable_hash(f"13:{source.lower()}") % 10, "train")
                parts[part].add((source.lower(), target))
        elif re.fullmatch("[A-Za-z]+( +[A-Za-z]+)+", source) and re.fullmatch("[가-힣 ]+", target):
            parts["phrases"].add((source.lower(), target))

    held_out = {source for source, _ in parts["dev"] | parts["test"]}
    for name in ("phrases", "acronyms"):
        words = {row: row[0].lower().split() for row in parts[name]}
        parts[name] = {row for row in words if held_out.isdisjoint([*words[row], "".join(words[row])])}
    return {name: [("source", "target"), *sorted(rows)] for name, rows in parts.items()}


CATALOGUE = {
    "translit-en-ko": DataSet(
        repository="muik/transliteration",
        commit="55539265f4ba8eb4c008cdda74b62c8571b87c52",
        path="data/source/korean-go.txt",
        size=692_810,
        sha256="55969b88932445ad73e74acb6fae4c67cb090007e196a74cf523b6359612105d",
        credit=(
            "Loanwords and foreign names in their official Hangul spellings, from the National Institute of "
            "Korean Language. The repository is under Apache-2.0, and the list's header points to Korea's open "
            "government data portal. Check the Institute's own terms before commercial use."
        ),
        prepare=prepare_loanwords,
    ),
}
