"""Every method, by name. Nothing heavy is imported until a method is asked for."""

import difflib
import importlib
from importlib.resources import files
from typing import TYPE_CHECKING, Any

import yaml

from hanlex.data.errors import HanlexError

if TYPE_CHECKING:
    from hanlex.models.method import Method

METHODS = {
    "transliterate/rules": "conversion.rules:Rules",
    "transliterate/correspondence": "conversion.correspondence:Correspondence",
    "transliterate/units": "conversion.units:Units",
    "transliterate/hybrid": "conversion.hybrid:Hybrid",
    "transliterate/joint-ngram": "conversion.joint_ngram:JointNgram",
    "transliterate/neural": "conversion.neural:Neural",
    "hanja/dictionary": "conversion.hanja.dictionary:LongestMatch",
    "hanja/lattice": "conversion.hanja.lattice:Lattice",
    "hanja/hybrid": "conversion.hanja.hybrid:Hybrid",
    "mine-names/units": "bilingual.name_miner:NameMiner",
    "mine-names/channel": "bilingual.name_miner:NameMiner",
    "segment/longest-match": "sequence.longest_match:LongestMatch",
    "segment/word-units": "sequence.word_units:WordUnits",
    "segment/crf": "sequence.crf:Segmenter",
    "segment/neural": "sequence.neural:Segmenter",
    "new-words/frequency": "sequence.new_words.finder:NewWords",
    "new-words/confirm": "sequence.new_words.finder:NewWords",
    "new-words/learned": "sequence.new_words.finder:NewWords",
    "tag/bigram": "sequence.reliable:ReliableTagger",
    "tag/bayes": "sequence.reliable:ReliableTagger",
    "tag/context-rules": "sequence.reliable:ReliableTagger",
    "tag/crf": "sequence.crf:Tagger",
    "tag/neural": "sequence.neural:Tagger",
    "ner/maxent": "sequence.mencius:Mencius",
    "ner/hmm": "sequence.two_view_hmm:TwoViewHmm",
    "ner/crf": "sequence.crf:Recognizer",
    "ner/neural": "sequence.neural:Recognizer",
    "entity-type/ensemble": "sequence.entity_types:EntityTypes",
    "entity-type/spelling": "sequence.entity_types:EntityTypes",
    "chunk/rules-memory": "sequence.rules_memory:RulesMemory",
    "chunk/crf": "sequence.crf:Chunker",
    "chunk/neural": "sequence.neural:Chunker",
    "classify/naive-bayes": "documents.classify.bayes:Bayes",
    "classify/two-step": "documents.classify.bayes:Bayes",
    "classify/causal-bayes": "documents.classify.bayes:Bayes",
    "classify/knn": "documents.classify.knn:NearestNeighbours",
    "classify/svm": "documents.classify.svm:Svm",
    "classify/linear": "documents.classify.linear:Linear",
    "classify/neural": "documents.classify.neural:Neural",
    "search/bm25": "documents.search.bm25:Bm25",
    "search/vector-space": "documents.search.vector_space:VectorSpace",
    "search/cluster-rerank": "documents.search.vector_space:VectorSpace",
    "search/answer-set": "documents.search.answer_set:AnswerSets",
    "search/hybrid": "documents.search.hybrid:Hybrid",
    "wsd/most-frequent": "senses.disambiguator:MostFrequent",
    "wsd/naive-bayes": "senses.sense_vectors:NaiveBayes",
    "wsd/sense-vectors": "senses.sense_vectors:SenseVectors",
    "wsd/relatives": "senses.relatives:Relatives",
    "wsd/committee": "senses.committee:Committee",
    "wsd/maxent": "senses.maxent:SenseMaxent",
    "senses/clusters": "senses.induction:Induction",
    "senses/contexts": "senses.induction:Induction",
    "frames/nearest": "senses.noun_verb:NounVerb",
    "frames/noun-verb": "senses.noun_verb:NounVerb",
    "frames/learned": "senses.learned_frames:LearnedFrames",
    "metaphor/mapping": "senses.metaphor:MetaphorMapping",
    "align/constituents": "bilingual.constituents:Constituents",
    "align/ibm1": "bilingual.aligner:Aligner",
    "align/ibm2": "bilingual.aligner:Aligner",
    "align/hmm": "bilingual.aligner:Aligner",
    "collocations/linking": "bilingual.collocations:Collocations",
    "translate-term/combined": "bilingual.term_translator:TermTranslator",
    "translate-term/nearby": "bilingual.term_translator:TermTranslator",
    "select-translation/dictionary": "bilingual.selection:Selection",
    "select-translation/lsa": "bilingual.selection:Selection",
    "select-translation/plsa": "bilingual.selection:Selection",
    "terms/c-value": "terminology.extractor:Extractor",
    "terms/hierarchy": "terminology.hierarchy:Hierarchy",
    "terms/learned": "terminology.extractor:Learned",
    "specificity/compositional": "terminology.specificity:Specificity",
    "specificity/contextual": "terminology.specificity:Specificity",
    "specificity/hybrid": "terminology.specificity:Specificity",
    "specificity/complete": "terminology.specificity:Specificity",
    "taxonomy/suffix": "terminology.taxonomy:Taxonomist",
    "taxonomy/insertion": "terminology.insertion:Insertion",
    "taxonomy/learned": "terminology.learned_taxonomy:LearnedTaxonomy",
    "isa/rules": "terminology.isa:Intrinsic",
    "isa/intrinsic": "terminology.isa:Intrinsic",
    "topics/cliques": "terminology.clique_topics:CliqueTopics",
    "topics/factors": "terminology.factor_topics:FactorTopics",
    "parse/partial": "syntax.partial:PartialParser",
    "parse/pcfg": "syntax.pcfg:Pcfg",
    "split/maxent": "syntax.splitter:Splitter",
    "answer/why": "answers.why:WhyAnswerer",
    "answer/descriptive": "answers.descriptive:DescriptiveAnswerer",
    "answer/causal-paths": "answers.causal_paths:CausalPaths",
    "anaphora/rules": "discourse.anaphora:RuleResolver",
    "anaphora/learned": "discourse.anaphora:LearnedResolver",
    "ellipsis/hybrid": "discourse.ellipsis:Restorer",
    "dialog/ontology": "discourse.dialog:PatternDialog",
    "dialog/linear": "discourse.dialog:LinearDialog",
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
    "classify": "linear",
    "search": "hybrid",
    "wsd": "maxent",
    "senses": "contexts",
    "frames": "learned",
    "metaphor": "mapping",
    "align": "hmm",
    "collocations": "linking",
    "translate-term": "nearby",
    "select-translation": "lsa",
    "terms": "learned",
    "specificity": "complete",
    "taxonomy": "learned",
    "isa": "rules",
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


def method_class(name: str) -> "type[Method]":
    module, _, class_name = METHODS[full_name(name)].partition(":")
    return getattr(importlib.import_module(f"hanlex.models.{module}"), class_name)


def packaged_settings(name: str) -> dict[str, Any]:
    return yaml.safe_load((files("hanlex.configs") / f"{name}.yaml").read_bytes())["model"]
