import pytest
from helpers import example, hanlex, refusal, same_state

from hanlex import fit, load, teaching


def raw_file(model, folder):
    """The texts of the training examples, without their labels."""
    texts = [record.text for record in model.read(example(model.task, "train"))]
    (folder / "raw.txt").write_text("".join(f"{text}\n" for text in texts), encoding="utf-8")
    return folder / "raw.txt"


@pytest.fixture
def command(tmp_path):
    teacher = fit("ner/crf", example("ner", "train"), out=tmp_path / "teacher")
    return "distill", tmp_path / "teacher", "--config", "ner/crf", "--data.unlabelled", raw_file(teacher, tmp_path)


@pytest.mark.parametrize("student", ["segment/crf", "tag/bigram", "ner/crf", "chunk/crf", "classify/linear"])
def test_a_student_learns_from_raw_text_alone(student, tmp_path):
    task = student.partition("/")[0]
    teacher = fit(task, example(task, "train"), out=tmp_path / "teacher")
    teacher.export(tmp_path / "bundle")
    raw = raw_file(teacher, tmp_path)
    hanlex("distill", tmp_path / "bundle", "--config", student, "--data.unlabelled", raw, "--out", tmp_path / "run")
    scores = load(tmp_path / "run").evaluate(example(task, "train"))["metrics"]
    assert next(iter(scores.values())) > 0.8


def test_the_teacher_adds_to_the_gold_data_and_all_three_are_compared(command, tmp_path):
    gold = tmp_path / "gold.conll"
    sentences = example("ner", "train").read_text(encoding="utf-8").split("\n\n")
    gold.write_text("\n\n".join(sentences[:3]) + "\n", encoding="utf-8")
    run, test = tmp_path / "run", example("ner", "test")
    table = hanlex(*command, "--data.train", gold, "--test", test, "--out", run).out
    scores = {line.split()[0]: float(line.split()[2]) for line in table.splitlines()[1:]}
    for role, model in {"teacher": load(command[1]), "undistilled": fit("ner/crf", gold), "student": load(run)}.items():
        assert scores[role] == pytest.approx(model.evaluate(test)["metrics"]["f1"], abs=1e-4)
    assert scores["student"] > scores["undistilled"]
    taught = {taught.record.text for taught in teaching.read_taught(run / "teacher-labels.jsonl")}
    assert not taught & {record.text for path in (gold, test) for record in load(run).read(path)}


def test_labelling_goes_on_where_it_stopped(command, tmp_path, monkeypatch):
    hanlex(*command, "--out", tmp_path / "whole")
    monkeypatch.setattr(teaching, "_TEXTS_AT_ONCE", 4)
    rows, labelled = teaching._rows, []

    def interrupted(teacher, items):
        labelled.append(items)
        if len(labelled) == 3:
            raise KeyboardInterrupt
        return rows(teacher, items)

    monkeypatch.setattr(teaching, "_rows", interrupted)
    command = *command, "--out", tmp_path / "broken"
    hanlex(*command, expect=130)
    with (tmp_path / "broken" / "teacher-labels.jsonl").open("a") as file:
        file.write('{"text": "cut sh')
    assert "--resume" in refusal(*command)
    (tmp_path / "other.txt").write_text("다른 글이다.\n", encoding="utf-8")
    assert "another raw text" in refusal(*command, "--resume", "--data.unlabelled", tmp_path / "other.txt")
    hanlex(*command, "--resume")
    assert labelled[3] == labelled[2]
    assert same_state(load(tmp_path / "broken"), load(tmp_path / "whole"))


def test_unsure_labels_can_be_left_out(command, tmp_path):
    assert "--min-score" in refusal(*command, "--out", tmp_path / "run", "--min-score", 1.5)
    scores = sorted(taught.score for taught in teaching.read_taught(tmp_path / "run" / "teacher-labels.jsonl"))
    messages = hanlex(*command, "--out", tmp_path / "run", "--resume", "--min-score", scores[5]).err
    assert f"0 gold and {len(scores) - 5} teacher-labelled" in messages


def test_mistakes_are_refused_before_anything_is_written(command, tmp_path):
    out = "--out", tmp_path / "run"
    assert "cannot teach tag/crf" in refusal(*command[:3], "tag", *command[4:], *out)
    assert "has no text" in refusal(*command, "--data.train", example("ner", "train"), *out)
    assert "holds the teacher" in refusal(*command, "--out", command[1], "--overwrite")
    assert not (tmp_path / "run").exists()


def test_the_gold_data_are_read_once_with_their_own_columns(tmp_path):
    teacher = fit("classify/linear", example("classify", "train"), out=tmp_path / "teacher")
    gold = "".join(f"{one.label}\t7\t{one.text}\n" for one in teacher.read(example("classify", "test")))
    files = "--data.train", "-", "--data.columns", "3,1", "--data.unlabelled", raw_file(teacher, tmp_path)
    command = "distill", tmp_path / "teacher", "--config", "classify", *files, "--out", tmp_path / "run"
    hanlex(*command, stdin=gold.encode())
    assert load(tmp_path / "run").module.labels.entries == teacher.module.labels.entries
