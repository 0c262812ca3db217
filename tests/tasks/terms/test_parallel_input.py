from helpers import hanlex, refusal

PAIRS = "The rotor blade turns in the wind.\t회전 날개가 바람에 돈다.\n" * 3


def test_a_translation_memory_is_refused_until_a_side_is_named(tmp_path):
    (path := tmp_path / "memory.tsv").write_text(PAIRS, encoding="utf-8")
    assert "hanlex run glossary" in refusal("run", "terms/c-value", path)
    assert "rotor blade" in hanlex("run", "terms/c-value", path, "--columns", "1").out
    assert "회전 날개" in hanlex("run", "terms/c-value", path, "--columns", "2").out


def test_latin_ids_beside_korean_texts_are_still_ids(tmp_path):
    (path := tmp_path / "texts.tsv").write_text(
        "".join(f"note {id_}\t회전 날개가 돈다.\n" for id_ in "abc"), encoding="utf-8"
    )
    assert "회전 날개" in hanlex("run", "terms/c-value", path).out
