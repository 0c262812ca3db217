"""Dependency treebanks in CoNLL-U, of either version."""

from collections.abc import Iterator, Sequence
from typing import Any

from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.formats.file_lists import of_each_file
from hanlex.data.formats.reading import ReadOptions, Source, source_name
from hanlex.data.formats.rows import Skipped
from hanlex.data.formats.token_blocks import Block, conllu_blocks, find_format
from hanlex.data.records.analysed_sentences import NO_HEAD, OBJECTS, SUBJECTS, Analysis, analysis_of
from hanlex.data.records.text_items import read_text_items
from hanlex.data.records.treebank_records import load_treebank
from hanlex.text.sentences import found_in, sentence_of
from hanlex.text.word_categories import Category

Arc = tuple[int, int, int, int]  # where the noun starts and ends, and the verb

RENAMED = {"dobj": "obj", "nsubjpass": "nsubj:pass"}


def read_treebank(lines: Sequence[str], name: str) -> list[Analysis]:
    skipped, sentences = Skipped(), []
    for block in conllu_blocks(lines, skipped):
        if all(
            head == "_" or (head.isdecimal() and int(head[:9]) <= len(block.columns[0])) for head in block.columns[6]
        ):
            sentences.append(_analysis(block))
        else:
            skipped.add("a head that is none of its words", " ".join(block.columns[1]), block.line)
    skipped.report(name, "sentence")
    return sentences


def _analysis(block: Block) -> Analysis:
    _, words, _, universal, specific, _, heads, relations, _, misc = block.columns[:10]
    tags = specific if "_" in universal else universal
    spaces = ["SpaceAfter=No" not in cell for cell in misc]
    sentence = found_in(block.text or "", words, tags) or sentence_of(words, tags, None if all(spaces) else spaces)
    if set(heads) == {"_"}:
        return analysis_of(sentence)
    return analysis_of(sentence)._replace(
        heads=[NO_HEAD if head == "_" else int(head) - 1 for head in heads],
        relations=[RENAMED.get(relation, relation) for relation in relations],
    )


def noun_verb_arcs(sentence: Analysis) -> set[Arc]:
    """A treebank's subjects and objects."""
    return {
        (sentence.starts[word], sentence.ends[word], sentence.starts[head], sentence.ends[head])
        for word, (head, relation) in enumerate(zip(sentence.heads, sentence.relations, strict=True))
        if relation in SUBJECTS + OBJECTS
        and head >= 0
        and sentence.categories[word] == Category.NOUN
        and sentence.categories[head] == Category.VERB
    }


@of_each_file
def read_dependencies(source: Source, options: ReadOptions) -> list[Analysis]:
    lines = load_treebank(source, options)
    name = source_name(source)
    is_conllu = all(isinstance(line, str) for line in lines) and find_format(list(map(str, lines))) == "conllu"
    if is_conllu and (
        sentences := [sentence for sentence in read_treebank(list(map(str, lines)), name) if sentence.heads]
    ):
        return sentences
    raise HanlexError(f"{name}: expected a treebank in CoNLL-U, with heads. Give raw text as --data.unlabelled.")


def read_sentence_texts(path: PathLike, options: ReadOptions) -> Iterator[list[Any]]:
    """For `predict`: texts, or those of a treebank's sentences."""

    def texts(lines: list[str], name: str) -> list[Any]:
        return [sentence.text for sentence in read_treebank(lines, name)]

    return read_text_items(path, options, takes=["documents", "annotation"], of_conllu=texts)
