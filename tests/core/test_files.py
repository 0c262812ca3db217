import pytest

from hanlex.core.files import whole_file, whole_folder


@pytest.mark.parametrize("fails", [False, True])
def test_files_and_folders_are_replaced_whole_or_not_at_all(tmp_path, fails):
    file, folder = tmp_path / "file", tmp_path / "folder"
    folder.mkdir()
    for path in (file, folder / "old"):
        path.write_text("old")
    try:
        with whole_file(file) as new_file, whole_folder(folder) as new_folder:
            for path in (new_file, new_folder / "new"):
                path.write_text("new")
            if fails:
                raise KeyboardInterrupt
    except KeyboardInterrupt:
        pass
    expected = "old" if fails else "new"
    assert file.read_text() == expected
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["file", "folder", expected]
