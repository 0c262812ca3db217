"""Where each set comes from, who made it, and which tasks can train on it."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from hanlex.data.public import annotated_corpora, headnotes, lexicons, loanword_origins, running_text, treebanks
from hanlex.data.public.upstream import SPLITS, Prepared, Upstream


class Checksum(NamedTuple):
    size: int  # of all the files
    sha256: str  # of their own SHA-256 digests, end to end


class Listed(NamedTuple):
    """More files, which the first ones name."""

    paths: Callable[[Upstream], Sequence[str]]
    checksum: Checksum


class Repository(NamedTuple):
    """More files, from another repository or commit."""

    name: str
    commit: str
    paths: Sequence[str]
    checksum: Checksum


class DataSet(NamedTuple):
    tasks: Mapping[str, str]  # each with the file that it trains on
    credit: str
    repository: str
    commit: str
    paths: Sequence[str]
    checksum: Checksum
    prepare: Callable[[Upstream], Prepared]
    listed: Listed | None = None
    others: Sequence[Repository] = ()


_BOOK_CHAPTERS = (
    *("linear-networks", "multilayer-perceptrons", "convolutional-neural-networks", "convolutional-modern"),
    *("recurrent-neural-networks", "recurrent-modern", "attention-mechanisms", "optimization", "computer-vision"),
)
_WORDNET_FILES = (
    *("LICENSE", "index.sense", "data.noun", "data.verb", "data.adj", "data.adv"),
    *("noun.exc", "verb.exc", "adj.exc", "adv.exc"),
)

_LOANWORDS = Repository(
    "muik/transliteration",
    "55539265f4ba8eb4c008cdda74b62c8571b87c52",
    ["data/source/korean-go.txt"],
    Checksum(692_810, "3cca28235b51aa76564f4c42a6ee0364a18dbfbfb760f24299f74cf0783031b8"),
)
_LIBHANGUL = Repository(
    "libhangul/libhangul",
    "e0620262d604ffb1b912d1e57ceb9c534693b798",
    [f"data/hanja/{name}.txt" for name in ("hanja", "freq-hanja", "freq-hanjaeo")],
    Checksum(10_586_407, "1f8ccf514a2f1df192f83d7e025d0ffb13b0522ee797633f8e67b59f4a16353d"),
)
_LIBHANGUL_CREDIT = "libhangul's Hanja dictionary, copyright 2005, 2006 Choe Hwanjin, under the 3-clause BSD licence."
_UNIVERSAL_NER = DataSet(
    {"segment": "train.seg.txt", "new-words": "train.seg.txt", "ner": "train.conll", "entity-type": "train.conll"},
    "Chinese Wikipedia sentences, with words from Universal Dependencies and names from Universal NER "
    "(Mayhew and others), under CC BY-SA 4.0.",
    "UniversalNER/UNER_Chinese-GSDSIMP",
    "1f0307599dece7b83f4cba90ce9b63ef37a7b162",
    [f"zh_gsdsimp-ud-{split}.iob2" for split in SPLITS],
    Checksum(2_611_290, "baf054af9420a355a61d7faf8a00556aae03247d9f0639b17ee3be87a6dd1644"),
    annotated_corpora.universal_entities,
)

CATALOGUE = {
    "translit-en-ko": DataSet(
        {"transliterate": "train.tsv", "mine-names": "train.tsv"},
        "Loanwords and foreign names in their official Hangul spellings, from the National Institute of "
        "Korean Language. The repository is under Apache-2.0, and the list's header points to Korea's open "
        "government data portal. Check the Institute's own terms before commercial use.",
        *_LOANWORDS,
        lexicons.loanwords,
    ),
    "translit-ko-origins": DataSet(
        {"transliterate": "train.tsv"},
        "Loanwords with their language of origin. The English and unlabelled rows are examples of the National "
        "Institute of Korean Language: government open data, from a copy that states no licence, so check the "
        "Institute's own terms before commercial use. The others are Hangulize's examples, by Brian Jongseong Park, "
        "Heungsub Lee and contributors, under the MIT licence.",
        "indiya-momo/REDPEN",
        "d78c61fd82e26fd96d0865e7077c2e5f713c2098",
        ["src/lib/loanword/yongryeEnglish.json"],
        Checksum(1_486_740, "dba90ceb8959bf65cc71b12b12d29df3980fefe14fee6d6370a8976597cfdf48"),
        loanword_origins.loanword_origins,
        others=(
            Repository(  # with the rows for which the Institute names no language
                "indiya-momo/REDPEN",
                "1008e5b8e19d5c50c0cfb1ec69d4fff33d60d904",
                ["src/lib/loanword/yongryeEnglish.json"],
                Checksum(4_127_517, "ba13b39b75d54f4c59fbc8ed2ad27a371d1c0e8699c9058f7e313fbb78caf216"),
            ),
            Repository(
                "hangulize/hangulize",
                "b969a4ead51527239ddb665455eb4625b909573f",
                [f"specs/{language}.hsl" for language in loanword_origins.HANGULIZE_LANGUAGES],
                Checksum(338_949, "7073d56c1e3125560cdcacccc09a9025e8935a7b327bcc4e21069c66f7eb7abc"),
            ),
            _LOANWORDS,  # only to withhold its dev and test words
        ),
    ),
    "translit-en-ko-wikidata": DataSet(
        {"transliterate": "train.tsv"},
        "People's names from Wikidata in Hangul, paired automatically by Merhav and Ash, under CC0 1.0.",
        "steveash/NETransliteration-COLING2018",
        "5d5f59e561ecea45a6d3602121e1049baa7a76c3",
        [f"data/wd_korean_{percent}" for percent in (64, 16, 20)],
        Checksum(935_007, "617d9f27939469aa8b91cc4345415e5c6c929dd5eeb110568fc20050a8df9db7"),
        lexicons.wikidata_names,
    ),
    "translit-en-zh": DataSet(
        {"transliterate": "train.tsv"},
        "People's names in simplified Chinese, from a dictionary released by He and Cohen. The repository is under "
        "the MIT licence, but does not state the rights in the dictionary. Check them before commercial use.",
        "Lawhy/Multi-task-NMTransliteration",
        "d8e6a957f3d6e870172f6aa92e9871769d863244",
        [f"mnmt/datasets/dict_data/{name}.tsv" for name in ("train", "valid", "test")],
        Checksum(3_042_863, "5113fbcc78942c29a1ecdb607562ce84846effda8032504a2c6ccc036a199629"),
        lexicons.chinese_names,
    ),
    "hanja-libhangul": DataSet({"hanja": "train.tsv"}, _LIBHANGUL_CREDIT, *_LIBHANGUL, lexicons.hanja),
    "hanja-ko": DataSet({"hanja": "train.tsv"}, _LIBHANGUL_CREDIT, *_LIBHANGUL, lexicons.ranked_hanja),
    "hanja-ko-text": DataSet(
        {"hanja": "train.tsv"},
        "Headnotes of the Constitutional Court of Korea from 1989 to 1997, in Hangul and in mixed script. Court "
        "decisions are in the public domain, under Article 7 of the Korean Copyright Act.",
        "wellsa-ai/constitution-kr",
        "148e48e3c9777cf26b8fdfd12fcaef5b48924ec2",
        headnotes.decision_paths(),
        Checksum(12_607_459, "4aa15539ca4adb0f71e11d3543cfe2cf787e0aae9185c2c3a89c4cc56a3b79b9"),
        headnotes.headnotes,
    ),
    "dict-ko-en": DataSet(
        {},
        "CC-KEDICT, a Korean-English dictionary compiled by Masato Hagiwara, mostly from Wiktionary, "
        "under CC BY-SA 3.0.",
        "mhagiwara/cc-kedict",
        "625a7556e7579d415727358d5b6e873aa5a50338",
        ["kedict.yml"],
        Checksum(1_953_328, "42b71ee562b3d17800cd94b29c18f26bb0b8d9c1a78fd4cc137be60708e9d718"),
        lexicons.korean_dictionary,
    ),
    "zh-uner": _UNIVERSAL_NER,
    "zh-ner-gsdsimp": _UNIVERSAL_NER,
    "zh-gsd": DataSet(
        {"analyze": "train.conllu", "tag": "train.conllu"},
        "The Chinese GSD treebank, by Google and the Universal Dependencies community, in release 1.4. That is under "
        "CC BY-NC-SA 4.0, so not for commercial use. Its makers dropped that clause from release 2.5 on.",
        "UniversalDependencies/UD_Chinese-GSD",
        "1daf680fe41f39e71cfe83311121cbd13f954d2e",
        [f"zh-ud-{split}.conllu" for split in SPLITS],
        Checksum(4_104_687, "4ccfb2808a3f58f70bf9dd63631df650443556e5afc79f0c5c0766cdfc93a247"),
        treebanks.unchanged_splits,
    ),
    "ko-gsd": DataSet(
        {"analyze": "train.conllu", "tag": "train.conllu"},
        "The Korean GSD treebank, by Google, reworked for Universal Dependencies by Chun, Han, Hwang and Choi, as in "
        "releases 2.5 to 2.10, under CC BY-SA 4.0.",
        "UniversalDependencies/UD_Korean-GSD",
        "95c092e9c9ae5cafd1710d293df1cb5a5146e326",
        [f"ko_gsd-ud-{split}.conllu" for split in SPLITS],
        Checksum(4_882_238, "2fa8a5cc96108a683ab8e768fa54cc59145edf31464d25d8ffb03bcded6f74fc"),
        treebanks.unchanged_splits,
    ),
    "coref-gum": DataSet(
        {"analyze": "train.conllu", "anaphora": "train.conllu"},
        "Six genres of GUM with their trees and mentions, by Amir Zeldes and the students of Georgetown University "
        "(https://gucorpling.org/gum/), under CC BY 4.0. The texts are under CC BY or CC BY-SA, by genre.",
        "amir-zeldes/gum",
        "72ce5ac14978a324c2fd18d49484e65292cbe316",
        ["splits.md"],
        Checksum(6_921, "dfb1fde03c0585e7a197df95fc30e275b1d70a02e58865494f4f7e3893d25065"),
        treebanks.gum,
        Listed(
            treebanks.gum_documents,
            Checksum(10_149_026, "cf2013d7e0107a4ab8ad24aa34125bfdf549d0e60dcdce22994f4173467649fa"),
        ),
    ),
    "zh-pud": DataSet(
        {"tag": "train.conllu", "frames": "train.conllu"},
        "The Chinese PUD treebank, by DFKI, Google and the Universal Dependencies community, under CC BY-SA 3.0.",
        "UniversalDependencies/UD_Chinese-PUD",
        "2849afd946a8c01b3e9acdf3e7afa8670cf2777d",
        ["zh_pud-ud-test.conllu"],
        Checksum(2_199_911, "9bc3dc65b6e76be9f91a95007eb4be31b242b6b7eb8a15afd10bee415df93154"),
        annotated_corpora.dependencies,
    ),
    "en-craft": DataSet(
        {"parse": "train.mrg", "split": "train.mrg", "chunk": "train.conll"},
        "The CRAFT treebank of biomedical articles, from the University of Colorado, under CC BY 3.0. "
        "The chunks are derived by rule: they are the phrases that hold only words.",
        "UCDenver-ccp/CRAFT",
        "2abe82b8bb8089448b84937d5f61d8c218011322",
        [f"articles/ids/craft-ids-{split}.txt" for split in SPLITS],
        Checksum(873, "146345f0d7bc1fe28e33904562a2c4efad4d0736090ec80e6d41e50a949acb96"),
        annotated_corpora.craft_trees,
        Listed(
            annotated_corpora.craft_articles,
            Checksum(12_999_795, "fdc54d74acfce11fd6c2c2962d85a0da492e679e73fcc3e56b6bfe29b0d81bcc"),
        ),
    ),
    "zh-csl": DataSet(
        {"classify": "train.tsv", "terms": "train.jsonl", "topics": "train.jsonl"},
        "Titles with their field, and abstracts with keywords, from CSL (Li and others), under Apache-2.0.",
        "ydli-ai/CSL",
        "0f1ac0626d584cd3c72f8be26d329eb4f967cfd0",
        [f"benchmark/{name}.tsv" for name in ("kg/dev", "kg/test", *(f"cls_ctg/{split}" for split in SPLITS))],
        Checksum(2_127_979, "06b478ca6464436c4d5de05045b7566e3c30b2983b7d3880e88d4c404543066d"),
        running_text.abstracts,
    ),
    "en-fairytaleqa": DataSet(
        {"search": "corpus.jsonl", "answer": "corpus.jsonl"},
        "The dev and test stories of FairytaleQA (Xu and others) with their questions, under Apache-2.0.",
        "uci-soe/FairytaleQAData",
        "a24ddc17364666b7c13a425b9970c87368b03417",
        ["story_meta.csv"],
        Checksum(15_603, "f3fcba98ae51a05c1ed4ca0bed61b4b22e0d3eb8e0f87a2d946d1398d96ab83a"),
        running_text.stories,
        Listed(
            running_text.story_files,
            Checksum(970_032, "6b7a020a345baa51cd9c2238c0dd01e10b6ee93a3ee5a2ae9a808635dc3ffb2a"),
        ),
    ),
    "en-semcor": DataSet(
        {"wsd": "train.jsonl", "senses": "train.jsonl"},
        "Forty documents of SemCor with WordNet 3.0's senses, copyright Princeton University, under WordNet's licence.",
        "rubenIzquierdo/wsd_corpora",
        "c31b9b8eb6d6ca726b6868f19123aaf7e5eb1d88",
        [f"semcor3.0/brown1/br-{genre}{number:02}.naf" for genre in "jk" for number in range(1, 21)],
        Checksum(30_833_898, "eb9e516537c8c9eaefc85fead06fbd72825e2a0daf18596a74745da9b9d92923"),
        annotated_corpora.semcor,
    ),
    "ntrex": DataSet(
        {"align": "en-ko.tsv", "glossary": "en-ko.tsv", "collocations": "en-zh.tsv", "metaphor": "english.jsonl"},
        "English news in Korean and Chinese, from NTREX-128 (Federmann, Kocmi and Xin), under CC BY-SA 4.0.",
        "MicrosoftTranslator/NTREX",
        "8561f6a622db9edad1217683e5c83daefd8bb2bf",
        ["DOCUMENT_IDS.tsv", *(f"NTREX-128/newstest2019-{name}.txt" for name in ("src.eng", "ref.kor", "ref.zho-CN"))],
        Checksum(844_873, "7e7110bebef0be013f3b644350ee4aae6cde37e53865550f032455f1ca591966"),
        running_text.news_translations,
    ),
    "zh-d2l": DataSet(
        {"translate-term": "corpus.jsonl"},
        "Nine chapters of the Chinese Dive into Deep Learning (Zhang, Lipton, Li and Smola), under Apache-2.0.",
        "d2l-ai/d2l-zh",
        "e6b18ccea71451a55fcd861d7b96fddf2587b09a",
        [f"chapter_{name}/index.md" for name in _BOOK_CHAPTERS],
        Checksum(15_143, "05771180859a9c10cd48d49fcc551ff46a99c1c72241cf31f2436eb70af79b36"),
        running_text.book_paragraphs,
        Listed(
            running_text.book_sections,
            Checksum(1_406_983, "7575287c61a4162d21958e59d80fd28079068dfa58955949f81563d8ea6602ae"),
        ),
    ),
    "mesh-diseases": DataSet(
        {"taxonomy": "train.tsv", "specificity": "train.tsv"},
        "The diseases of Medical Subject Headings, courtesy of the U.S. National Library of Medicine, which asks for "
        "this acknowledgement. This is the version of 2017, and not the current one.",
        "jzsh2000/pubmed",
        "85950f69240e6de441cbb38b0b0d4faf58baf25a",
        ["data/mesh/2017MeshTree.txt"],
        Checksum(2_814_069, "ecf217e9d1a057cb2828d277ea38059a3b97c0dacef7232cacd1fd04fb6b9b32"),
        lexicons.mesh_diseases,
    ),
    "en-gap": DataSet(
        {"anaphora": "train.tsv"},
        "GAP's pronouns in Wikipedia (Webster, Recasens, Axelrod and Baldridge), under Apache-2.0. "
        "Its development set is train here, and its validation set dev.",
        "google-research-datasets/gap-coreference",
        "83135f26025cdd705c04f77e940d0c9201116b80",
        [f"gap-{name}.tsv" for name in ("development", "validation", "test")],
        Checksum(2_401_971, "c65310c3316bd462a856e9054c6e76bbfc27a85e31db63f118f7e63423250b30"),
        running_text.unchanged_tables,
    ),
    "zh-crosswoz": DataSet(
        {"dialog": "train.tsv"},
        "The users' turns in CrossWOZ's validation and test dialogues (Zhu and others), under Apache-2.0.",
        "thu-coai/CrossWOZ",
        "df82c9fdff91b9b130f2d6b89110d3870ba6260e",
        [f"data/crosswoz/{name}.json.zip" for name in ("val", "test")],
        Checksum(2_735_665, "0616b7f63e4fc0ea2b9928200d957d81c4fc379a1952b4957cac8e84d74127dc"),
        running_text.service_requests,
    ),
    "wordnet": DataSet(
        {},
        "WordNet 3.0, copyright 2006 by Princeton University, under its own licence, which comes with it.",
        "nltk/wordnet",
        "ce91915ae38a341ae845be4d825ef6003cddf395",
        [f"wn/data/wordnet-3.0/{name}" for name in _WORDNET_FILES],
        Checksum(29_140_025, "2ddb4390c6d3e41426746d764e986ac6757776e01a8c4d059bb55634ea67a571"),
        lexicons.unchanged_files,
    ),
}
