"""The span tasks beyond the default `crf`: a gazetteer, `neural`, and raw text through an analyzer.

python benchmarks/sequence_models.py [TABLE...]    # HANLEX_DATA names the folder of data sets
"""

from measure import percent
from runs import Runs, Table, print_tables, scores
from sequence import SETS

import hanlex
from hanlex.eval.tasks import TASKS


def models(fit: Runs) -> Table:
    yield ["set", "crf", "with jieba's dictionary", "neural"]
    for name in ("segment/zh-gsd", "tag/zh-gsd", "ner/zh-ner-gsdsimp", "ner/ko-ner-klp2016"):
        one = SETS[name]
        train, dev, test = map(one.file, ("train", "dev", fit.split))
        listed = scores(fit(one.task, train, gazetteers="[jieba]"), test)[0] if "/zh" in name else ""
        neural = fit(f"{one.task}/neural", train, f"--data.dev={dev}")
        yield [name, scores(fit(one.task, train), test)[0], listed, scores(neural, test)[0]]


def raw_text(fit: Runs) -> Table:
    yield ["set", "analyzer", "F1 from columns", "from raw text"]
    for name in ("ner/ko-ner-kmou", "chunk/en-conll2000"):
        one = SETS[name]
        model, test = hanlex.load(fit(one.task, one.file("train"))), one.read(fit.split)
        results = model.predict([sentence.text for sentence in test])
        raw = TASKS[one.task].score(lambda *_, results=results: results, test)
        tool = model.module.get_submodule("tokenizer.analyzer").tool
        yield [name, tool, *percent(model.score(test).metrics["f1"], raw.metrics["f1"])]


if __name__ == "__main__":
    print_tables(__doc__, models, raw_text)
