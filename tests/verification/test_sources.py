from pathlib import Path

import pytest

from lvproof.language import InputError
from lvproof.verification.files import UsageError
from lvproof.verification.sources import load_sources, select_blocks

GOOD = "x' = 1\nclaim growth\n  holds dt(x) > 0\nclaim other\n  bounded\n"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


def write(name: str, text: str = GOOD) -> None:
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def test_a_folder_means_each_visible_file_below_it_once() -> None:
    for name in ("d/b.lv", "d/sub dir/c.LV", "d/a.lv", "d/a.txt", "d/.venv/e.lv", "d/.#a.lv"):
        write(name)
    names = [source.name for source in load_sources(["d/b.lv", "d"])]
    assert names == ["d/b.lv", "d/a.lv", "d/sub dir/c.LV"]


def test_the_mistakes_of_all_files_come_together() -> None:
    write("a.lv", "x' = k")
    write("b.lv")
    with pytest.raises(InputError) as caught:
        load_sources(["a.lv", "b.lv", "missing.lv"])
    assert [found.file for found in caught.value.diagnostics] == ["a.lv", "missing.lv"]


def test_a_folder_without_files_is_refused() -> None:
    with pytest.raises(UsageError, match=r"no \.lv file"):
        load_sources(["."])


def test_the_bundled_proofs_are_found_from_any_folder() -> None:
    assert "proofs/food_chain.lv" in [source.name for source in load_sources()]


def test_selection_keeps_only_the_named_blocks() -> None:
    write("a.lv")
    write("b.lv", GOOD.replace("growth", "increase"))
    (source,) = select_blocks(load_sources(["."]), ["growth"])
    assert (source.name, [block.id for block in source.blocks]) == ("a.lv", ["growth"])


def test_a_misspelt_id_gets_a_suggestion() -> None:
    write("a.lv")
    with pytest.raises(UsageError, match=r"grwoth; did you mean growth\?"):
        select_blocks(load_sources(["a.lv"]), ["grwoth"])
