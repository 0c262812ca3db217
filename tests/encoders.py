"""Tiny encoders with random weights, so that no test downloads a model."""

import torch
from helpers import example

from hanlex.models.registry import packaged_settings

_TASKS = "segment", "tag", "ner", "chunk", "classify", "search"
_LETTERS = "abcdefghijklmnopqrstuvwxyz"


def write_encoder(folder, model_class="BertModel", width=16, **config):
    """A BERT of 40 positions that knows the characters of the examples."""
    import transformers

    text = "".join(example(task, "train").read_text(encoding="utf-8") for task in _TASKS)
    characters = sorted(set(text.lower() + _LETTERS) - set(" \t\n"))
    pieces = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", "the", *characters, *(f"##{one}" for one in characters)]
    sizes = {"hidden_size": width, "num_hidden_layers": 1, "num_attention_heads": 2, "intermediate_size": width}
    config = transformers.BertConfig(vocab_size=len(pieces), max_position_embeddings=40, **sizes, **config)
    with torch.random.fork_rng():
        torch.manual_seed(0)
        getattr(transformers, model_class)(config).save_pretrained(folder)
    vocabulary = {piece: number for number, piece in enumerate(pieces)}
    transformers.BertTokenizer(vocabulary, strip_accents=False).save_pretrained(folder)
    return folder


def tiny_encoder_settings(name, folder):
    """For a method whose config names a real encoder. This one has everything to learn."""
    settings = packaged_settings(name)
    rates = {"learning_rate": 0.02, "pretrained_learning_rate": 0.005, "frozen": "nothing", "bf16": False}
    wanted = {"pretrained": str(folder), **rates} if settings.get("pretrained") else {}
    return {key: value for key, value in wanted.items() if key in settings}
