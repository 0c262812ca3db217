"""Small model-written treebanks, and UD's own tools."""

import io
from pathlib import Path

from udtools import udeval

KOREAN = """
학생이/학생+이/NOUN/NNG+JKS/3/nsubj 책을/책+을/NOUN/NNG+JKO/3/obj 읽었다/읽+었+다/VERB/VV+EP+EF/0/root
아이가/아이+가/NOUN/NNG+JKS/3/nsubj 밥을/밥+을/NOUN/NNG+JKO/3/obj 먹었다/먹+었+다/VERB/VV+EP+EF/0/root
친구가/친구+가/NOUN/NNG+JKS/3/nsubj 학교에/학교+에/ADV/NNG+JKB/3/obl 갔다/가+았+다/VERB/VV+EP+EF/0/root
선생이/선생+이/NOUN/NNG+JKS/3/nsubj 문을/문+을/NOUN/NNG+JKO/3/obj 열었다/열+었+다/VERB/VV+EP+EF/0/root
의사가/의사+가/NOUN/NNG+JKS/3/nsubj 병원에/병원+에/ADV/NNG+JKB/3/obl 갔다/가+았+다/VERB/VV+EP+EF/0/root
동생이/동생+이/NOUN/NNG+JKS/3/nsubj 빵을/빵+을/NOUN/NNG+JKO/3/obj 먹었다/먹+었+다/VERB/VV+EP+EF/0/root
"""
FRENCH = """
Il/il/PRON/_/2/nsubj parle/parler/VERB/_/0/root du=de/de/ADP/_/5/case =le/le/DET/_/5/det chat/chat/NOUN/_/2/obl
Elle/elle/PRON/_/2/nsubj va/aller/VERB/_/0/root au=à/à/ADP/_/5/case =le/le/DET/_/5/det parc/parc/NOUN/_/2/obl
Il/il/PRON/_/2/nsubj voit/voir/VERB/_/0/root le/le/DET/_/4/det chat/chat/NOUN/_/2/obj
"""


def conllu(sentences):
    """Each line gets a full stop. du=de opens a token of two words. No spacing is recorded."""
    lines = []
    for sentence in sentences.strip().splitlines():
        rows = [word.split("/") for word in sentence.split()]
        root = next(number for number, row in enumerate(rows, 1) if row[4] == "0")
        for number, (form, lemma, upos, xpos, head, relation) in enumerate(
            [*rows, [".", ".", "PUNCT", "SF", root, "punct"]], 1
        ):
            token, _, form = form.rpartition("=")
            lines += [f"{number}-{number + 1}\t{token}" + "\t_" * 8] * bool(token)
            lines.append(f"{number}\t{form}\t{lemma}\t{upos}\t{xpos}\t_\t{head}\t{relation}\t_\t_")
        lines.append("")
    return lines


def official_scores(gold, found):
    scores = udeval.evaluate(*(udeval.load_conllu(io.StringIO(text), "", {}) for text in (gold, found)))
    return {name.lower().replace("alltags", "all_tags"): score.f1 for name, score in scores.items() if name[0] != "E"}


def validator_faults(text, folder):
    """At level 2."""
    from udtools import Validator

    path = Path(folder, "found.conllu")
    path.write_text(text, encoding="utf-8", newline="\n")
    messages = io.StringIO()
    state = Validator(lang="ud", level=2, output=messages).validate_files([str(path)])
    return "" if state.passed() else messages.getvalue()
