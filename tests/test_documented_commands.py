"""The commands in the docs name configs, flags and settings that exist, and the links lead somewhere."""

import re
import shlex
from functools import cache
from itertools import pairwise

import pytest
from helpers import ROOT, hanlex

from hanlex.models.registry import METHODS, method_class

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def commands_in(page):
    for block in re.findall(r"(?s)```sh\n(.*?)```", page.read_text(encoding="utf-8")):
        for line in block.replace("\\\n", " ").splitlines():
            if match := re.search(r"(?:^|\| )hanlex ([^|>]*)", line):
                yield shlex.split(match[1], comments=True)


@cache
def flags_of(*command):
    return set(re.findall(r"--[\w.-]+", hanlex(*command, "--help").out))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands(page):
    adjustable = {name for method in METHODS for name in method_class(method).adjustable}
    for words in commands_in(page):
        known = flags_of(*words[: 2 if words[0] == "data" else 1])
        config = words[1] if words[0] == "run" else words[words.index("--config") + 1] if "--config" in words else ""
        if config and not config.endswith(".yaml"):
            known = known | flags_of("fit", "--config", config)
        assert {word.partition("=")[0] for word in words if word.startswith("--")} <= known, words
        assert {after.partition("=")[0] for word, after in pairwise(words) if word == "--set"} <= adjustable


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")):
        headings = re.findall(r"(?m)^#+ (.*)", (page.parent / path if path else page).read_text(encoding="utf-8"))
        assert anchor in ("", *(re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings)), (
            path,
            anchor,
        )
