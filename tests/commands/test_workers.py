import subprocess
import sys

import pytest
from helpers import example, hanlex, refusal


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workers")
    hanlex("fit", "--config", "classify", "--data.train", example("classify", "train"), "--out", folder / "run")
    hanlex("export", folder / "run", "--out", folder / "bundle")
    return folder / "bundle"


def test_workers_keep_the_order(bundle, tmp_path):
    (path := tmp_path / "texts.txt").write_text("".join(f"축구 경기 {number}\n" for number in range(40_000)), "utf-8")
    flags = "predict", bundle, path, "--format", "tsv", "--top-k", 1
    one, three = (
        [line.split("\t")[:2] for line in hanlex(*flags, "--workers", count).out.splitlines()] for count in (1, 3)
    )
    assert one == three
    assert one[-1] == ["축구 경기 39999", "sport"]


def test_workers_fill_a_sheet(bundle, tmp_path):
    (path := tmp_path / "in.csv").write_text(
        "id,text\n" + "".join(f"{row},김치찌개 {row}\n" for row in range(600)), "utf-8"
    )
    for count in (1, 2):
        hanlex("predict", bundle, path, "--out", tmp_path / f"{count}.csv", "--workers", count)
    assert (tmp_path / "1.csv").read_bytes() == (tmp_path / "2.csv").read_bytes()


def test_a_line_is_answered_before_the_next_comes(bundle):
    command = [sys.executable, "-m", "hanlex", "predict", bundle, "--workers", "2"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdin.write("축구 경기에서 골을 넣었다\n".encode())
        process.stdin.flush()
        assert process.stdout.readline() == b"sport\n"
        process.terminate()
        assert process.wait() == 143
        assert b"Fatal" not in process.stderr.read()


def test_mistakes_keep_their_messages(bundle, tmp_path):
    assert "no such model" in refusal("predict", tmp_path / "none", "--text", "a", "--workers", 2)
    assert "no such file" in refusal("predict", bundle, tmp_path / "none", "--workers", 2)
    assert "from 1 to" in refusal("predict", bundle, "--workers", 0)


def test_several_files_and_cells_that_stay_text(bundle, tmp_path):
    for name, line in (("a.txt", "=1+1"), ("b.txt", "@골")):
        (tmp_path / name).write_text(f"{line}\n", "utf-8")
    lines = hanlex("predict", bundle, tmp_path / "*.txt", "--format", "tsv").out.splitlines()
    assert [line.split("\t")[0] for line in lines] == [" =1+1", " @골"]
