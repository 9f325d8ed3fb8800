import os
from pathlib import Path

import pytest

from lvproof.verification.files import UsageError, refuse_to_overwrite, write_atomically


def test_writes_text_as_utf8_and_makes_the_folder(tmp_path: Path) -> None:
    write_atomically(tmp_path / "new" / "a.md", "α\n")
    assert (tmp_path / "new" / "a.md").read_bytes() == "α\n".encode()
    assert os.listdir(tmp_path / "new") == ["a.md"]


def test_an_interruption_leaves_the_old_file_and_nothing_else(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    target = tmp_path / "a.json"
    target.write_text("old")

    def interrupted(path: Path, data: bytes) -> None:
        path.write_text("ha")
        raise KeyboardInterrupt

    monkeypatch.setattr(Path, "write_bytes", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write_atomically(target, b"half")
    assert target.read_text() == "old"
    assert os.listdir(tmp_path) == ["a.json"]


def test_keeps_a_link_and_the_permissions(tmp_path: Path) -> None:
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o600)
    link.symlink_to(target)
    write_atomically(link, "new")
    assert link.is_symlink()
    assert target.read_text() == "new"
    assert target.stat().st_mode & 0o777 == 0o600


def test_an_input_is_recognised_under_another_name(tmp_path: Path) -> None:
    source, link = tmp_path / "a.lv", tmp_path / "b.json"
    source.write_text("x' = 1")
    link.symlink_to(source)
    refuse_to_overwrite(tmp_path / "c.json", [source])
    with pytest.raises(UsageError, match="is an input"):
        refuse_to_overwrite(link, [source])
