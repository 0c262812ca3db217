"""A pretrained encoder, pooled over a document's first words."""

from hanlex.models.tasks.classify.neural import Neural, TransformerClassifierSettings


class Transformer(Neural):
    Settings = TransformerClassifierSettings
