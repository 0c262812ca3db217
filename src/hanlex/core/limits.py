"""The limits of `docs/limits.md`."""

from hanlex.core.errors import HanlexError

ITEM_CHARACTERS = 2_000_000
UNPACKED_BYTES = 2**30
PACKED_LAYERS = 4
WORD_SYMBOLS = 64
TOP_K = 100
TOP_K_DOCUMENTS = 10_000
REQUEST_BYTES = 2**20
REQUEST_ITEMS = 1000
CLASSES = 5000
QUERY_CHARACTERS = 10_000
QUESTION_TERMS = 64
ALIGNED_WORDS = 200
TERM_PARTS = 30
TREE_DEPTH = 250
PARSED_WORDS = 100
SPLIT_WORDS = 500
CHAIN_TOKENS = 200
CHAIN_STATES = 512


def item_too_long(place: str) -> HanlexError:
    return HanlexError(
        f"{place}: longer than the limit of {ITEM_CHARACTERS:,} characters an item. Put one item on each line."
    )


def unpacks_too_large(name: str) -> HanlexError:
    return HanlexError(
        f"{name}: unpacks to more than the limit of {UNPACKED_BYTES:,} bytes. Give it as plain text instead."
    )
