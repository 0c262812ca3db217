"""The settings of both methods."""

from dataclasses import dataclass
from typing import Literal

from hanlex.core.errors import HanlexError
from hanlex.models.encoding.network_settings import NetworkSettings, TransformerSettings
from hanlex.models.labelling.templates import parse_templates
from hanlex.models.method import require_between


@dataclass
class PipelineSettings:
    """The pipeline.

    Args:
        morphemes: Who finds Korean morphemes. With kiwi the network also reads them. With auto, Kiwi does if it is
            installed, and else the treebank's lemmas and tags teach them.
        entities: A model of the task ner, which is saved inside this one.
        user_dictionary: A file of entries that always stay whole, each perhaps with its tag.
        gazetteers: Files of words, perhaps with tags, as features for cutting and tagging. jieba means its dictionary.
        names: Files of names, which become one proper noun where the segmenter cuts them. jieba means its own.
        lemmas: A file with a word, its UPOS or XPOS, and its lemma on each line. These win over the learnt edits.
        templates: The features of a word, as for the span tasks.
        cutoff: Features seen less often are ignored.
        feature_dropout: The share of the features that training hides.
        tagger_size: Of the layer under the tags and the lemma.
        arc_size: Of a word as a head or a dependent.
        relation_size: The same, for naming the relation.
        output_dropout: On those three.
        tag_weight: Of the losses of the tags and the lemma, beside those of the tree.
    """

    morphemes: Literal["auto", "kiwi", "treebank"]
    entities: str | None
    user_dictionary: str | None
    gazetteers: list[str]
    names: list[str]
    lemmas: str | None
    templates: list[str]
    cutoff: int
    feature_dropout: float
    tagger_size: int
    arc_size: int
    relation_size: int
    output_dropout: float
    tag_weight: float

    def __post_init__(self) -> None:
        require_between(self, 1, 100_000, "cutoff", "tagger_size", "arc_size", "relation_size")
        require_between(self, 0, 0.9, "feature_dropout", "output_dropout")
        require_between(self, 0, 100, "tag_weight")
        names = {name.partition(".")[0] for template in parse_templates(self.templates) for name, _ in template}
        if not names - {"listed"} or names & {"pos", "seen"}:
            raise HanlexError("--model.templates must read the word itself, and cannot read pos or seen.")


@dataclass
class NeuralSettings(PipelineSettings, NetworkSettings):
    def __post_init__(self) -> None:
        PipelineSettings.__post_init__(self)
        NetworkSettings.__post_init__(self)
        if self.pretrained:
            raise HanlexError("For --model.pretrained, choose --config analyze/transformer.")


@dataclass
class PretrainedSettings(PipelineSettings, TransformerSettings):
    """What is read beside the encoder's vectors.

    Args:
        embedding_size: Of the templates' features.
    """

    embedding_size: int

    def __post_init__(self) -> None:
        PipelineSettings.__post_init__(self)
        TransformerSettings.__post_init__(self)
        require_between(self, 1, 100_000, "embedding_size")


EitherSettings = NeuralSettings | PretrainedSettings
