import gzip

from hanlex import fit
from hanlex.data.public.recipes import recipe_named

FILES = {
    "hanja-ko/train": "source\ttarget\trank\tscore\n학교\t學校\t1\t9\n학생\t學生\t1\t7\n",
    "hanja-ko/dev": "source\ttarget\n학교학생\t學校學生\n",
    "hanja-ko/test": "source\ttarget\n비밀\t秘密\n",
    "hanja-ko-text/train": 'source\ttarget\torigin\n"법원"에 갔다\t"法院"에 갔다\t1\n',
    "hanja-ko-text/test": "source\ttarget\torigin\n비밀이 있다\t秘密이 있다\t2\n",
}


def test_the_ready_model_learns_from_both_training_files_and_no_test_file(tmp_path):
    for name, text in FILES.items():
        path = tmp_path / f"{name}.tsv.gz"
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(gzip.compress(text.encode()))
    recipe = recipe_named("hanja")
    training = recipe.prepare({name: tmp_path / name for name in recipe.data_sets}, tmp_path)
    model = fit(recipe.config, training.train, training.dev, model=dict(training.settings))
    assert model.predict(["학생이 법원에서 비밀을 들었다"])[0]["output"] == "學生이 法院에서 비밀을 들었다"
