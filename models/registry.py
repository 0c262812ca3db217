"""Every method, by name. Nothing heavy is imported until a method is asked for."""

import difflib
import importlib
from importlib.resources import files
from typing import TYPE_CHECKING, Any

import yaml

from hanlex.core.errors import HanlexError

if TYPE_CHECKING:
    from hanlex.models.method import Method

# The class of each method. Its module follows from the name: ner/hmm is in `models/tasks/ner/hmm.py`.
METHODS = {
    "transliterate/rules": "Rules",
    "transliterate/correspondence": "Correspondence",
    "transliterate/units": "Units",
    "transliterate/hybrid": "Hybrid",
    "transliterate/joint-ngram": "JointNgram",
    "transliterate/neural": "Neural",
    "hanja/dictionary": "LongestMatch",
    "hanja/lattice": "Lattice",
    "hanja/hybrid": "Hybrid",
    "mine-names/units": "UnitMiner",
    "mine-names/channel": "ChannelMiner",
    "segment/longest-match": "LongestMatch",
    "segment/word-units": "WordUnits",
    "segment/crf": "Segmenter",
    "segment/neural": "Segmenter",
    "segment/transformer": "Segmenter",
    "new-words/frequency": "FrequentStrings",
    "new-words/confirm": "ConfirmedWords",
    "new-words/learned": "LearnedWords",
    "tag/bigram": "BigramTagger",
    "tag/bayes": "BayesTagger",
    "tag/context-rules": "ContextRuleTagger",
    "tag/crf": "Tagger",
    "tag/neural": "Tagger",
    "tag/transformer": "Tagger",
    "ner/maxent": "Mencius",
    "ner/hmm": "TwoViewHmm",
    "ner/crf": "Recognizer",
    "ner/neural": "Recognizer",
    "ner/transformer": "Recognizer",
    "entity-type/ensemble": "Ensemble",
    "entity-type/spelling": "Spelling",
    "chunk/rules-memory": "RulesMemory",
    "chunk/crf": "Chunker",
    "chunk/neural": "Chunker",
    "chunk/transformer": "Chunker",
    "analyze/neural": "Neural",
    "analyze/transformer": "Transformer",
    "classify/naive-bayes": "NaiveBayes",
    "classify/two-step": "TwoStep",
    "classify/causal-bayes": "CausalBayes",
    "classify/knn": "NearestNeighbours",
    "classify/svm": "Svm",
    "classify/linear": "Linear",
    "classify/neural": "Neural",
    "classify/transformer": "Transformer",
    "search/bm25": "Bm25Search",
    "search/vector-space": "VectorSpace",
    "search/cluster-rerank": "ClusterRerank",
    "search/answer-set": "AnswerSets",
    "search/hybrid": "Hybrid",
    "search/transformer": "Transformer",
    "wsd/most-frequent": "MostFrequent",
    "wsd/naive-bayes": "NaiveBayes",
    "wsd/sense-vectors": "SenseVectors",
    "wsd/relatives": "Relatives",
    "wsd/committee": "Committee",
    "wsd/maxent": "SenseMaxent",
    "wsd/transformer": "Transformer",
    "senses/clusters": "CollocationClusters",
    "senses/contexts": "ContextClusters",
    "frames/nearest": "Nearest",
    "frames/noun-verb": "NounVerb",
    "frames/learned": "LearnedFrames",
    "metaphor/mapping": "MetaphorMapping",
    "align/constituents": "Constituents",
    "align/ibm1": "Ibm1",
    "align/ibm2": "Ibm2",
    "align/hmm": "Hmm",
    "align/transformer": "Transformer",
    "glossary/aligned": "AlignedGlossary",
    "collocations/linking": "Collocations",
    "translate-term/combined": "Combined",
    "translate-term/nearby": "Nearby",
    "select-translation/dictionary": "DictionarySelection",
    "select-translation/lsa": "LsaSelection",
    "select-translation/plsa": "PlsaSelection",
    "terms/c-value": "CValue",
    "terms/hierarchy": "Hierarchy",
    "terms/learned": "Learned",
    "specificity/compositional": "Compositional",
    "specificity/contextual": "Contextual",
    "specificity/hybrid": "Hybrid",
    "specificity/complete": "Complete",
    "taxonomy/suffix": "Suffix",
    "taxonomy/insertion": "Insertion",
    "taxonomy/learned": "LearnedTaxonomy",
    "taxonomy/transformer": "Transformer",
    "isa/rules": "Rules",
    "isa/intrinsic": "Intrinsic",
    "isa/learned": "LearnedLinks",
    "isa/transformer": "Transformer",
    "topics/cliques": "CliqueTopics",
    "topics/factors": "FactorTopics",
    "parse/partial": "PartialParser",
    "parse/pcfg": "Pcfg",
    "split/maxent": "Splitter",
    "answer/why": "WhyAnswerer",
    "answer/descriptive": "DescriptiveAnswerer",
    "answer/causal-paths": "CausalPaths",
    "answer/transformer": "Transformer",
    "anaphora/rules": "RuleResolver",
    "anaphora/learned": "LearnedResolver",
    "ellipsis/hybrid": "Restorer",
    "dialog/ontology": "PatternDialog",
    "dialog/linear": "LinearDialog",
}
# With an index in tensors, which cannot change: in the models of format 1, and inside other methods.
FIXED_INDEXES = {
    "search/bm25": "retrieval.bm25_searcher:Bm25",
    "search/hybrid": "tasks.search.fixed_index:FixedHybrid",
    "search/transformer": "tasks.search.fixed_index:FixedTransformer",
}
RECOMMENDED = {
    "transliterate": "hybrid",
    "hanja": "hybrid",
    "mine-names": "channel",
    "segment": "crf",
    "new-words": "learned",
    "tag": "crf",
    "ner": "crf",
    "entity-type": "spelling",
    "chunk": "crf",
    "analyze": "neural",
    "classify": "linear",
    "search": "hybrid",
    "wsd": "maxent",
    "senses": "contexts",
    "frames": "learned",
    "metaphor": "mapping",
    "align": "hmm",
    "glossary": "aligned",
    "collocations": "linking",
    "translate-term": "nearby",
    "select-translation": "lsa",
    "terms": "learned",
    "specificity": "complete",
    "taxonomy": "learned",
    "isa": "learned",
    "topics": "factors",
    "parse": "pcfg",
    "split": "maxent",
    "answer": "why",
    "anaphora": "learned",
    "ellipsis": "hybrid",
    "dialog": "linear",
}


def full_name(name: str) -> str:
    """TASK/METHOD for either that or a bare TASK, which means the task's recommended method."""
    if name in RECOMMENDED:
        return f"{name}/{RECOMMENDED[name]}"
    if name not in METHODS:
        close = difflib.get_close_matches(name, [*RECOMMENDED, *METHODS], n=1)
        hint = f" Did you mean {close[0]}?" if close else ""
        raise HanlexError(f"{name}: no such task or method.{hint} `hanlex list` shows them all.")
    return name


def method_class(name: str, has_fixed_index: bool = False) -> "type[Method]":
    """An entry may also be MODULE:CLASS, for a module elsewhere under `hanlex.models`."""
    name = full_name(name)
    module, _, class_name = (METHODS | FIXED_INDEXES if has_fixed_index else METHODS)[name].rpartition(":")
    module = module or f"tasks.{name.replace('-', '_').replace('/', '.')}"
    return getattr(importlib.import_module(f"hanlex.models.{module}"), class_name)


def packaged_settings(name: str) -> dict[str, Any]:
    return yaml.safe_load((files("hanlex.configs") / f"{name}.yaml").read_bytes())["model"]
