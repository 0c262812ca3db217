"""Dependency treebanks in CoNLL-U, of either version."""

from collections.abc import Sequence

from hanlex.data.grammar.analysis import NO_HEAD, Analysis, analysis_of
from hanlex.data.reading.rows import Skipped
from hanlex.data.sequence.blocks import Block, conllu_blocks
from hanlex.data.sequence.sentences import found_in, sentence_of

_RENAMED = {"dobj": "obj", "nsubjpass": "nsubj:pass"}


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
    _, words, _, universal, own, _, heads, relations, _, misc = block.columns[:10]
    tags = own if "_" in universal else universal
    spaces = ["SpaceAfter=No" not in cell for cell in misc]
    sentence = found_in(block.text or "", words, tags) or sentence_of(words, tags, None if all(spaces) else spaces)
    if set(heads) == {"_"}:
        return analysis_of(sentence)
    return analysis_of(sentence)._replace(
        heads=[NO_HEAD if head == "_" else int(head) - 1 for head in heads],
        relations=[_RENAMED.get(relation, relation) for relation in relations],
    )
