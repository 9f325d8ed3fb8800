"""The README and the tutorial run as they are shown, and the pages link to what exists."""

import re
import shlex
from pathlib import Path

import pytest

from lvproof.cli.main import main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PARTS = re.compile(
    r"```lv\n(?P<text>.*?)```|```console\n(?P<session>.*?)```|(?:as|to) `(?P<file>\w+\.lv)`",
    re.DOTALL,
)
# These spend seconds on searches, and what they find depends on the machine's speed.
SLOW = re.compile("^analyze|--timeout")


def lines_to_compare(output: str) -> list[str]:
    """Which counterexample is found is the search's business."""
    return [line.partition("counterexample:")[0] for line in output.splitlines()]


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md"])
def test_the_sessions_give_what_they_show(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    files, current, commands_run = {}, "", 0
    for part in PARTS.finditer((ROOT / page).read_text(encoding="utf-8")):
        if part["file"]:
            current = part["file"]
        elif part["text"]:
            gap = "\n" if current in files and not part["text"].startswith(" ") else ""
            files[current] = files.get(current, "") + gap + part["text"]
            Path(current).write_text(files[current], encoding="utf-8")
        else:
            for command, shown in re.findall(r"\$ lvproof (.*)\n([^$]*)", part["session"]):
                if SLOW.search(command):
                    continue
                assert main(shlex.split(command)) == int("FAIL" in shown), command
                output = capsys.readouterr().out
                if "…" not in shown:
                    assert lines_to_compare(output) == lines_to_compare(shown)
                commands_run += 1
    assert commands_run


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    links = re.findall(r'(?:\]\(|src=")([^)"#:]*)(?:#([^)]*))?[)"]', prose)
    for path, anchor in links:
        target = page.parent / path if path else page
        if path.startswith("reports") and not (ROOT / "reports").exists():
            continue  # `make check-reports` is what notices that.
        assert target.exists(), path
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            anchors = [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
            assert anchor in anchors, f"{path}#{anchor}"
