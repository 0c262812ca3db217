"""What the preparers share: upstream files going in, and texts by file name coming out."""

import json
from collections.abc import Iterable, Mapping, Sequence

from hanlex.data.splits import stable_hash

Upstream = Mapping[str, bytes]  # by path, in the catalogue's order; another repository's have its name and commit first
Prepared = dict[str, str]

SPLITS = ("train", "dev", "test")


def lines_of(content: bytes) -> list[str]:
    return content.decode("utf-8-sig").replace("\r\n", "\n").removesuffix("\n").split("\n")


def split_of(key: str, parts: int = 10) -> str:
    """One of so many parts is test, and one dev."""
    return {0: "test", 1: "dev"}.get(stable_hash(f"13:{key}") % parts, "train")


def as_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "".join("\t".join(map(str, row)) + "\n" for row in (header, *rows))


def as_json_lines(records: Iterable[object]) -> str:
    return "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in records)


def by_split(keyed: Iterable[tuple[str, object]], parts: int = 10) -> dict[str, list]:
    """Records that share a key share a split."""
    splits: dict[str, list] = {name: [] for name in SPLITS}
    for key, record in keyed:
        splits[split_of(key, parts)].append(record)
    return splits
